"""An analyser that a person works: the settings in words, and an exported trace held against them."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..analysis.trace import Sweep, Trace
from ..formats.saved import SavedTrace, offset_db
from ..messages import tr
from ..units import show
from .receiver import LOG_AVERAGE, Scan

_DETECTORS = {"peak": tr("positive peak"), "sample": tr("sample"), "rms": "RMS"}
_WEIGHTINGS = {
    "peak": tr("positive peak"),
    "quasi-peak": tr("quasi-peak"),
    "average": tr("CISPR average"),
    "log-average": tr("positive peak, with the video filter on a log scale"),
}
#: Many analysers have no wider video filter.
_WIDE_VBW_HZ = 3e6


def _hz(value: float) -> str:
    return show(value, "Hz", 11)


def _mode(sweep: Sweep) -> str:
    return "clear" if sweep.averages == 1 else "max-hold" if sweep.max_hold else "average"


def in_words(sweep: Sweep) -> dict[str, str]:
    """Each setting under the name that the front panel has for it."""
    words = {"Centre": _hz(sweep.center_hz), "Span": tr("0 (zero span)")}
    if sweep.span_hz:
        words["Span"] = tr(
            "{span} ({start} to {stop})", span=_hz(sweep.span_hz), start=_hz(sweep.start_hz), stop=_hz(sweep.stop_hz)
        )
    words |= {"RBW": _hz(sweep.rbw_hz), "VBW": _hz(sweep.video_hz), "Detector": _DETECTORS[sweep.detector]}
    words["Trace"] = {
        "clear": tr("clear/write, one sweep"),
        "max-hold": tr("max hold, restarted, {averages} sweeps or more", averages=sweep.averages),
        "average": tr("average of power (RMS, not log), {averages} sweeps or more", averages=sweep.averages),
    }[_mode(sweep)]
    words |= {"Points": tr("{points} or more", points=sweep.points), "Sweep time": tr("auto")}
    if sweep.time_s:
        words["Sweep time"] = time = show(sweep.time_s, "s")
        if sweep.span_hz:
            each = show(sweep.time_s / (sweep.points - 1), "s")
            words["Sweep time"] = tr("{time} or more ({each} a point), and no UNCAL", time=time, each=each)
    if sweep.attenuation_db is not None:
        words["Attenuation"] = tr("{attenuation_db:g} dB, or the next step up", attenuation_db=sweep.attenuation_db)
    if sweep.reference_dbm is not None:
        words["Reference level"] = f"{sweep.reference_dbm:g} dBm"
    words |= {"Preamplifier": "on" if sweep.preamplifier else "off", "Unit": tr("dBm, with no offset or correction")}
    words |= {"Trigger": tr("free run"), "Gate": "off"}
    if trigger := sweep.trigger:
        source = (
            tr("external")
            if trigger.level_dbm is None
            else tr("video, rising through {level_dbm:.1f} dBm", level_dbm=trigger.level_dbm)
        )
        words["Trigger"] = tr("{source}, delay {delay}", source=source, delay=show(trigger.delay_s, "s"))
    if gate := sweep.gate:
        source = (
            tr("external")
            if gate.level_dbm is None
            else tr("RF power, rising through {level_dbm:.1f} dBm", level_dbm=gate.level_dbm)
        )
        words["Gate"] = tr(
            "{source}, delay {delay}, length {length}",
            source=source,
            delay=show(gate.delay_s, "s"),
            length=show(gate.length_s, "s"),
        )
    if isinstance(sweep, Scan):
        words |= {"Filter": "6 dB (CISPR)", "Detector": _WEIGHTINGS[sweep.weighting]}
        words["Unit"] = tr("dBµV, with no offset or transducer")
    return words


@dataclass
class Comparison:
    #: Where the file differs from the settings.
    problems: list[str] = field(default_factory=list)
    #: The settings, by their names in `in_words`, that the file does not show.
    unseen: list[str] = field(default_factory=list)

    def check(self, name: str, found: str | None, right: bool) -> None:
        if found is None:
            self.unseen.append(name)
        elif not right:
            self.problems.append(tr("{setting} is {found}", setting=name, found=found))


def compare(sweep: Sweep, saved: SavedTrace) -> Comparison:
    found = Comparison()
    _compare_axis(found, sweep, saved)
    rbws_hz, vbw_hz = saved.rbws_hz(), saved.vbw_hz or 0
    rbw = None if np.isnan(rbws_hz).all() else _hz(saved.rbw_hz) if saved.rbw_hz else tr("not one value")
    found.check("RBW", rbw, bool(np.all(np.abs(rbws_hz / sweep.rbw_hz - 1) <= 0.01)))
    # Video filters come in coarse steps. One that is meant to smooth must not be much wider either.
    widest_hz = 2 * sweep.video_hz if sweep.video_hz < sweep.rbw_hz else np.inf
    found.check("VBW", _hz(vbw_hz) if vbw_hz else None, min(sweep.video_hz / 2, _WIDE_VBW_HZ) <= vbw_hz <= widest_hz)
    detector: str = sweep.detector
    if isinstance(sweep, Scan):
        detector = "peak" if sweep.weighting == LOG_AVERAGE else sweep.weighting
        found.unseen += ["Filter", *(["Detector"] if detector != sweep.weighting else [])]
    found.check("Detector", saved.detector, saved.detector == detector)
    enough = sweep.averages == 1 or (saved.averages or sweep.averages) >= sweep.averages
    mode = (
        tr("{mode} of {count} sweeps", mode=saved.mode, count=saved.averages)
        if saved.mode and not enough
        else saved.mode
    )
    found.check("Trace", mode, saved.mode == _mode(sweep) and enough)
    if saved.mode and sweep.averages > 1 and not (sweep.max_hold and saved.averages):
        found.unseen.append("Trace")
    if sweep.attenuation_db is not None:
        own_db = saved.attenuation_db
        found.check("Attenuation", None if own_db is None else f"{own_db:g} dB", (own_db or 0) >= sweep.attenuation_db)
    found.check("Unit", saved.unit, offset_db(saved.unit or "", "dBm") is not None)
    found.problems += [
        tr("Unit is corrected by {correction}", correction=correction) for correction in saved.corrections
    ]
    asked = {"Trigger": sweep.trigger, "Gate": sweep.gate, "Preamplifier": sweep.preamplifier}
    found.unseen += [name for name, setting in asked.items() if setting]
    return found


def _compare_axis(found: Comparison, sweep: Sweep, saved: SavedTrace) -> None:
    points, (start_hz, stop_hz) = len(saved.hz), saved.hz[[0, -1]]
    found.check(
        "Points",
        tr("{points} (if it has no more, set max_points in the bench file)", points=points),
        points >= sweep.points,
    )
    if saved.zero_span:
        found.check("Span", "0", not sweep.span_hz)
        near = abs(start_hz - sweep.center_hz) <= max(1.0, sweep.rbw_hz / 100)
        found.check("Centre", None if np.isnan(start_hz) else _hz(start_hz), near)
    else:
        # Some models give the middle of each point's share of the span, which is half a step further in.
        slack_hz = max(1.0, 0.6 * sweep.span_hz / (points - 1))
        near = max(abs(start_hz - sweep.start_hz), abs(stop_hz - sweep.stop_hz)) <= slack_hz
        found.check("Span", tr("{low} to {high}", low=_hz(start_hz), high=_hz(stop_hz)), near and bool(sweep.span_hz))
        found.check("Points", tr("unevenly spaced"), saved.even)
    if sweep.time_s:
        least_s = 0.95 * sweep.time_s * ((points - 1) / (sweep.points - 1) if sweep.span_hz else 1)
        most_s = np.inf if sweep.span_hz else 2 * sweep.time_s
        own_s = saved.time_s or 0
        found.check("Sweep time", show(own_s, "s") if own_s else None, least_s <= own_s <= most_s)


def as_trace(sweep: Sweep, saved: SavedTrace) -> Trace:
    """The trace in dBm, with the file's own settings where it has them. It must have passed `compare`."""
    hz = saved.hz if sweep.span_hz else np.full(len(saved.hz), sweep.center_hz)
    actual = replace(
        sweep,
        center_hz=float(hz[0] + hz[-1]) / 2,
        span_hz=float(hz[-1] - hz[0]),
        points=len(hz),
        rbw_hz=saved.rbw_hz or sweep.rbw_hz,
        vbw_hz=saved.vbw_hz or sweep.video_hz,
        time_s=saved.time_s or sweep.time_s,
        attenuation_db=sweep.attenuation_db if saved.attenuation_db is None else saved.attenuation_db,
    )
    return Trace(hz, saved.levels + (offset_db(saved.unit or "dBm", "dBm") or 0.0), actual)
