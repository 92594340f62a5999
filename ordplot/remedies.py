"""What a message advises the user to do, kept as data.

The same fault is met in Python, where the remedy is ``missing='drop'``, and at the command line,
where it is ``--missing drop``. So a message is put together from text and remedies::

    raise InputError("The table has gaps. Give ", Option("missing", "drop"), ".")

As a string, the message speaks Python. The command line words the same remedies in its own way.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Any, Self


@dataclass(frozen=True)
class Option:
    """A keyword argument that a message names, as in ``skip=3``.

    Without a value it reads ``skip=``, and the user has to choose one.
    """

    name: str
    value: Any = ...

    def __str__(self) -> str:
        if self.value is ...:
            return f"{self.name}="
        return f"{self.name}={self.value!r}"


@dataclass(frozen=True)
class OptionName(Option):
    """A keyword argument that is named as a word, as in "n_axes must be a whole number"."""

    def __str__(self) -> str:
        return self.name


class Step(Enum):
    """A remedy that is more than one option, such as another function. The value is for Python."""

    READ_AS_TABLE = "use op.read_table, and a metric"
    MEASURE_TABLE = "use op.distances(table, metric)"
    GIVE_METRIC = "give a metric"
    GIVE_TREE = "Use op.distances(table, metric, tree=path)"
    GIVE_PSEUDOCOUNT = "Give pseudocount= to op.transform or op.distances"
    READ_AS_DISSIMILARITY = "Read it with op.read_dissimilarity"
    READ_AS_ORDINATION = "Open it with op.read_ordination"
    READ_AS_FIT = "Open it with op.read_fit"
    WRITE_FIT = "Write one with op.write_fit, or read data with op.read_table"
    FROM_SIMILARITY = "op.from_similarity"
    EIGEN = "op.eigen"
    PLOT_STRESS_BY_DIMENSION = "op.autoplot(op.stress_by_dimension(fit))"
    MORE_AXES = "a larger n_axes"
    LEAVE_UNSCALED = "use scale=False"
    PASS_FUNCTION = "To use your own variables, pass a function."
    QUOTE_TEX = r"in a raw string, as in r'$\delta^{13}$C'"

    def __str__(self) -> str:
        return str(self.value)


Remedy = Option | Step
Piece = str | Remedy


class Message(str):
    """Text for a Python user that remembers which of its pieces are remedies.

    Adding text with ``+`` keeps the remedies. An f-string or ``str.join`` loses them, so nest one
    message in another as a piece: ``Message(f"{path}: ", inner)``.
    """

    pieces: tuple[Piece, ...]

    def __new__(cls, *pieces: Piece) -> Self:
        flat: list[Piece] = []
        for piece in pieces:
            if isinstance(piece, Message):
                flat.extend(piece.pieces)
            else:
                flat.append(piece)
        message = super().__new__(cls, "".join(str(piece) for piece in flat))
        message.pieces = tuple(flat)
        return message

    def __add__(self, after: str) -> "Message":
        return Message(self, after)

    def __radd__(self, before: str) -> "Message":
        return Message(before, self)

    @property
    def remedies(self) -> list[Remedy]:
        """The options and steps that the message names, in order."""
        return [piece for piece in self.pieces if not isinstance(piece, str)]

    def worded(self, spell: Callable[[Remedy], str]) -> str:
        """Write the message out, with each remedy as `spell` puts it."""
        words = []
        for piece in self.pieces:
            words.append(piece if isinstance(piece, str) else spell(piece))
        return "".join(words)


def joined(separator: str, items: Iterable[Piece]) -> Message:
    """Join pieces or messages as ``str.join`` would, but keep their remedies."""
    pieces: list[Piece] = []
    for item in items:
        if pieces:
            pieces.append(separator)
        pieces.append(item)
    return Message(*pieces)


def message_of(problem: BaseException) -> Message:
    """Give the message of any error or warning, with its remedies if it has them."""
    if len(problem.args) == 1 and isinstance(problem.args[0], Message):
        return problem.args[0]
    return Message(str(problem))
