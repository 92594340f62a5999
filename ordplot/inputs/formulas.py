"""The formula language, which is that of R's ``terms()`` without its function calls.

A formula is parsed and never run. From the loosest binding to the tightest, its operators are:

=============== ==========================================================
``a + b``       the terms of both; ``a - b`` is those of a, less those of b
``a * b``       ``a + b + a:b``; and ``a / b`` is ``a + b %in% a``
``b %in% a``    each term of b, crossed with all the variables of a
``a:b``         each term of a, crossed with each term of b
``(a + b)^2``   all crossings of up to two terms; ``**`` is the same
=============== ==========================================================

See Wilkinson and Rogers (1973), Applied Statistics, 22, 392-399.
"""

import re
from collections.abc import Hashable, Iterable
from typing import NamedTuple, NoReturn

import pandas as pd

from ordplot.errors import InputError, quoted, suggestion
from ordplot.remedies import Message, Option

Term = tuple[Hashable, ...]  # the variables that it crosses

_SYNTAX = (
    "A formula has column names, in `backticks` if they need it, and + - * : / ^ %in% ( ) or a dot."
)
_TOKEN = re.compile(
    r"""
    `(?P<quoted>(?:\\`|[^`])+)`
    | (?P<word>[\w.]+)
    | (?P<mark>\*\*|%[^%\s]*%|\S)
    """,
    re.VERBOSE,
)
_INTERCEPTS = ("0", "1")  # Every model is centred, so these change nothing.
_MOST_TERMS = 10_000
_MOST_BRACKETS = 50
_OTHER_ARGUMENT_FOR = {"Condition": "condition", "Error": "subject", "strata": "strata"}


class _Token(NamedTuple):
    """A piece of a formula. Its `kind` is "quoted", "word", "mark" or "end"."""

    kind: str
    text: str


def parse(formula: str, known: pd.Index, dot: pd.Index | None = None) -> list[Term]:
    """Parse a formula into terms in R's order: main effects, then interactions by degree.

    `known` are the columns that it may name. A dot stands for those in `dot`, by default all.
    """
    terms = _expanded(formula, known, known if dot is None else dot)
    if not terms:
        raise InputError(f"The formula {formula!r} has no terms. {_SYNTAX}")
    return terms


def variables_in(formula: str, known: pd.Index, dot: pd.Index) -> list[Hashable]:
    """List the columns that the terms of a formula use, of which there may be none."""
    return list(_all_variables(_expanded(formula, known, dot)))


def written(terms: Iterable[Term]) -> str:
    """Write some terms as a formula."""
    return " + ".join(":".join(map(_written_name, term)) for term in terms)


def _written_name(name: Hashable) -> str:
    text = str(name)
    if text.isidentifier():
        return text
    return "`" + text.replace("`", "\\`") + "`"


def _expanded(formula: str, known: pd.Index, dot: pd.Index) -> list[Term]:
    if formula in known:  # A lone name needs no backticks.
        return [(formula,)]
    return sorted(_Parser(formula, known, dot).whole(), key=len)


class _Parser:
    """Reads a formula from left to right, with a method for each level of binding."""

    def __init__(self, formula: str, known: pd.Index, dot: pd.Index) -> None:
        self.formula = formula
        self.column_of = {str(name): name for name in known}
        self.dot = dot
        self.tokens = [
            _Token(str(found.lastgroup), found[str(found.lastgroup)])
            for found in _TOKEN.finditer(formula)
        ]
        self.tokens.append(_Token("end", ""))
        self.position = 0

    def whole(self) -> list[Term]:
        """Read the formula, which may begin with a tilde."""
        self._take("~")
        if _Token("mark", "~") in self.tokens[self.position :]:
            raise InputError(f"Give only what follows the ~ in {self.formula!r}.")
        if self.tokens.count(_Token("mark", "(")) > _MOST_BRACKETS:
            self._refuse(f"It has more than {_MOST_BRACKETS} pairs of brackets")
        terms = self._sum()
        if self._next.kind != "end":
            self._refuse_next()
        return terms

    def _sum(self) -> list[Term]:
        terms: list[Term] = []
        sign = self._take("+", "-") or "+"
        while sign:
            is_negated = False
            while further_sign := self._take("+", "-"):  # as in "a + -1"
                is_negated |= further_sign == "-"
            operand = [] if self._take_intercept() else self._product()
            if is_negated:  # A negation has nothing of its own to remove from.
                operand = []
            if sign == "+":
                terms = _distinct([*terms, *operand])
            else:
                removed = set(map(frozenset, operand))
                terms = [term for term in terms if frozenset(term) not in removed]
            sign = self._take("+", "-")
        return terms

    def _product(self) -> list[Term]:
        terms = self._nesting()
        while mark := self._take("*", "/"):
            right = self._nesting()
            if mark == "*":
                terms = _distinct([*terms, *right, *self._crossed(terms, right)])
            else:
                terms = _distinct([*terms, *self._crossed(_as_one(terms), right)])
        return terms

    def _nesting(self) -> list[Term]:
        terms = self._interaction()
        while self._take("%in%"):
            terms = self._crossed(terms, _as_one(self._interaction()))
        return terms

    def _interaction(self) -> list[Term]:
        terms = self._power()
        while self._take(":"):
            terms = self._crossed(terms, self._power())
        return terms

    def _power(self) -> list[Term]:
        base = self._operand()
        if not self._take("^", "**"):
            return base
        exponent = self._next.text
        if not exponent.isdecimal() or int(exponent) < 1:
            self._refuse("A power must be a whole number of at least 1")
        self.position += 1
        terms = base
        for _ in range(min(int(exponent), len(base)) - 1):
            terms = self._crossed(base, terms)
        return terms

    def _operand(self) -> list[Term]:
        """Read a name, a dot, or a formula in brackets."""
        if self._take("("):
            terms = self._sum()
            if not self._take(")"):
                self._refuse_next()
            return terms
        kind, text = self._next
        if kind not in ("word", "quoted"):
            self._refuse_next()
        self.position += 1
        if self._take("("):
            self._refuse_call(text)
        if (kind, text) == ("word", "."):
            return [(name,) for name in self.dot]
        name = text.replace("\\`", "`")
        if name in self.column_of:
            return [(self.column_of[name],)]
        if self._next.kind == "word":
            self._refuse_next()
        if kind == "word" and name.isdecimal():
            self._refuse(f"The number {name} cannot be a term, or a part of one")
        raise InputError(
            f"The table has no column {quoted(name)}. {suggestion(name, self.column_of)}"
        )

    def _crossed(self, left: list[Term], right: list[Term]) -> list[Term]:
        """Cross each term on the left with each on the right."""
        if not (left and right) and len(self.dot):
            self._refuse("A part of it that stands for no terms is crossed with another")
        if len(left) * len(right) > _MOST_TERMS:
            self._refuse(f"It stands for more than {_MOST_TERMS:,} terms")
        return _distinct([_all_variables([a, b]) for a in left for b in right])

    @property
    def _next(self) -> _Token:
        return self.tokens[self.position]

    def _take(self, *marks: str) -> str:
        """Pass over the next token and give it, if it is one of these marks."""
        kind, text = self._next
        if kind != "mark" or text not in marks:
            return ""
        self.position += 1
        return text

    def _take_intercept(self) -> bool:
        """Pass over a 0 or a 1 that stands alone."""
        kind, text = self._next
        if kind != "word" or text not in _INTERCEPTS:
            return False
        if self.tokens[self.position + 1].text not in ("+", "-", ")", ""):
            return False
        self.position += 1
        return True

    def _refuse_call(self, function: str) -> NoReturn:
        remedy = Message("Compute that variable beforehand, as a column.")
        if function in _OTHER_ARGUMENT_FOR:
            remedy = Message("Give what it holds as ", Option(_OTHER_ARGUMENT_FOR[function]), ".")
        elif function in ("factor", "as.factor", "C"):
            remedy = Message("Make that column categorical beforehand, with astype('category').")
        raise InputError(f"{function}() is not supported, since a formula is never run. ", remedy)

    def _refuse_next(self) -> NoReturn:
        kind, text = self._next
        if kind == "end":
            self._refuse("It ends too soon")
        if kind != "mark":
            self._refuse(f"An operator is missing before {text!r}, or else backticks around a name")
        self._refuse(f"{text!r} is not supported there")

    def _refuse(self, reason: str) -> NoReturn:
        raise InputError(f"{self.formula!r} is not a column or a formula. {reason}. {_SYNTAX}")


def _all_variables(terms: list[Term]) -> Term:
    """List the variables of some terms, each once."""
    return tuple(dict.fromkeys(name for term in terms for name in term))


def _as_one(terms: list[Term]) -> list[Term]:
    """Make the one term that crosses all the variables of some terms, if there are any."""
    return [_all_variables(terms)] if terms else []


def _distinct(terms: list[Term]) -> list[Term]:
    """Keep the first of the terms that cross the same variables."""
    first_of: dict[frozenset[Hashable], Term] = {}
    for term in terms:
        first_of.setdefault(frozenset(term), term)
    return list(first_of.values())
