"""This module finds the files of a text's fonts, and how PDF and PostScript can embed them."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FaceFlags
from matplotlib.text import Text

_EDITABLE_TYPE = 42  # TrueType outlines, which journals ask for
_DRAWN_TYPE = 3  # each glyph as a drawing, which can hold any font
_COLLECTION_TAG = b"ttcf"
_POSTSCRIPT_OUTLINES_TAG = b"OTTO"


def font_files(style: FontProperties, families: Iterable[str]) -> list[str]:
    """List the file of each family in a style. Families that are not installed are skipped."""
    paths: list[str] = []
    for family in families:
        wanted = style.copy()
        wanted.set_family(family)
        with suppress(ValueError):
            paths.append(font_manager.findfont(wanted, fallback_to_default=False))
    return paths


def is_truetype(path: str) -> bool:
    """Tell whether a font file holds TrueType outlines, by the tag that it starts with."""
    with open(path, "rb") as file:
        header = file.read(16)
        if header.startswith(_COLLECTION_TAG):
            start_of_first_font = int.from_bytes(header[12:])
            file.seek(start_of_first_font)
            header = file.read(4)
    return not header.startswith(_POSTSCRIPT_OUTLINES_TAG)


def embedding_settings(texts: Iterable[Text]) -> dict[Any, int]:
    """Choose matplotlib's settings: Type 42 where it can hold these texts' fonts, or else Type 3.

    Type 42 needs TrueType outlines, and in PostScript also glyphs that have names.
    """
    paths: set[str] = set()
    for style in {text.get_fontproperties() for text in texts}:
        paths.update(font_files(style, style.get_family()))
    suits_pdf = all(is_truetype(path) for path in paths)
    suits_postscript = suits_pdf and all(_has_glyph_names(path) for path in paths)
    return {
        "pdf.fonttype": _EDITABLE_TYPE if suits_pdf else _DRAWN_TYPE,
        "ps.fonttype": _EDITABLE_TYPE if suits_postscript else _DRAWN_TYPE,
    }


def _has_glyph_names(path: str) -> bool:
    return FaceFlags.GLYPH_NAMES in font_manager.get_font(path).face_flags
