"""I/Q recordings: SigMF, WAV and raw samples. The file stays on the disk, and is read a piece at a time."""

import re
import tarfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

import numpy as np

from ..analysis.recording import PIECE, Iq, Recording
from ..errors import InputError
from ..messages import tr
from ..units import plain, show
from .sample_layouts import Layout, sigmf_layout, sigmf_metadata, wav_layout
from .text import DATA_LIMIT_BYTES, read_bytes

_DTYPES = {"cu8": "<u1", "cs8": "<i1", "cs16": "<i2", "cf32": "<f4"}
#: What GNU Radio, UHD and Universal Radio Hacker call the same formats.
_ALIASES = {"cfile": "cf32", "fc32": "cf32", "complex": "cf32", "sc16": "cs16", "complex32s": "cs16"}
_ALIASES |= {"sc8": "cs8", "complex16s": "cs8", "complex16u": "cu8"}
_ARCHIVES = (".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip")
_GQRX = re.compile(r"gqrx_\d{8}_\d{6}_(\d+)_(\d+)_fc")
_URH = re.compile(r"-(\d+(?:_\d+)?[kKMG]?Hz)-(\d+(?:_\d+)?[kKMG]?Sps)")
#: A figure with its unit. A comma before three digits may be a decimal point or not, so such a figure is not read.
_NAMED = re.compile(r"(?<![a-z\d])(?<!\d[.,])(\d+(?:\.\d+|,\d\d?)?) ?([kmg]?)(hz|sps|s/s|)(?![a-z\d])", re.IGNORECASE)
#: A small m after a figure of up to 30 is a distance, as in "fob_3m".
_METRES = re.compile(r"(?<![\d.,])(?:[12]?\d|30)(?:[.,]\d+)? ?m(?![A-Za-z\d])")
#: These say that a file holds samples, but not of which type.
_UNTYPED = (".iq", ".bin")
#: This many zeros at an end of the file are padding.
_PADDING = 64


def is_recording(path: Path) -> bool:
    endings = (".wav", ".sigmf-meta", ".sigmf-data", *_ARCHIVES, *_UNTYPED)
    return path.name.lower().endswith(endings) or bool(_raw_format(path))


def _raw_format(path: Path) -> str | None:
    suffix = path.suffix.lower()[1:]
    if suffix == "raw" and _GQRX.search(path.name):
        return "cf32"
    if suffix == "data" and (named_in(path)[0] or re.fullmatch(r"gfile\d+", path.stem)):
        return "cu8"
    return suffix if suffix in _DTYPES else _ALIASES.get(suffix)


def named_in(path: Path) -> tuple[float | None, float | None]:
    """The rate and the centre that a file's name gives, each only if it gives just one.

    As rtl_433 has it, a bare k marks the rate and a bare M the centre. Hz marks a centre, and sps a rate.
    """
    name = plain(path.stem)
    if found := _GQRX.search(name):
        return float(found[2]) or None, float(found[1]) or None
    if found := _URH.search(name):
        name = " ".join(found.groups()).replace("_", ".")
    rates_hz: set[float] = set()
    centers_hz: set[float] = set()
    for digits, prefix, unit in _NAMED.findall(_METRES.sub("", name).lower()):
        digits = digits.replace(",", ".")
        if (unit or prefix in ("k", "m")) and float(digits):
            is_rate = unit != "hz" if unit else prefix == "k"
            (rates_hz if is_rate else centers_hz).add(float(f"{digits}e{3 * ' kmg'.index(prefix or ' ')}"))
    return rates_hz.pop() if len(rates_hz) == 1 else None, centers_hz.pop() if len(centers_hz) == 1 else None


@contextmanager
def open_recording(
    path: Path, rate_hz: float | None = None, center_hz: float | None = None, swap_iq: bool = False
) -> Iterator[Recording]:
    """A rate or a centre that is given overrules the metadata, and that overrules the file's name."""
    with ExitStack() as stack:
        try:
            file, layout = _opened(path, stack)
        except OSError as error:
            raise InputError(
                tr(
                    "{filename} cannot be read: {strerror}",
                    filename=error.filename or path,
                    strerror=error.strerror or error,
                )
            ) from None
        except (tarfile.TarError, zipfile.BadZipFile, EOFError):
            raise InputError(tr("{path}: the SigMF archive is damaged, or was cut short", path=path)) from None
        named_rate_hz, named_center_hz = named_in(path)
        notes, stated_hz = list(layout.notes), layout.rate_hz or named_rate_hz
        if rate_hz and stated_hz and rate_hz != stated_hz:
            notes.append(
                tr(
                    "The file gives a sample rate of {stated}, which --sample-rate overrules.",
                    stated=show(stated_hz, "Hz", 7),
                )
            )
        elif not rate_hz and stated_hz and named_rate_hz not in (None, stated_hz):
            notes.append(
                tr(
                    "The file's name gives a sample rate of {named}, but its header is believed. If the name is "
                    "right, give it with --sample-rate.",
                    named=show(named_rate_hz or 0, "Hz", 7),
                )
            )
        if not (rate_hz := rate_hz or stated_hz):
            raise InputError(
                tr(
                    '{path}: the sample rate is not known; give it with --sample-rate "250 kHz", or in a name such as '
                    "fob_315M_250k.cu8",
                    path=path,
                )
            )
        if not (center_hz := center_hz or layout.center_hz or named_center_hz):
            notes.append(
                tr("The centre frequency is not known, so frequencies are offsets from it. Give it with --center.")
            )
        samples = _Samples(file, layout, path, swap_iq)
        first, after = samples.unpadded()
        if first:
            notes.append(
                tr("The first {first} is padding with zeros, and is left out.", first=show(first / rate_hz, "s"))
            )
        if layout.format in ("cu8", "cs8") and _has_wrong_sign(samples.read(first, min(after - first, PIECE))):
            notes.append(
                tr(
                    "The samples look like {other}, which would make every figure wrong. If they are, give the file "
                    "that ending.",
                    other="cs8" if layout.format == "cu8" else "cu8",
                )
            )
        yield Recording(
            lambda start, count: samples.read(first + start, count),
            after - first,
            rate_hz,
            center_hz,
            samples.step,
            first / rate_hz,
            layout.format,
            tuple(notes),
        )


def _has_wrong_sign(samples: Iq) -> bool:
    """Noise around zero, read with the wrong sign, lies close to both rails. A clipped signal lies right on them."""
    sizes = np.abs(samples.view(np.float32)[:4096])
    return bool(np.mean(sizes > 0.75) > 0.98 and np.mean(sizes > 0.99) < 0.9)


def _opened(path: Path, stack: ExitStack) -> tuple[IO[bytes], Layout]:
    name, data = path.name.lower(), path
    if name.endswith(_ARCHIVES):
        return _archived(path, stack)
    if name.endswith((".sigmf-meta", ".sigmf-data")):
        beside = path if name.endswith("meta") else path.with_suffix(".sigmf-meta")
        meta = sigmf_metadata(read_bytes(beside), beside)
        if path == beside:
            dataset = Path(str(meta["global"].get("core:dataset") or "")).name
            data = path.parent / dataset if dataset else path.with_suffix(".sigmf-data")
        return _file(data, stack), sigmf_layout(meta, data.stat().st_size, beside)
    file, size = _file(path, stack), path.stat().st_size
    head = file.read(12)
    file.seek(0)
    if name.endswith(".wav") or head[8:] == b"WAVE":
        return file, wav_layout(file, size, path)
    if not (raw := _raw_format(path)):
        raise InputError(
            tr(
                "{path}: the name does not say what type the samples have; end it in .cu8 (as rtl_sdr writes them), "
                ".cs8 (hackrf_transfer), .cs16 or .cf32",
                path=path,
            )
        )
    # A stream that was saved straight from rtl_tcp begins with the server's greeting.
    at = len(head) if head.startswith(b"RTL0") else 0
    return file, Layout(raw, _DTYPES[raw], ((at, size - at),))


def _file(path: Path, stack: ExitStack) -> IO[bytes]:
    if path.exists() and not path.is_file():
        raise InputError(tr("{path} is not an ordinary file", path=path))
    return stack.enter_context(path.open("rb"))


def _archived(path: Path, stack: ExitStack) -> tuple[IO[bytes], Layout]:
    """Members are read where they lie, and nothing is unpacked."""
    file = _file(path, stack)
    if path.suffix.lower() == ".zip":
        zipped = stack.enter_context(zipfile.ZipFile(file))
        members = {
            one.filename: (one.file_size, zipped.open(one)) for one in zipped.infolist() if ".sigmf-" in one.filename
        }
    else:
        tar = stack.enter_context(tarfile.open(fileobj=file))  # noqa: SIM115
        members = {one.name: (one.size, inner) for one in tar if one.isfile() and (inner := tar.extractfile(one))}
    stems = [name[:-4] for name in members if name.endswith(".sigmf-meta") and not Path(name).name.startswith("._")]
    if len(stems) != 1 or stems[0] + "data" not in members:
        raise InputError(
            tr("{path}: expected one recording in the archive, with its data; unpack it and name one", path=path)
        )
    meta = sigmf_metadata(members[stems[0] + "meta"][1].read(DATA_LIMIT_BYTES), path)
    size, data = members[stems[0] + "data"]
    return data, sigmf_layout(meta, size, path)


class _Samples:
    def __init__(self, file: IO[bytes], layout: Layout, path: Path, swap_iq: bool) -> None:
        self._file, self._layout, self._path, self._swap_iq = file, layout, path, swap_iq
        self._counts = [length // layout.sample_bytes for _, length in layout.extents]
        self.step = 0.0 if layout.dtype[1] == "f" else 2.0 ** (1 - 8 * int(layout.dtype[2:]))

    def _bytes(self, first: int, count: int) -> bytes:
        parts, width, wanted = [], self._layout.sample_bytes, count
        for (at, _), held in zip(self._layout.extents, self._counts, strict=True):
            if (taken := min(count, held - first)) > 0:
                self._file.seek(at + first * width)
                parts.append(self._file.read(taken * width))
                count -= taken
            first = max(first - held, 0)
        if len(data := b"".join(parts)) != wanted * width:
            raise InputError(tr("{path}: the file became shorter while it was being read", path=self._path))
        return data

    def read(self, first: int, count: int) -> Iq:
        data, dtype = self._bytes(first, count), self._layout.dtype
        if dtype == "<i3":
            codes = np.pad(np.frombuffer(data, np.uint8).reshape(-1, 3), ((0, 0), (1, 0))).view("<i4") >> 8
        else:
            codes = np.frombuffer(data, dtype)
        if self._swap_iq or self._layout.channels > 1:
            codes = codes.reshape(count, -1)[:, [1, 0] if self._swap_iq else [0, 1]]
        with np.errstate(all="ignore"):
            values = codes.ravel().astype(np.float32)
        if self.step:
            values *= self.step
            if dtype[1] == "u":
                values -= 1 - self.step / 2
        elif not -1e12 < values.min() <= values.max() < 1e12:
            raise InputError(
                tr(
                    "{path}: some samples are not numbers, so the file is damaged or is not {format}",
                    path=self._path,
                    format=self._layout.format,
                )
            )
        return np.asarray(values.view(np.complex64))

    def unpadded(self) -> tuple[int, int]:
        """The first sample and the one after the last. Zero bytes in an unsigned file would read as full scale."""
        total, width = sum(self._counts), self._layout.sample_bytes
        first, after = 0, total
        while first < total:
            data = self._bytes(first, min(PIECE, total - first))
            first += (len(data) - len(rest := data.lstrip(b"\0"))) // width
            if rest:
                break
        if first == total:
            raise InputError(tr("{path}: the file holds no samples, or nothing but zeros", path=self._path))
        while True:
            data = self._bytes(start := max(after - PIECE, first), after - start)
            after -= (len(data) - len(rest := data.rstrip(b"\0"))) // width
            if rest:
                return first if first >= _PADDING else 0, after if total - after >= _PADDING else total
