"""Where a SigMF recording or a WAV file keeps its samples, and what it says of them."""

import json
import math
import re
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from ..errors import InputError
from ..messages import tr
from .text import decode

#: So much of each chunk of a WAV file is read.
_MOST_CHUNK_BYTES = 8192
#: Up to so many bytes after the stated end of the samples are a tag. More are samples that the header does not count.
_MOST_TAG_BYTES = 1024


@dataclass(frozen=True)
class Layout:
    format: str
    #: Of one I or Q, as numpy names it, or "<i3" for three bytes.
    dtype: str
    #: The first byte and the number of bytes of each stretch of samples.
    extents: tuple[tuple[int, int], ...]
    rate_hz: float | None = None
    center_hz: float | None = None
    channels: int = 1
    notes: tuple[str, ...] = ()

    @property
    def sample_bytes(self) -> int:
        return 2 * int(self.dtype[2:]) * self.channels


def sigmf_metadata(data: bytes, path: Path) -> dict[str, Any]:
    try:
        meta = json.loads(decode(data, path, lenient=True))
    except (ValueError, RecursionError) as error:
        raise InputError(tr("{path}: the SigMF metadata is not valid JSON: {error}", path=path, error=error)) from None
    if not isinstance(meta, dict) or not isinstance(meta.get("global"), dict):
        raise InputError(tr('{path}: the SigMF metadata has no "global" object', path=path))
    captures = meta["captures"] = meta.get("captures") or [{}]
    if not isinstance(captures, list) or not all(isinstance(capture, dict) for capture in captures):
        raise InputError(tr('{path}: "captures" in the SigMF metadata is not a list of objects', path=path))
    return meta


def sigmf_layout(meta: dict[str, Any], size: int, path: Path) -> Layout:
    def number(table: dict[str, Any], key: str) -> float:
        try:
            value = float(table.get(key) or 0)
        except (TypeError, ValueError, OverflowError):
            value = math.nan
        if not 0 <= value < math.inf:
            raise InputError(
                tr(
                    "{path}: {key}: found {table}, expected a number that is not negative",
                    path=path,
                    key=key,
                    table=repr(table[key]),
                )
            )
        return value

    whole, captures, notes = meta["global"], meta["captures"], []
    datatype = str(whole.get("core:datatype"))
    found = re.fullmatch(r"([cr])(f32|f64|[iu](?:8|16|32))(?:_([lb])e)?", datatype.strip().lower())
    if not found:
        raise InputError(
            tr(
                '{path}: core:datatype: found "{datatype}", expected one such as cf32_le, ci16_le or cu8',
                path=path,
                datatype=datatype,
            )
        )
    if found[1] == "r":
        raise InputError(
            tr(
                "{path}: the datatype {datatype} holds real samples, and I/Q samples are needed",
                path=path,
                datatype=datatype,
            )
        )
    dtype = f"{'>' if found[3] == 'b' else '<'}{found[2][0]}{int(found[2][1:]) // 8}"
    channels = max(int(number(whole, "core:num_channels")), 1)
    if channels > 1:
        notes.append(tr("The recording has {channels} channels, and only the first is analysed.", channels=channels))
    width, end = 2 * int(dtype[2:]) * channels, size - int(number(whole, "core:trailing_bytes"))
    starts = [int(number(capture, "core:sample_start")) for capture in captures]
    center_hz, extents, at = number(captures[0], "core:frequency"), [], 0
    for index, capture in enumerate(captures):
        if number(capture, "core:frequency") not in (center_hz, 0):
            notes.append(tr("The receiver was retuned, and only the part at the first frequency is analysed."))
            break
        at += int(number(capture, "core:header_bytes"))
        length = (starts[index + 1] - starts[index]) * width if index + 1 < len(captures) else end - at
        extents.append((at, max(min(length, end - at), 0)))
        at += max(length, 0)
    if len(extents) > 1:
        notes.append(
            tr("The recording has several captures. They are joined, so time that was lost between them is left out.")
        )
    rate_hz = number(whole, "core:sample_rate")
    return Layout(
        f"SigMF {datatype}", dtype, tuple(extents), rate_hz or None, center_hz or None, channels, tuple(notes)
    )


def wav_layout(file: IO[bytes], size: int, path: Path) -> Layout:
    """A recorder that is stopped leaves the lengths in the header wrong, so they are checked against the file."""
    head, at, chunks = file.read(12), 12, {}
    if head[:4] not in (b"RIFF", b"RF64", b"BW64") or head[8:] != b"WAVE":
        raise InputError(tr("{path}: the file does not begin as a WAV file does", path=path))
    for _ in range(100):
        file.seek(at)
        name, length = struct.unpack("<4sI", file.read(8).ljust(8, b"\0"))
        at += 8
        if name == b"data" or at > size:
            break
        chunks[name] = file.read(min(length, _MOST_CHUNK_BYTES))
        at += length
        # A chunk of odd length is followed by a zero, which some programs leave out.
        file.seek(at)
        at += length % 2 and file.read(1) == b"\0"
    if name != b"data" or len(chunks.get(b"fmt ", b"")) < 16:
        raise InputError(tr("{path}: the WAV file has no format or no data, so it may have been cut short", path=path))
    kind, channels, rate_hz, _, _, bits = struct.unpack_from("<HHIIHH", chunks[b"fmt "])
    if kind == 0xFFFE:
        kind = int.from_bytes(chunks[b"fmt "][24:26], "little")
    if channels != 2:
        raise InputError(
            tr("{path}: an I/Q WAV file has 2 channels, and this one has {channels}", path=path, channels=channels)
        )
    dtypes = {(1, 8): "<u1", (1, 16): "<i2", (1, 24): "<i3", (1, 32): "<i4", (3, 32): "<f4", (3, 64): "<f8"}
    if (kind, bits) not in dtypes:
        raise InputError(
            tr(
                "{path}: the WAV file has format {kind} with {bits} bits; expected integer or float samples",
                path=path,
                kind=kind,
                bits=bits,
            )
        )
    if length == 0xFFFFFFFF and b"ds64" in chunks:
        length = int.from_bytes(chunks[b"ds64"][8:16], "little")
    file.seek(min(at + length + length % 2, size))
    name, more = struct.unpack("<4sI", file.read(8).ljust(8, b"\0"))
    chunk_follows = re.fullmatch(rb"[\w ]{4}", name) and at + length + 8 + more <= size
    if not (chunk_follows or 0 <= size - at - length <= min(_MOST_TAG_BYTES, length // 10)):
        length = size - at
    name_of, center_hz = f"WAV {'float' if kind == 3 else 'int'}{bits}", _center_in(chunks.get(b"auxi", b""))
    return Layout(name_of, dtypes[kind, bits], ((at, length),), rate_hz or None, center_hz or None)


def _center_in(chunk: bytes) -> int:
    """The centre that a WAV file's `auxi` chunk gives, or 0."""
    if (text := chunk.replace(b"\0", b"").lstrip(b"\xff\xfe\xef\xbb\xbf")).startswith(b"<"):
        # SDR Console writes XML, mostly in UTF-16.
        found = re.search(rb'RadioCenterFreq="(\d{1,12})', text)
        return int(found[1]) if found else 0
    # SpectraVue's layout, which SDR#, HDSDR and SDRangel write too: two dates, and then the centre.
    year, center_hz = struct.unpack_from("<H30xI", chunk.ljust(36, b"\0"))
    return int(center_hz) if year < 3000 else 0
