"""A spectrum analyser's Gaussian filter, video filter and detectors, applied to a stream of I/Q samples."""

import math
from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from ..errors import BenchError
from ..messages import tr
from ..units import show
from .recording import PIECE, Iq, Powers, power_spectra
from .trace import PEAK, RMS, Array, Sweep

#: Gives the next so many samples of the stream.
Take = Callable[[int], Iq]
#: The filter is cut this many standard deviations from its middle, where it is 70 dB down.
_REACH = 4.0
#: A trace's point is made of about this many cells, so that it can begin wherever the trigger falls.
_CELLS = 16


def _sigma(rbw_hz: float, rate_hz: float) -> float:
    """In samples, of the impulse response that is 3 dB down at half the RBW."""
    return math.sqrt(math.log(2)) / math.pi * rate_hz / rbw_hz


def _video_filter(sweep: Sweep, rate_hz: float) -> Callable[[Powers], Powers]:
    """One pole, on power, along the first axis. From the RBW up it would change next to nothing."""
    if sweep.video_hz >= sweep.rbw_hz:
        return lambda power: power
    from scipy.signal import lfilter

    kept, state = math.exp(-2 * math.pi * sweep.video_hz / rate_hz), None

    def smooth(power: Powers) -> Powers:
        nonlocal state
        smoothed, state = lfilter([1 - kept], [1, -kept], power, 0, kept * power[:1] if state is None else state)
        return np.asarray(smoothed, np.float32)

    return smooth


def over_frequency(take: Take, rate_hz: float, sweep: Sweep, offsets_hz: Array, watch_s: float) -> Array:
    """The detector's power at each offset from the tuning. All of them are watched at once, for `watch_s`."""
    sigma = _sigma(sweep.rbw_hz, rate_hz)
    reach, hop = math.ceil(_REACH * sigma), max(round(1.5 * sigma), 1)
    window = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    window = (window / window.sum()).astype(np.float32)
    # With bins a quarter of the RBW apart, a line between two reads at most 0.2 dB low.
    size = 1 << math.ceil(math.log2(4 * rate_hz / sweep.rbw_hz))
    frames, video = max(math.ceil(watch_s * rate_hz / hop), 1), _video_filter(sweep, rate_hz / hop)
    held, samples, batch = np.zeros(size), take(len(window)), max(4 * PIECE // size, 1)
    for first in range(0, frames, batch):
        samples = np.concatenate((samples[-len(window) :], take(min(batch, frames - first) * hop)))
        rows = np.lib.stride_tricks.sliding_window_view(samples, len(window))[hop::hop]
        padded = np.zeros((len(rows), size), np.complex64)
        np.multiply(rows, window, out=padded[:, : len(window)])
        power = video(power_spectra(padded))
        if sweep.detector == PEAK:
            held = np.maximum(held, power.max(axis=0))
        else:
            held = held + power.sum(axis=0) / frames if sweep.detector == RMS else power[-1].astype(np.float64)
    bins_hz, held = np.fft.fftshift(np.fft.fftfreq(size, 1 / rate_hz)), np.log(np.fft.fftshift(held) + 1e-30)
    # A point stands for all that lies within half a step of it.
    count = 2 * math.ceil(sweep.step_hz * size / rate_hz) + 1 if sweep.detector in (PEAK, RMS) else 1
    within = np.exp(
        np.interp(offsets_hz[:, None] + sweep.step_hz * ((np.arange(count) + 0.5) / count - 0.5), bins_hz, held)
    )
    return np.asarray(within.max(axis=1) if sweep.detector == PEAK else within.mean(axis=1))


def over_time(take: Take, rate_hz: float, sweep: Sweep, offset_hz: float, trigger_power: float | None) -> Array:
    """The detector's power in each point of a zero-span sweep, after the trigger if there is one."""
    step_s = (sweep.time_s or 0) / (sweep.points - 1)
    # Four samples in 1 / RBW follow the filter's output closely.
    skip = 1 << max(int(math.log2(min(rate_hz / sweep.rbw_hz / 4, step_s * rate_hz))), 0)
    cell = max(int(step_s * rate_hz / skip / _CELLS), 1)
    cell_s, cells = cell * skip / rate_hz, _cells(_filtered(take, rate_hz, sweep, offset_hz, skip), cell, sweep)
    edges = np.floor(np.arange(sweep.points + 1) * step_s / cell_s).astype(int)
    parts = [np.empty(0, np.float32)]
    if sweep.trigger and trigger_power is not None:
        before = round((step_s / 2 - sweep.trigger.delay_s) / cell_s)
        parts, edges = [_triggered(cells, trigger_power, max(before, 0), cell_s, sweep)], edges + max(-before, 0)
    have = len(parts[0])
    while have <= edges[-1]:
        parts.append(next(cells)[0])
        have += len(parts[-1])
    power = np.concatenate(parts)[: edges[-1] + 1].astype(np.float64)
    if sweep.detector == PEAK:
        # A cell that lies across two points counts in both, so that a burst never reads short.
        return np.asarray(np.maximum(np.maximum.reduceat(power, edges[:-1]), power[edges[1:]]))
    if sweep.detector == RMS:
        return np.asarray(np.add.reduceat(power, edges)[:-1] / np.maximum(np.diff(edges), 1))
    return np.asarray(power[(edges[:-1] + edges[1:]) // 2])


def _filtered(take: Take, rate_hz: float, sweep: Sweep, offset_hz: float, skip: int) -> Iterator[Powers]:
    """The power behind the RBW and the video filter, at every `skip`th sample, by overlap and save."""
    from scipy.fft import fft, ifft

    margin = skip * math.ceil((_REACH * _sigma(sweep.rbw_hz, rate_hz) + 32) / skip)
    size = max(1 << math.ceil(math.log2(8 * margin)), 4096)
    bins = round(offset_hz * size / rate_hz) + np.arange(-size // skip // 2, size // skip // 2)
    # What lies beyond the sampled band was not seen, and is not made up from the other end.
    seen = np.abs(bins) < size // 2
    gains = (seen * 2 ** (-2 * ((bins * rate_hz / size - offset_hz) / sweep.rbw_hz) ** 2) / skip).astype(np.float32)
    hop, video, samples = size - 2 * margin, _video_filter(sweep, rate_hz / skip), take(2 * margin)
    while True:
        samples = np.concatenate((samples[-2 * margin :], take(hop * max(PIECE // size, 1))))
        spectra = fft(np.lib.stride_tricks.sliding_window_view(samples, size)[::hop]).take(bins % size, axis=1)
        spectra *= gains
        output = np.abs(ifft(spectra, overwrite_x=True)[:, margin // skip : -margin // skip]).ravel()
        yield video(output * output)


def _cells(powers: Iterator[Powers], cell: int, sweep: Sweep) -> Iterator[tuple[Powers, Powers]]:
    """What the detector makes of each cell, and its highest power, which the trigger sees."""
    rest = np.empty(0, np.float32)
    for power in powers:
        power = np.concatenate((rest, power))
        whole, rest = power[: len(power) // cell * cell].reshape(-1, cell), power[len(power) // cell * cell :]
        if len(whole):
            peaks = whole.max(axis=1)
            yield (
                peaks if sweep.detector == PEAK else whole.mean(axis=1) if sweep.detector == RMS else whole[:, 0],
                peaks,
            )


def _triggered(
    cells: Iterator[tuple[Powers, Powers]], level: float, before: int, cell_s: float, sweep: Sweep
) -> Powers:
    """The cells from `before` ahead of the first rise through the level that has so many ahead of it."""
    assert sweep.trigger is not None
    kept: deque[Powers] = deque()
    seen, held, was_over = 0, 0, True
    while (seen - before) * cell_s <= sweep.trigger.timeout_s:
        detected, peaks = next(cells)
        over = peaks > level
        rises = np.flatnonzero(over & ~np.r_[was_over, over[:-1]])
        kept.append(detected)
        if len(rises := rises[seen + rises >= before]):
            return np.concatenate(kept)[held + rises[0] - before :]
        seen, held, was_over = seen + len(over), held + len(over), bool(over[-1])
        while kept and held - len(kept[0]) >= before:
            held -= len(kept.popleft())
    raise BenchError(
        tr(
            "No trigger came within {timeout}. Check that the device transmits.",
            timeout=show(sweep.trigger.timeout_s, "s"),
        )
    )
