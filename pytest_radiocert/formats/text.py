"""The one place where a user's file becomes text."""

import codecs
import re
import stat
from pathlib import Path

from ..errors import InputError
from ..messages import joined, tr

MEGABYTE = 1_000_000
DATA_LIMIT_BYTES = 100 * MEGABYTE

# UTF-32 comes first, since its little-endian mark starts as that of UTF-16 does.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": tr("a zip archive or an Office document"),
    b"\xd0\xcf\x11\xe0": tr("an old or password-protected Office document (save a table as .xlsx or CSV)"),
    b"%PDF-": tr("a PDF document"),
    b"\x89PNG": tr("a picture"),
    b"\xff\xd8\xff": tr("a picture"),
    b"\x1f\x8b": tr("a compressed file"),
    b"{\\rtf": tr("rich text (save it as plain text)"),
}
# Most Western text also decodes as Shift_JIS: "dBµV" to a half-width kana, "Dämpfung" to a kanji inside a word.
_JAPANESE = re.compile(
    r"[\u2010-\u33ff\uff01-\uff5e\u0391-\u03c9°±×]|[\u4e00-\u9fff]{2}|[\uff66-\uff9f]{3}|(?<![A-Za-z])[\u4e00-\u9fff](?![A-Za-z])"
)
_CONTROLS = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")


def read_bytes(path: Path, limit_bytes: int = DATA_LIMIT_BYTES) -> bytes:
    too_large = InputError(
        tr("{path}: the file is larger than the limit of {limit_mb:g} MB", path=path, limit_mb=limit_bytes / MEGABYTE)
    )
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(tr("{path}: this is a folder, and a file is expected", path=path))
        if status.st_size > limit_bytes:
            raise too_large
        with path.open("rb") as file:
            # A pipe has no size to check beforehand.
            data = file.read(limit_bytes + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            tr("{path}: cannot be read: {error}", path=path, error=getattr(error, "strerror", None) or error)
        ) from None
    if len(data) > limit_bytes:
        raise too_large
    return data


def read_text(path: Path, limit_bytes: int = DATA_LIMIT_BYTES) -> str:
    """The file's text, with LF line ends, whatever it was saved as."""
    return decode(read_bytes(path, limit_bytes), path)


def decode(data: bytes, path: Path, lenient: bool = False) -> str:
    """With `lenient`, a byte of no known encoding becomes U+FFFD. Instruments leave such bytes in their titles."""
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(tr("{path}: this is {kind}, and a text file is expected", path=path, kind=kind))
    text = _decoded(data, path, lenient).lstrip("\ufeff").rstrip("\x1a")
    if len(_CONTROLS.findall(text, 0, 4096)) > 8:
        raise InputError(tr("{path}: this is a binary file, and a text file is expected", path=path))
    # CR CR LF is what Windows makes of a CR LF that is written in text mode.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decoded(data: bytes, path: Path, lenient: bool) -> str:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(marked or "utf-8", "replace")
    line = before.count("\n") + 1
    as_utf8 = data[:MEGABYTE].decode("utf-8", "replace")
    mostly_utf8 = len(re.findall(r"[\u3000-\u9fff]", as_utf8)) > 2 * as_utf8.count("\ufffd")
    if not marked and not mostly_utf8:
        if (text := _japanese(data)) is not None:
            return text
        # Western text has no long run of accented letters, and none that happen to spell a UTF-8 character.
        if not re.search(r"[^\x00-\x7f\ufffd]", as_utf8):
            if not (foreign := re.search(rb"[\x80-\xff]{4}|\xa1[\xa1-\xff]|[\x81\x8d\x8f\x90\x9d]", data)):
                return data.decode("cp1252")
            if lenient:
                return data.decode("cp1252", "replace")
            line = data.count(b"\n", 0, foreign.start()) + 1
    if lenient and not marked:
        return data.decode("utf-8", "replace")
    known = marked.upper() if marked else joined(("UTF-8, UTF-16, Shift_JIS", "Latin-1"), " or ")
    raise InputError(
        tr(
            "{path}, line {line}: the text is not {known}, or it mixes encodings; save it as UTF-8",
            path=path,
            line=line,
            known=known,
        )
    )


def _japanese(data: bytes) -> str | None:
    """The text, if it is Shift_JIS. Other code pages decode as that too, but to rare kanji among half-width kana."""
    try:
        text = data.decode("cp932")
    except UnicodeDecodeError:
        return None
    common = re.search(rb"[\x81-\x9f]", data) or not re.search(rb"[\xa1\xe0-\xff]", data)
    return text if common and _JAPANESE.search(text) else None


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16, every other byte of ASCII text is NUL."""
    even, odd = data[0:4096:2], data[1:4096:2]
    for zeros, others, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 4:
            return name
    return None
