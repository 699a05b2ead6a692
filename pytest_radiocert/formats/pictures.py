"""A photograph or a logo. Only formats that hold no script are taken, and the bytes decide, not the name."""

from pathlib import Path

from ..errors import InputError
from ..messages import tr

MOST_BYTES = 10_000_000
#: How each format begins, and the mark that closes a whole file of it.
_FORMATS = {"png": (b"\x89PNG\r\n\x1a\n", b"IEND"), "jpeg": (b"\xff\xd8\xff", b"\xff\xd9")}


def read_picture(path: Path) -> tuple[str, bytes]:
    """Its format, which is `png` or `jpeg`, and its bytes."""
    try:
        if not path.is_file():
            raise InputError(tr("there is no file {path}", path=path))
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(tr("{path} cannot be read: {strerror}", path=path, strerror=error.strerror)) from None
    if len(data) > MOST_BYTES:
        raise InputError(
            tr(
                "{path} is over {most_mb} MB; save a smaller copy of the picture",
                path=path,
                most_mb=MOST_BYTES // 1_000_000,
            )
        )
    for kind, (start, end) in _FORMATS.items():
        if data.startswith(start):
            if end not in data:
                raise InputError(tr("{path} is cut short; copy the picture again", path=path))
            return kind, data
    raise InputError(tr("{path} is neither a PNG nor a JPEG picture; save it as one of those", path=path))
