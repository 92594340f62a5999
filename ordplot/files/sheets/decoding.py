"""Find a text file's encoding and length, in one pass that holds little of it in memory."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ordplot.errors import InputError
from ordplot.files.sheets import limits
from ordplot.remedies import Option

_SAMPLED_BYTES = 4000
_SAMPLED_WORDS = 2000
_CHUNK = 1 << 20
_PACKERS: dict[bytes, Any] = {  # by how their files begin
    rb"\x1f\x8b": gzip,
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2,
    rb"\xfd7zXZ\x00": lzma,
}
_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_CODE_PAGES = (
    "cp1250 (Central European), cp1251 (Cyrillic), cp1253 (Greek), cp1254 (Turkish), gbk or big5 "
    "(Chinese), cp932 (Japanese), cp949 (Korean) or mac_roman (Excel on a Mac)"
)
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1e]")
_UTF8_ACCENT = re.compile(rb"[A-Za-z]\xc3[\x80-\xbf]|\xc3[\x80-\xbf][a-z]|\xe2\x80[\x93-\x9d]")
# What other code pages look like as Windows-1252: undefined bytes, long runs of accents,
# symbols inside words, and accented capitals after small letters.
_GARBLED = re.compile(
    r"\ufffd|[^\x00-\x7f\xa0–—…]{4}|[À-ÿ]{3}|[a-z][À-ÖØ-ÞŠŒŽŸ]|[¤¦¨¬¯¸ƒˆ˜]"
    r"|[^\W\d_][¡¢£¥§©ª«±³¶¹¼½¾¿‚„†‡‰‹›][^\W\d_]"
)


@dataclass(frozen=True)
class TextFile:
    """A file that is known to decode."""

    path: Path
    encoding: str
    n_lines: int  # no fewer than it has

    def open(self) -> io.TextIOWrapper:
        """Open the text, with every kind of line end read as a newline."""
        encoding = "utf-8-sig" if self.encoding == "utf-8" else self.encoding
        return io.TextIOWrapper(_open_bytes(self.path), encoding)


def _open_bytes(path: Path) -> Any:
    """Open a file, through the library that unpacks it if it is compressed."""
    with path.open("rb") as file:
        start = file.read(10)
    for signature, packer in _PACKERS.items():
        if re.match(signature, start):
            return packer.open(path)
    return path.open("rb")


def _chunks(path: Path) -> Iterator[bytes]:
    """Read the unpacked bytes a chunk at a time, up to the limit for text."""
    size = 0
    try:
        with _open_bytes(path) as file:
            while chunk := file.read(_CHUNK):
                size += len(chunk)
                limits.check_bytes(size, limits.MAX_TEXT_BYTES, "The unpacked text")
                yield chunk
    except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
        if getattr(error, "errno", None):  # the disk's failure, and not the contents'
            raise
        raise InputError("The compressed file is damaged or cut short. Copy it again.") from None


def _marked(start: bytes) -> str | None:
    """Name the encoding that a byte-order mark states, or that UTF-16's zero bytes give away."""
    for marks, encoding in _MARKS:
        if start.startswith(marks):
            return encoding
    # In UTF-16, one of the two bytes of each ASCII character is zero.
    even = start[0:2000:2]
    odd = start[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.6 * len(high) and low.count(0) < 0.1 * len(low):
            return encoding
    return None


def first_bytes(path: Path) -> bytes:
    """Read up to a megabyte from the start of a file, unpacked."""
    return next(_chunks(path), b"")


def _stated_encoding(start: bytes, encoding: str | None) -> str | None:
    """Name the encoding that the user or else the file's first bytes state, if either does."""
    return _marked(start) if encoding is None else _known(encoding)


def first_lines(start: bytes, encoding: str | None, count: int = 200) -> list[str]:
    """Decode the lines that a file's first bytes hold, well enough to recognise a format."""
    chosen = _stated_encoding(start, encoding) or "utf-8"
    try:
        text = start.decode(chosen, "replace")
    except UnicodeError:
        text = ""
    return re.split(r"\r\n?|\n", text.removeprefix("\ufeff"), maxsplit=count)[:count]


def _count_lines(path: Path, encoding: str) -> tuple[int, bool]:
    """Decode the file. Give the number of the last line reached, and whether it failed there."""
    characters = codecs.getincrementaldecoder(encoding)()
    decoder = io.IncrementalNewlineDecoder(characters, translate=True)
    line = 1
    bytes_in_line = 0
    try:
        for chunk in _chunks(path):
            n_line_ends = decoder.decode(chunk).count("\n")
            line += n_line_ends
            bytes_in_line = 0 if n_line_ends else bytes_in_line + len(chunk)
            limits.check_bytes(bytes_in_line, limits.MAX_LINE_BYTES, f"Line {line:,}")
        line += decoder.decode(b"", final=True).count("\n")
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].count(b"\n"), True
    except UnicodeError:  # UTF-16 was asked for, and there is no mark
        return line, True
    return line, False


def _foreign_words(path: Path) -> bytes:
    """Collect a sample of the cells that are not ASCII, one to a line."""
    words: list[bytes] = []
    for chunk in _chunks(path):
        if not chunk.isascii():
            words += [cell for cell in re.split(rb"[,;\t\r\n]", chunk) if not cell.isascii()]
        if len(words) > _SAMPLED_WORDS:
            break
    return b"\n".join(words[:_SAMPLED_WORDS])


def _require_western(path: Path, line: int) -> None:
    """Refuse a file that is not UTF-8, unless it reads as Western European text."""
    words = _foreign_words(path)
    if _UTF8_ACCENT.search(words):
        raise InputError(
            f"The file is UTF-8, but line {line:,} has a byte in another encoding. Retype the "
            "accented letters on that line."
        )
    if _GARBLED.search(words.decode("cp1252", "replace")):
        # A few labels are too little to tell code pages apart, so the user has to choose.
        raise InputError(
            f"Line {line:,} is neither UTF-8 nor Windows-1252 text. Save the file as UTF-8, or "
            "name its encoding with ",
            Option("encoding"),
            f", such as {_CODE_PAGES}.",
        )


def _known(encoding: Any) -> str:
    """Give Python's own name for an encoding, and refuse one that it lacks."""
    try:
        "a".encode(encoding)
    except (LookupError, TypeError, ValueError):
        raise InputError(
            Option("encoding", encoding), " is not known. Give a name such as 'utf-8' or 'cp1252'."
        ) from None
    return codecs.lookup(encoding).name


def _is_binary(sample: str) -> bool:
    """Tell whether over 2% are control characters. Zeros count less, as some programs pad text."""
    n_controls = len(_CONTROL.findall(sample)) + sample.count("\0") / 20
    return n_controls > max(2, len(sample) / 50)


def text_file(path: Path, encoding: str | None) -> TextFile:
    """Check that the whole file decodes: as asked, as marked, as UTF-8 or as Windows-1252."""
    limits.check_bytes(path.stat().st_size, limits.MAX_TEXT_BYTES, "The file")
    start = first_bytes(path)[:_SAMPLED_BYTES]
    stated = _stated_encoding(start, encoding)
    if _is_binary(start.decode(stated or "latin-1", "replace")):
        raise InputError("This is neither text nor a workbook. Export the data as CSV or .xlsx.")

    chosen = stated or "utf-8"
    last_line, has_failed = _count_lines(path, chosen)
    if has_failed and stated is None:
        _require_western(path, last_line)
        chosen = "cp1252"
        last_line, has_failed = _count_lines(path, chosen)
    if has_failed:
        raise InputError(
            f"Line {last_line:,} is not {chosen} text. Save the file as UTF-8, or name its "
            "encoding with ",
            Option("encoding"),
            ".",
        )
    return TextFile(path, chosen, last_line)
