"""A saved trace against a limit line.

A trace is often taken with another detector or RBW than the limit is stated for. So each point gives a range in which
the proper reading must lie. The trace passes if no range reaches over the limit, and fails if one lies wholly over it.
"""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ..analysis.trace import Array
from ..errors import InputError
from ..formats.saved import SavedTrace
from ..instruments.receiver import Receiver
from ..limits import LimitLine
from ..messages import tr
from ..procedures.bands import Bands
from ..units import show

Verdict = Literal["pass", "fail", "inconclusive"]

#: For each kind of limit, the detectors that never read under its own, and those that never read over it.
_NEVER_UNDER = {
    "peak": {"peak"},
    "quasi-peak": {"peak", "quasi-peak"},
    "mean": {"peak", "rms", "sample"},
    "average": {"peak", "quasi-peak", "rms", "average"},
    "log-average": {"peak", "quasi-peak", "rms", "average", "log-average"},
}
_LOW = {"average", "log-average", "negative-peak"}
_NEVER_OVER = {
    "peak": {"peak", "quasi-peak", "rms", "sample", *_LOW},
    "quasi-peak": {"quasi-peak", *_LOW},
    "mean": {"rms", *_LOW},
    "average": _LOW,
    "log-average": {"log-average", "negative-peak"},
}
#: An RBW within this share of the reference bandwidth counts as equal to it.
_SAME = 0.01


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    #: The point with the least margin, in the line's unit.
    hz: float
    level: float
    limit: float
    #: The frequencies that the line and the trace have in common.
    start_hz: float
    stop_hz: float
    #: Why it is inconclusive.
    doubts: tuple[str, ...]

    @property
    def margin_db(self) -> float:
        return self.limit - self.level


@dataclass
class _Range:
    """How far the proper reading may lie above and below the trace at each point, and why."""

    above_db: Array
    below_db: Array
    against_pass: list[str] = field(default_factory=list)
    against_fail: list[str] = field(default_factory=list)

    def may_read_low(self, why: str, db: Array | float = np.inf) -> None:
        self.above_db += db
        self.against_pass.append(why)

    def may_read_high(self, why: str, db: Array | float = np.inf) -> None:
        self.below_db += db
        self.against_fail.append(why)

    def unknown(self, why: str) -> None:
        self.may_read_low(why)
        self.may_read_high(why)


def judge(
    trace: SavedTrace, line: LimitLine, limits: Array, as_read: bool = False, own_reference: bool = False
) -> Judgement:
    """`limits` has the limit at each point in the trace's unit, and NaN where a point is not judged.

    A limit `as_read` is for the trace as it is. `own_reference` is for a mask that refers to the trace's own power.
    """
    judged = np.flatnonzero(~np.isnan(limits))
    if not len(judged):
        reach = tr("{start} to {stop}", start=show(trace.hz[0], "Hz", 7), stop=show(trace.hz[-1], "Hz", 7))
        raise InputError(
            tr(
                "no point of the trace ({reach}) lies under the limit line; `--list` shows what each covers",
                reach=reach,
            )
        )
    spread = _Range(np.zeros(len(limits)), np.zeros(len(limits)))
    if not as_read:
        _by_detector(spread, trace, line, own_reference)
        _by_bandwidth(spread, trace, line, judged)
        if trace.incomplete:
            spread.may_read_low(tr("the table lists frequencies at which this detector has no value"))
    for start_hz, stop_hz in trace.holes():
        if Bands.under(line, start_hz, stop_hz):
            spread.may_read_low(
                tr(
                    "the trace lacks points from {start} to {stop}",
                    start=show(start_hz, "Hz", 9),
                    stop=show(stop_hz, "Hz", 9),
                )
            )
            break
    excess = (trace.levels - limits)[judged]
    surely_over = excess - spread.below_db[judged] > 0
    verdict: Verdict = "fail" if surely_over.any() else "pass"
    doubts = []
    if verdict == "pass" and (excess + spread.above_db[judged] > 0).any():
        verdict, doubts = "inconclusive", spread.against_fail if excess.max() > 0 else spread.against_pass
    worst = judged[np.argmax(np.where(surely_over, excess, -np.inf) if verdict == "fail" else excess)]
    hz, level, limit = (float(values[worst]) for values in (trace.hz, trace.levels, limits))
    return Judgement(verdict, hz, level, limit, float(trace.hz[judged[0]]), float(trace.hz[judged[-1]]), tuple(doubts))


def _by_detector(spread: _Range, trace: SavedTrace, line: LimitLine, own_reference: bool) -> None:
    detector, kind = trace.detector, line.detector
    filtered = bool(trace.vbw_hz and trace.rbw_hz and trace.vbw_hz < trace.rbw_hz / 3.5)
    if detector is None:
        spread.unknown(tr("the file does not name its detector; give it with --detector"))
        return
    if trace.mode == "min-hold":
        spread.may_read_low(tr("a minimum hold reads low"))
    if own_reference:
        # Carrier and skirt must be read alike. Behind a narrow video filter the peak detector does that too.
        if detector not in ("rms", "sample") and not (detector == "peak" and filtered):
            spread.unknown(
                tr(
                    "the {detector} detector does not give the mean power that the mask refers to; use RMS",
                    detector=detector,
                )
            )
        return
    final = tr("measure there with the {detector} detector", detector="RMS" if kind == "mean" else kind)
    if detector not in _NEVER_UNDER[kind]:
        spread.may_read_low(
            tr(
                "the {detector} detector can read under the {kind} value that the limit is for; {final}",
                detector=detector,
                kind=kind,
                final=final,
            )
        )
    elif trace.mode == "average" and detector in ("peak", "quasi-peak"):
        spread.may_read_low(tr("averaging the sweeps can hide a peak; {final}", final=final))
    elif filtered and detector in ("peak", "sample"):
        spread.may_read_low(
            tr("a VBW of {vbw}, far under the RBW, makes the trace read low", vbw=show(trace.vbw_hz or 0, "Hz"))
        )
    averaged_samples = (detector, trace.mode, kind) == ("sample", "average", "mean")
    if detector not in _NEVER_OVER[kind] and not averaged_samples:
        spread.may_read_high(
            tr(
                "the {detector} detector can read over the {kind} value that the limit is for; {final}",
                detector=detector,
                kind=kind,
                final=final,
            )
        )


def _by_bandwidth(spread: _Range, trace: SavedTrace, line: LimitLine, judged: NDArray[np.intp]) -> None:
    rbws_hz, references_hz = trace.rbws_hz(), _reference_bandwidths_hz(line, trace.hz)
    if np.isnan(rbws_hz[judged]).any():
        if not np.isnan(references_hz[judged]).all():
            spread.unknown(tr("the file does not give its RBW; give it with --rbw"))
        elif trace.detector != "peak":
            spread.may_read_low(tr("the file does not give its RBW; give it with --rbw"))
        return
    ratio = np.ones(len(rbws_hz))
    ratio[judged] = np.nan_to_num(rbws_hz / references_hz, nan=1.0)[judged]
    ratio[np.abs(ratio - 1) <= _SAME] = 1
    # Noise grows with the bandwidth, and the peak of a pulse with its square. A carrier does not grow.
    change_db = (10 if line.detector == "mean" else 20) * np.log10(ratio)
    for side, note in ((-1, spread.may_read_low), (1, spread.may_read_high)):
        if (most := (side * change_db).max()) > 0:
            at = int(np.argmax(side * change_db))
            own, reference = show(rbws_hz[at], "Hz"), show(references_hz[at], "Hz")
            if side < 0:
                why = tr(
                    "the RBW of {own} is narrower than the limit's {reference}, so a broad emission reads up to "
                    "{most:.1f} dB low",
                    own=own,
                    reference=reference,
                    most=most,
                )
            else:
                why = tr(
                    "the RBW of {own} is wider than the limit's {reference}, so a broad emission reads up to "
                    "{most:.1f} dB high",
                    own=own,
                    reference=reference,
                    most=most,
                )
            note(why, np.maximum(side * change_db, 0))
    apart = np.zeros(len(rbws_hz))
    apart[judged] = (np.gradient(trace.hz) / rbws_hz)[judged] if len(trace.hz) > 1 else 0
    if trace.detector != "peak" and apart.max() > 1 + _SAME:
        # The RMS detector spreads a carrier over its point's share of the span. The others can miss it altogether.
        low_db = 10 * np.log10(np.maximum(apart, 1)) if trace.detector == "rms" else np.where(apart > 1, np.inf, 0)
        spread.may_read_low(
            tr("the points are up to {apart:.3g} RBWs apart, so a carrier can read low", apart=apart.max()), low_db
        )


def for_receiver(line: LimitLine) -> bool:
    """A CISPR detector has its own bandwidth in each band, so such a line need not state one."""
    return line.detector != "mean" and line.unit.startswith("dBµ")


def _reference_bandwidths_hz(line: LimitLine, hz: Array) -> Array:
    """That of the segment which holds at each point, and NaN where it has none."""
    x = hz if line.carrier_hz is None else np.abs(hz - line.carrier_hz).round(3)
    holding, found = line.levels(hz), np.full(len(hz), np.nan)
    for segment in line.segments:
        inside = np.flatnonzero(segment.covers(x))
        inside = inside[segment.levels(x[inside]) == holding[inside]]
        found[inside] = segment.reference_bandwidth_hz or np.nan
        if not segment.reference_bandwidth_hz and for_receiver(line):
            # A segment that ends at 30 MHz is measured up to its end in the bandwidth of the band below.
            within_hz = np.minimum(hz[inside], segment.stop_hz - 1).tolist()
            found[inside] = [Receiver.standard_bandwidth_hz(each) for each in within_hz]
    return found
