"""What the rows and the columns of a table are called, such as sites and species."""

import re
from typing import Any

from ordplot.errors import InputError
from ordplot.remedies import OptionName
from ordplot.tags import part, stored

# The singulars that the rules of `_singular` would get wrong, by their plurals.
_IRREGULAR = {
    "species": "species",
    "subspecies": "subspecies",
    "series": "series",
    "taxa": "taxon",
    "genera": "genus",
    "phyla": "phylum",
    "loci": "locus",
    "stimuli": "stimulus",
    "nuclei": "nucleus",
    "fungi": "fungus",
    "bacteria": "bacterium",
    "spectra": "spectrum",
    "criteria": "criterion",
    "indices": "index",
    "analyses": "analysis",
    "viruses": "virus",
    "movies": "movie",
    "people": "person",
    "children": "child",
    "women": "woman",
    "men": "man",
    "mice": "mouse",
    "teeth": "tooth",
    "leaves": "leaf",
    "wolves": "wolf",
    "calves": "calf",
}
_BEGINS_WITH_A_VOWEL_SOUND = re.compile(r"(?!uni|us[ae]|eu|one\b)[aeiou]", re.IGNORECASE)
_LONGEST_NAME = 60  # characters


@part("noun")
class Noun:
    """A word for the elements of one side, in the singular and in the plural."""

    one: str = stored("one")
    many: str = stored("many")

    def counted(self, count: int) -> str:
        """Write a count with the word, as in '1 site' and '20 sites'."""
        return f"{count:,} {self.one if count == 1 else self.many}"

    @property
    def a(self) -> str:
        """The singular with its article, as in 'a site' and 'an observation'."""
        article = "an" if _BEGINS_WITH_A_VOWEL_SOUND.match(self.one) else "a"
        return f"{article} {self.one}"


@part("side names")
class SideNames:
    """The words for the rows and for the columns. Either is None if it is not known."""

    rows: Noun | None = stored("rows", default=None)
    cols: Noun | None = stored("cols", default=None)

    def of(self, side: str) -> Noun | None:
        """Give the word for the side that is named "rows" or "cols"."""
        return self.rows if side == "rows" else self.cols


def noun(plural: str) -> Noun:
    """Make a noun from its plural."""
    return Noun(_singular(plural), plural)


def given_noun(option: str, name: Any) -> Noun | None:
    """Check a user's name for a side, which is a plural, or a singular and a plural."""
    if name is None:
        return None
    forms = list(name) if isinstance(name, list | tuple) and len(name) == 2 else [name]
    for form in forms:
        if not isinstance(form, str) or not 0 < len(form.strip()) <= _LONGEST_NAME:
            raise InputError(
                OptionName(option),
                " must be a short plural such as 'sites', or a pair such as ('louse', 'lice'), "
                f"not {name!r}.",
            )
    forms = [" ".join(form.split()) for form in forms]
    return Noun(*forms) if len(forms) == 2 else noun(forms[0])


def capitalised(words: str) -> str:
    """Begin with a capital. Unlike `str.capitalize`, this keeps 'OTUs' and 'mRNAs' as they are."""
    first_word = words.partition(" ")[0]
    if not first_word.islower():
        return words
    return words[:1].upper() + words[1:]


def _singular(plural: str) -> str:
    """Guess the singular of an English plural, such as 'soil cores' or 'groups of taxa'."""
    head, of, rest = plural.partition(" of ")
    before, space, word = head.rpartition(" ")
    if word.lower() in _IRREGULAR:
        # The first letter is kept, since it may be a capital.
        word = word[0] + _IRREGULAR[word.lower()][1:]
    elif word.endswith("ies") and len(word) > len("ties"):
        word = word.removesuffix("ies") + "y"
    elif word.endswith(("sses", "xes", "ches", "shes")):
        word = word.removesuffix("es")
    elif not word.endswith("ss"):
        word = word.removesuffix("s")
    return before + space + word + of + rest
