"""A recording's spectrum, envelope and spectrogram, one under the other in one SVG file."""

import base64
import struct
import zlib
from pathlib import Path

import numpy as np

from ..analysis.recorded_signal import Signal
from ..analysis.recording import decibels
from ..analysis.trace import Array
from ..errors import InputError
from ..messages import tr
from ..report.chart import Chart, Series
from ..report.svg import HEIGHT, PLOT_AREA, WIDTH, draw, picture

_MOST_POINTS = 2000
_TITLE = 20
#: The spectrogram's colours, from the noise up to the strongest cell.
_COLOURS = np.array([(255, 255, 255), (158, 196, 232), (31, 95, 168), (12, 24, 56)])


def save_plot(signal: Signal, title: str, path: Path) -> None:
    recording, spectra = signal.envelope.recording, signal.spectra
    hz = spectra.hz + (recording.center_hz or 0)
    during = "信号 Signal" if signal.bursts else "平均 Mean"
    spectrum = Chart(
        series=[
            Series(label, hz, decibels(1.5 * power))
            for label, power in ((during, spectra.during), ("休止中 Pauses", spectra.between))
            if power is not None
        ],
        edges=[(recording.center_hz or 0) + edge for edge in vars(signal.band).values()] if signal.band else (),
        title=f"スペクトル Spectrum of {title}",
        x_label="周波数 Frequency" if recording.center_hz else "中心からの離調 Offset from the centre",
        x_unit="Hz",
        y_label="レベル Level (dBFS)",
    )
    parts = [draw(spectrum), draw(_envelope(signal)), _spectrogram(signal)]
    height = HEIGHT + _TITLE
    placed = [
        part.replace("<svg ", f'<svg y="{row * height}" width="{WIDTH}" height="{height}" ', 1)
        for row, part in enumerate(parts)
    ]
    try:
        path.write_text(picture(WIDTH, 3 * height, title, placed) + "\n", encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(tr("{path} cannot be written: {strerror}", path=path, strerror=error.strerror)) from None


def _envelope(signal: Signal) -> Chart:
    envelope = signal.envelope
    firsts = np.arange(0, len(envelope.power), 1 + len(envelope.power) // _MOST_POINTS)
    levels = decibels(np.maximum.reduceat(envelope.power, firsts))
    levels = np.maximum(levels, levels.max() - 100)
    series = [Series("電力 Power", envelope.recording.start_s + (firsts + 0.5) * envelope.step_s, levels)]
    if bursts := signal.bursts[:_MOST_POINTS]:
        times_s = np.array([(burst.start_s, burst.end_s, np.nan) for burst in bursts]).ravel()
        series.append(Series("バースト Bursts", times_s, np.full(len(times_s), levels.max() + 2)))
    return Chart(series=series, title="包絡線 Envelope", x_label="時間 Time", x_unit="s", y_label="レベル Level (dBFS)")


def _spectrogram(signal: Signal) -> str:
    """A chart with nothing on it gives the axes, and the picture is laid over them."""
    recording, (left, top, right, bottom) = signal.envelope.recording, PLOT_AREA
    half_khz, times_s = recording.rate_hz / 2e3, np.array([recording.start_s, recording.end_s])
    axes = Chart(
        series=[Series("", times_s, np.full(2, np.nan))],
        title="スペクトログラム Spectrogram",
        x_label="時間 Time",
        x_unit="s",
        y_label="中心からの離調 Offset from the centre (kHz)",
        y_range=(-half_khz, half_khz),
    )
    image = (
        f'<image x="{left}" y="{top + _TITLE}" width="{right - left}" height="{bottom - top}" '
        f'preserveAspectRatio="none" style="mix-blend-mode:multiply" '
        f'href="data:image/png;base64,{_png(decibels(signal.spectra.spectrogram).T[::-1])}"/>'
    )
    return draw(axes).removesuffix("</svg>") + image + "</svg>"


def _png(levels: Array) -> str:
    low = max(float(np.percentile(levels, 30)), levels.max() - 80)
    share = np.clip((levels - low) / max(levels.max() - low, 25), 0, 1)
    rows = np.pad(np.rint(63 * share).astype(np.uint8), ((0, 0), (1, 0)))
    palette = [np.interp(np.linspace(0, 1, 64), np.linspace(0, 1, len(_COLOURS)), part) for part in _COLOURS.T]
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", levels.shape[1], levels.shape[0], 8, 3, 0, 0, 0),
        b"PLTE" + np.column_stack(palette).astype(np.uint8).tobytes(),
        b"IDAT" + zlib.compress(rows.tobytes()),
        b"IEND",
    )
    body = b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
    return base64.b64encode(b"\x89PNG\r\n\x1a\n" + body).decode()
