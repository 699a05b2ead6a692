"""The steps of the antenna power test (九 4, 十 4), and its verdict."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pytest_radiocert.bench.ports import PortAnalyzer, PortMeter
from pytest_radiocert.record.figures import Figure
from pytest_radiocert.record.measurement import Measurement
from pytest_radiocert.record.recorder import Recorder
from pytest_radiocert.units import dbm, watts

from . import limits, sweeps
from .declaration import GapFiller
from .repeater import Repeater
from .saturation import Saturation, saturate
from .signals import ALONE, INPUT, ISDB_T, Channel, Company, Level

#: Without `max_input`, the input is raised by at most this much.
_MOST_RISE_DB = 30.0
#: How far the shut-off may be from its declared level.
_SHUTOFF_DB = 1.0
#: 5 dB of overdrive bring even a very soft limiter within 1.2 dB of its ceiling.
_NEAR_SATURATION_DB = 2.0


@dataclass(frozen=True)
class PowerTest:
    """The `power` fixture."""

    dut: GapFiller
    repeater: Repeater
    meter: PortMeter
    record: Recorder

    def saturate(self, port: str, channel: Channel, level: Level, company: Company = ALONE) -> Saturation:
        """九 4(1): raise the input from the specified level until the power meter shows saturation."""

        def read_w(level_dbm: float) -> float:
            self.repeater.relay(channel, ISDB_T, replace(level, dbm=level_dbm), company)
            return self.meter.at(port).read_w(channel.hz)

        most_dbm = self.dut.radio.max_input if level.port == INPUT else None
        most_dbm = level.dbm + _MOST_RISE_DB if most_dbm is None else most_dbm
        return saturate(read_w, self.repeater.restart, level.dbm, most_dbm, watts(self.repeater.silent_dbm(level)))

    def sum_w(
        self, analyzer: PortAnalyzer, port: str, channel: Channel, level: Level, company: Company = ALONE
    ) -> float:
        """九 4(3) to (6): the analyser's power sum over ±3 MHz."""
        self.repeater.relay(channel, ISDB_T, level, company)
        watching = self.repeater.watch(analyzer, port)
        self.repeater.check_company(watching, company)
        trace = watching.sweep(sweeps.for_power(watching, channel.hz))
        return watts(self.repeater.channel_power_dbm(trace, channel.hz))

    def judge(
        self, symbol: str, powers_w: Sequence[float], curves: Sequence[Saturation], specified: Level | None = None
    ) -> Measurement:
        """九 5: the sum over the ports, with the curves that show saturation.

        The curves also tell whether the `specified` level, at which the other items are tested, is the right one.
        """
        limit, total_w = self.record.limit(limits.antenna_power(self.dut.radio)), sum(powers_w)  # 九 5(3)
        doubt = None
        if not all(curve.reached for curve in curves) and (limit.upper is None or total_w <= limit.upper):
            doubt = f"the output was still rising at an input of {max(curves[0].points):.1f} dBm"
        elif specified and limit.admits(total_w):
            doubt = next(filter(None, (_level_doubt(self.dut, specified, curve) for curve in curves)), None)
        stop_dbm = curves[0].last_before_stop_dbm  # 九 6(10), 十 6(12)
        note = "" if stop_dbm is None else f"transmission stops above an input of {stop_dbm:.1f} dBm"
        drawn = tuple(curve.curve(f"Port {number}") for number, curve in enumerate(curves, 1))
        figure = Figure(curves=drawn, x_label="Input level (dBm)", y_label="Output power (mW)")
        judged = self.record.judge(
            "antenna_power", total_w, limit, conditions={"symbol": symbol}, figure=figure, note=note, doubt=doubt
        )
        if len(powers_w) > 1:
            for number, power_w in enumerate(powers_w, 1):
                self.record.show("port_power", power_w, "W", conditions={"symbol": symbol, "port": number})
        return judged


def _level_doubt(dut: GapFiller, level: Level, curve: Saturation) -> str | None:
    """一 4(1), (5): a level that comes from a wrong gain or shut-off gives the other items too easy a test."""
    cable = dut.shared_cable
    if cable and level.port == INPUT:
        return None  # 一 4(4) takes this level from neither.
    prefix = "cable_tv.transmitter_" if cable else "radio."
    declared = (cable.transmitter_shutoff_level if cable else dut.radio.shutoff_level) is not None
    last_dbm, top_dbm = curve.last_before_stop_dbm, max(curve.points)
    if last_dbm is not None and abs(last_dbm - level.dbm) > _SHUTOFF_DB:
        return (
            f"it shuts off above {last_dbm:.1f} dBm, but the tests use {level.dbm:.1f} dBm; "
            f"set {prefix}shutoff_level (一 4)"
        )
    if last_dbm is None and declared and top_dbm > level.dbm + _SHUTOFF_DB:
        return f"it still transmits at {top_dbm:.1f} dBm, above the level that {prefix}shutoff_level gives"
    short_db = dbm(curve.watts) - dbm(curve.watts_near(level.dbm))
    if last_dbm is None and short_db > _NEAR_SATURATION_DB:
        return (
            f"at the {level.dbm:.1f} dBm that the tests use, the output is {short_db:.1f} dB under saturation; "
            f"check {prefix}gain (一 4, 付録1)"
        )
    return None
