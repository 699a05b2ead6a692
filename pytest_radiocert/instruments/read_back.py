"""A sweep's settings as an analyser reports them. It rounds and re-couples silently, so too far off is an error."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ..analysis.trace import Sweep
from ..messages import tr
from .scpi import ScpiInstrument


class TimingQueries(NamedTuple):
    """A vendor's queries for the settings of triggers and gates. One that the family lacks is empty."""

    video_level: str = ""
    video_delay: str = ""
    external_delay: str = ""
    gate_level: str = ""
    gate_delay: str = ""
    gate_length: str = ":SWE:EGAT:LENG?"

    def of(self, sweep: Sweep) -> dict[str, str]:
        """Those for the `level`, `delay` and `length` of the sweep's trigger or gate, as far as it has them."""
        if trigger := sweep.trigger:
            video = {"delay": self.video_delay, "level": self.video_level}
            queries = {"delay": self.external_delay} if trigger.level_dbm is None else video
            return {name: query for name, query in queries.items() if query}
        if gate := sweep.gate:
            level = {} if gate.level_dbm is None else {"level": self.gate_level}
            return {"delay": self.gate_delay, "length": self.gate_length, **level}
        return {}


def as_read(unit: ScpiInstrument, sweep: Sweep, read: Mapping[str, str]) -> Sweep:
    """`read` has the replies to a driver's `number_queries` and `timing_queries`, with levels in dBm."""
    return _timing_as_read(unit, _numbers_as_read(unit, sweep, read), read)


def _numbers_as_read(unit: ScpiInstrument, sweep: Sweep, read: Mapping[str, str]) -> Sweep:
    slack_hz = max(1.0, sweep.step_hz / 2)
    start_hz = unit.expect(tr("start frequency"), sweep.start_hz, read["start"], slack_hz)
    stop_hz = unit.expect(tr("stop frequency"), sweep.stop_hz, read["stop"], slack_hz)
    return replace(
        sweep,
        center_hz=(start_hz + stop_hz) / 2,
        span_hz=stop_hz - start_hz if sweep.span_hz else 0.0,
        rbw_hz=unit.expect("RBW", sweep.rbw_hz, read["rbw"], sweep.rbw_hz * 0.01),
        # VBW steps are coarse, and a filter that is off is wide enough.
        vbw_hz=None if read["vbw"] == "OFF" else at_least(unit, "VBW", sweep.video_hz, read["vbw"], 0.5),
        points=round(at_least(unit, tr("points"), sweep.points, read.get("points", str(sweep.points)), 1)),
        time_s=at_least(unit, tr("sweep time"), sweep.time_s or 0, read["time"], 0.95),
        attenuation_db=at_least(unit, tr("attenuation"), sweep.attenuation_db or 0, read["attenuation"], 1),
        reference_dbm=unit.value(read["reference"]),
    )


def _timing_as_read(unit: ScpiInstrument, sweep: Sweep, read: Mapping[str, str]) -> Sweep:
    if trigger := sweep.trigger:
        within_s = max(1e-6, (sweep.time_s or 0) / (sweep.points - 1))
        delay_s = unit.expect(tr("trigger delay"), trigger.delay_s, read.get("delay", "0"), within_s)
        trigger = replace(trigger, delay_s=delay_s)
        if trigger.level_dbm is not None:
            trigger = replace(trigger, level_dbm=unit.expect(tr("trigger level"), trigger.level_dbm, read["level"], 1))
    if gate := sweep.gate:
        within_s = max(1e-6, gate.length_s / 100)
        gate = replace(
            gate,
            delay_s=unit.expect(tr("gate delay"), gate.delay_s, read["delay"], within_s),
            length_s=min(gate.period_s, unit.expect(tr("gate length"), gate.length_s, read["length"], within_s)),
        )
        if gate.level_dbm is not None:
            gate = replace(gate, level_dbm=unit.expect(tr("gate level"), gate.level_dbm, read["level"], 1))
    return replace(sweep, trigger=trigger, gate=gate)


def at_least(unit: ScpiInstrument, what: str, asked: float, reply: str, share: float) -> float:
    """A setting as read back, which may be higher than asked, but no lower than this share of it."""
    if (value := unit.value(reply)) < share * asked:
        raise unit.fault(
            tr("was set to {what} {asked:.12g}, but reads back {value:.12g}", what=what, asked=asked, value=value)
        )
    return value
