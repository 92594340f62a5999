"""Finding, among the installed fonts, the characters that a text's own font lacks."""

import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from matplotlib import font_manager
from matplotlib.font_manager import FontEntry, FontProperties, fontManager
from matplotlib.ft2font import FaceFlags, FT2Font
from matplotlib.text import Text

from ordplot.errors import listing, warn
from ordplot.plot.style.mathtext import formulas

_BUNDLED = "DejaVu Sans"
_MATH_FAMILIES = (_BUNDLED, "STIXGeneral")
_GLYPH_LOADERS = ("draw", "_get_layout")  # the methods of a Text that look its characters up
_PLACEHOLDERS = re.compile("last ?resort|adobe blank", re.IGNORECASE)  # a box for every character


def add_fallback_fonts(texts: list[Text]) -> set[str]:
    """Extend each text's families to cover its characters. Returns those that no font has."""
    for text in texts:  # mathematics in matplotlib 3.10 takes no other kind of sequence
        text.set_fontfamily(list(text.get_fontfamily()))
    named = {family.lower() for text in texts for family in text.get_fontfamily()}
    if named - font_manager.font_family_aliases - {f.name.lower() for f in fontManager.ttflist}:
        register_new_fonts()
    gaps = {text: gap for text in texts if not text.get_text().isascii() and (gap := _gap(text))}
    if not gaps:
        return set()
    register_new_fonts()
    coverage = _coverage({c for text in gaps for c in text.get_text()})
    # One choice for the whole figure, so that its labels match each other.
    chosen = _fewest_families(set().union(*gaps.values()), coverage)
    missing: set[str] = set()
    for text, gap in gaps.items():
        own = list(text.get_fontfamily())
        if maths := "".join(formulas(text)):
            # Beside mathematics matplotlib uses the first family alone, and within it none.
            added = _fewest_families(set(text.get_text()), coverage)[:1]
            text.set_fontfamily([*added, *own, *chosen])
            missing |= gap & set(maths)
        else:
            added = _fewest_families(gap, {family: coverage[family] for family in chosen})
            text.set_fontfamily([*own, *added])
        for family in (*added, *chosen):
            _stand_in_for_weight(family, text.get_fontweight())
        missing |= gap.difference(*(coverage[family] for family in added))
    return missing


def warn_of_missing(characters: set[str]) -> None:
    """One warning, in place of matplotlib's one for each character each time that it is drawn."""
    names = listing([f"{c} (U+{ord(c):04X})" for c in sorted(characters)])
    warn(
        f"No installed font can draw {names}, so boxes take their place. Install a font that "
        "has them, such as one of the Noto family, and keep them outside any $…$."
    )


def silence_missing(texts: list[Text], characters: set[str]) -> None:
    """Keep matplotlib from warning of these characters when it measures or draws these texts.

    A figure may be rendered long after it is made, so the filter goes with each text. The
    process's own filters stay as they are, and other figures still get their warnings.
    """
    for text in texts:
        if absent := characters.intersection(text.get_text()):
            codes = "|".join(str(ord(character)) for character in absent)
            for method in _GLYPH_LOADERS:
                setattr(text, method, partial(_without_glyph_warnings, text, method, codes))


def _without_glyph_warnings(text: Text, method: str, codes: str, *args: Any, **options: Any) -> Any:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", rf"Glyph ({codes}) \(", UserWarning)
        return getattr(type(text), method)(text, *args, **options)


def font_types(texts: Iterable[Text]) -> dict[Any, int]:
    """matplotlib's settings for embedding: Type 42 where it can hold these fonts, or else Type 3.

    Type 42 needs TrueType outlines, and in PostScript also glyphs that have names.
    """
    styles = {text.get_fontproperties() for text in texts}
    paths = {path for style in styles for path in _files(style, style.get_family())}
    truetype = all(map(_is_truetype, paths))
    named = all(FaceFlags.GLYPH_NAMES in font_manager.get_font(path).face_flags for path in paths)
    return {"pdf.fonttype": 42 if truetype else 3, "ps.fonttype": 42 if truetype and named else 3}


def _is_truetype(path: str) -> bool:
    with open(path, "rb") as file:
        header = file.read(16)
        if header.startswith(b"ttcf"):  # a collection, which says where its first font starts
            file.seek(int.from_bytes(header[12:]))
            header = file.read(4)
    return not header.startswith(b"OTTO")


def _files(style: FontProperties, families: Iterable[str]) -> Iterator[str]:
    for family in families:
        wanted = style.copy()
        wanted.set_family(family)
        with suppress(ValueError):
            yield font_manager.findfont(wanted, fallback_to_default=False)


def _gap(text: Text) -> set[str]:
    """The characters that a text's fonts lack, once the font that matplotlib brings is one."""
    families = list(text.get_fontfamily())
    if _BUNDLED not in families:
        text.set_fontfamily(families := [*families, _BUNDLED])
    if formulas(text):
        families = [families[0], *_MATH_FAMILIES]
    gap = {c for c in text.get_text() if not c.isascii() and unicodedata.category(c) != "Cc"}
    for path in _files(text.get_fontproperties(), families):
        font = font_manager.get_font(path)
        if not (gap := {c for c in gap if not font.get_char_index(ord(c))}):
            break
    return gap


def register_new_fonts() -> None:
    """matplotlib lists the system's fonts once, and does not notice later ones."""
    known = {font.fname for font in fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        with suppress(OSError, RuntimeError, ValueError):  # damaged, or of bitmaps
            fontManager.addfont(path)


def _coverage(characters: set[str]) -> dict[str, set[str]]:
    """Which of the characters each family has, with the most suitable family first."""
    regular: dict[str, FontEntry] = {}
    for entry in sorted(fontManager.ttflist, key=_distance_from_regular):
        if not _PLACEHOLDERS.search(entry.name):
            regular.setdefault(entry.name, entry)
    found = []
    for name, entry in regular.items():
        with suppress(OSError, RuntimeError):  # removed since it was listed
            font = FT2Font(entry.fname)
            plain_sans = "Sans" in name and "Mono" not in name
            rank = (not plain_sans, not _is_truetype(entry.fname), getattr(entry, "index", 0), name)
            found.append((rank, name, {c for c in characters if font.get_char_index(ord(c))}))
    return {name: covered for _, name, covered in sorted(found)}


def _distance_from_regular(entry: FontEntry) -> tuple[bool, int, str]:
    return entry.style != "normal", abs(_weight(entry.weight) - 400), entry.fname


def _weight(weight: Any) -> int:
    return int(font_manager.weight_dict.get(weight, weight))


def _fewest_families(characters: set[str], coverage: dict[str, set[str]]) -> list[str]:
    chosen = []
    while counts := {name: n for name, has in coverage.items() if (n := len(has & characters))}:
        chosen.append(max(counts, key=counts.__getitem__))
        characters = characters - coverage[chosen[-1]]
    return chosen


def _stand_in_for_weight(family: str, weight: Any) -> None:
    """List a family's nearest weight as this one too, or matplotlib logs each substitution."""
    entries = [entry for entry in fontManager.ttflist if entry.name == family]
    nearest = min(entries, key=lambda entry: abs(_weight(entry.weight) - _weight(weight)))
    if _weight(nearest.weight) != _weight(weight):
        fontManager.ttflist.append(replace(nearest, weight=_weight(weight)))
