"""The one place where a user's file becomes text."""

import codecs
from pathlib import Path

from ..errors import InputError

MEGABYTE = 1_000_000


def read_text(path: Path, limit_bytes: int = 100 * MEGABYTE) -> str:
    """The file's text, with LF line ends, whatever it was saved as."""
    try:
        if path.stat().st_size > limit_bytes:
            raise InputError(f"{path}: the file is larger than the limit of {limit_bytes // MEGABYTE} MB")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if utf16 else ("utf-8-sig", "cp932", "latin-1"):
        try:
            return data.decode(encoding).replace("\r\n", "\n").replace("\r", "\n")
        except UnicodeDecodeError:
            continue
    raise InputError(f"{path}: the file starts as UTF-16 but is not valid UTF-16; save it as UTF-8")
