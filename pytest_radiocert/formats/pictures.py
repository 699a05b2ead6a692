"""A photograph or a logo. Only formats that hold no script are taken, and the bytes decide, not the name."""

from pathlib import Path

from ..errors import InputError

MOST_BYTES = 10_000_000
#: How each format begins, and the mark that closes a whole file of it.
_FORMATS = {"png": (b"\x89PNG\r\n\x1a\n", b"IEND"), "jpeg": (b"\xff\xd8\xff", b"\xff\xd9")}


def read_picture(path: Path) -> tuple[str, bytes]:
    """Its format, which is `png` or `jpeg`, and its bytes."""
    try:
        if not path.is_file():
            raise InputError(f"there is no file {path}")
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"{path} is over {MOST_BYTES // 1_000_000} MB; save a smaller copy of the picture")
    for kind, (start, end) in _FORMATS.items():
        if data.startswith(start):
            if end not in data:
                raise InputError(f"{path} is cut short; copy the picture again")
            return kind, data
    raise InputError(f"{path} is neither a PNG nor a JPEG picture; save it as one of those")
