"""This module finds, among the installed fonts, the characters that a text's own font lacks."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import replace
from typing import Any

from matplotlib import font_manager
from matplotlib.font_manager import FontEntry, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from ordplot.errors import listing, warn
from ordplot.plot.style.font_files import font_files, is_truetype
from ordplot.plot.style.mathtext import formulas

# For each font family, which of the characters in question it has.
Coverage = dict[str, set[str]]

_BUNDLED = "DejaVu Sans"  # comes with matplotlib
_MATH_FAMILIES = (_BUNDLED, "STIXGeneral")
_PLACEHOLDERS = re.compile("last ?resort|adobe blank", re.IGNORECASE)  # a box for every character
_REGULAR_WEIGHT = 400


def add_fallback_fonts(texts: list[Text]) -> set[str]:
    """Extend each text's families to cover its characters, and return those that no font has."""
    for text in texts:  # mathematics in matplotlib 3.10 takes no other kind of sequence
        text.set_fontfamily(list(text.get_fontfamily()))
    if _names_unlisted_family(texts):
        register_new_fonts()

    lacking_in = {}
    for text in texts:
        if text.get_text().isascii():
            continue
        _add_bundled_font(text)
        lacking = _lacking_characters(text)
        if lacking:
            lacking_in[text] = lacking
    if not lacking_in:
        return set()

    register_new_fonts()
    coverage = _coverage(set("".join(text.get_text() for text in lacking_in)))
    # One choice for the whole figure, so that its labels match each other.
    fallbacks = _fewest_families(set().union(*lacking_in.values()), coverage)
    missing: set[str] = set()
    for text, lacking in lacking_in.items():
        missing |= _extend_families(text, lacking, fallbacks, coverage)
    return missing


def warn_of_missing(characters: set[str]) -> None:
    """Warn once of characters that no font has. matplotlib would warn at every drawing of each."""
    names = listing([f"{c} (U+{ord(c):04X})" for c in sorted(characters)])
    warn(
        f"No installed font can draw {names}, so boxes take their place. Install a font that "
        "has them, such as one of the Noto family, and keep them outside any $…$."
    )


def register_new_fonts() -> None:
    """Tell matplotlib of the fonts that were installed after it made its list."""
    listed = {font.fname for font in fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - listed):
        with suppress(OSError, RuntimeError, ValueError):  # damaged, or of bitmaps
            fontManager.addfont(path)


def _names_unlisted_family(texts: list[Text]) -> bool:
    """Tell whether a text asks for a family that matplotlib has not listed."""
    named = {family.lower() for text in texts for family in text.get_fontfamily()}
    listed = {font.name.lower() for font in fontManager.ttflist}
    return bool(named - font_manager.font_family_aliases - listed)


def _add_bundled_font(text: Text) -> None:
    families = list(text.get_fontfamily())
    if _BUNDLED not in families:
        text.set_fontfamily([*families, _BUNDLED])


def _lacking_characters(text: Text) -> set[str]:
    """Find the characters of a text that none of its fonts has."""
    families = list(text.get_fontfamily())
    if formulas(text):
        families = [families[0], *_MATH_FAMILIES]
    lacking = {c for c in text.get_text() if not c.isascii() and not _is_control(c)}
    for path in font_files(text.get_fontproperties(), families):
        lacking -= _characters_in(font_manager.get_font(path), lacking)
        if not lacking:
            break
    return lacking


def _is_control(character: str) -> bool:
    return unicodedata.category(character) == "Cc"


def _characters_in(font: FT2Font, characters: set[str]) -> set[str]:
    return {character for character in characters if font.get_char_index(ord(character))}


def _extend_families(
    text: Text, lacking: set[str], fallbacks: list[str], coverage: Coverage
) -> set[str]:
    """Add the fallbacks that a text needs, and return the characters that it still lacks."""
    families = list(text.get_fontfamily())
    in_formulas = set("".join(formulas(text)))
    if in_formulas:
        # Beside mathematics matplotlib uses the first family alone, and within it none.
        added = _fewest_families(set(text.get_text()), coverage)[:1]
        text.set_fontfamily([*added, *families, *fallbacks])
    else:
        added = _fewest_families(lacking, {family: coverage[family] for family in fallbacks})
        text.set_fontfamily([*families, *added])
    for family in (*added, *fallbacks):
        _stand_in_for_weight(family, text.get_fontweight())
    uncovered = lacking.difference(*(coverage[family] for family in added))
    return uncovered | (lacking & in_formulas)


def _coverage(characters: set[str]) -> Coverage:
    """Find which of the characters each installed family has, with the most suitable first."""
    regular: dict[str, FontEntry] = {}
    for entry in sorted(fontManager.ttflist, key=_distance_from_regular):
        if not _PLACEHOLDERS.search(entry.name):
            regular.setdefault(entry.name, entry)
    ranked = []
    for family, entry in regular.items():
        with suppress(OSError, RuntimeError):  # removed since it was listed
            covered = _characters_in(FT2Font(entry.fname), characters)
            ranked.append((_unsuitability(entry), family, covered))
    return {family: covered for _, family, covered in sorted(ranked)}


def _unsuitability(entry: FontEntry) -> tuple[bool, bool, int]:
    """Rank a font: a plain sans-serif first, then one that embeds well, then a file's first."""
    is_plain_sans = "Sans" in entry.name and "Mono" not in entry.name
    position_in_file = getattr(entry, "index", 0)
    return not is_plain_sans, not is_truetype(entry.fname), position_in_file


def _distance_from_regular(entry: FontEntry) -> tuple[bool, int, str]:
    is_slanted = entry.style != "normal"
    return is_slanted, abs(_weight_number(entry.weight) - _REGULAR_WEIGHT), entry.fname


def _weight_number(weight: Any) -> int:
    """Turn a weight such as "bold" into its number, and keep a number as it is."""
    return int(font_manager.weight_dict.get(weight, weight))


def _fewest_families(characters: set[str], coverage: Coverage) -> list[str]:
    """Choose families to cover the characters, each time the one that has most of those left."""
    chosen = []
    while coverage:
        counts = {family: len(covered & characters) for family, covered in coverage.items()}
        best = max(counts, key=counts.__getitem__)
        if counts[best] == 0:
            break
        chosen.append(best)
        characters = characters - coverage[best]
    return chosen


def _stand_in_for_weight(family: str, weight: Any) -> None:
    """List a family's nearest weight as this one too, or matplotlib logs each substitution."""
    wanted = _weight_number(weight)
    entries = [entry for entry in fontManager.ttflist if entry.name == family]
    nearest = min(entries, key=lambda entry: abs(_weight_number(entry.weight) - wanted))
    if _weight_number(nearest.weight) != wanted:
        fontManager.ttflist.append(replace(nearest, weight=wanted))
