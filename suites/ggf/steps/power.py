"""The steps of the antenna power test (九 4, 十 4), and its verdict."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pytest_radiocert.api.measuring import PortAnalyzer, PortMeter, dbm, watts
from pytest_radiocert.api.recording import Figure, Measurement, Recorder, tr

from .. import limits
from ..declaration import GapFiller
from ..plan.signals import ALONE, INPUT, ISDB_T, Channel, Company, Level
from . import sweeps
from .repeater import SHUTOFF_DB, Repeater
from .saturation import Saturation, saturate

#: Without `max_input`, the input is raised by at least the first and at most the second.
_LEAST_RISE_DB, _MOST_RISE_DB = 10.0, 30.0
#: Between the two, a flat output is not driven past this, which a generator gives and a receiver survives.
_HARMLESS_DBM = -10.0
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
        """九 4(1): raise the input from the specified level through its whole range, and read the power meter."""

        def read_w(level_dbm: float) -> float:
            self.repeater.apply(channel, ISDB_T, replace(level, dbm=level_dbm), company)
            return self.meter.at(port).read_w(channel.hz)

        if company == ALONE and self.repeater.cabled_by_hand(port):
            # While the analyser is still connected.
            self.repeater.compare_paths(port, channel, level)
        end_dbm = most_dbm = self.dut.at_port(level.port, "max_input")[1]
        if end_dbm is None or most_dbm is None:
            most_dbm = level.dbm + _MOST_RISE_DB
            end_dbm = max(level.dbm + _LEAST_RISE_DB, _HARMLESS_DBM - max(company.neighbours_db, 0))
        silent_w = watts(self.repeater.silent_dbm(level))
        curve = saturate(read_w, self.repeater.restart, level.dbm, end_dbm, most_dbm, silent_w)
        if company == ALONE:
            self.repeater.compare_paths(port, channel, curve.saturating(level))
        return curve

    def sum_w(
        self, analyzer: PortAnalyzer, port: str, channel: Channel, level: Level, company: Company = ALONE
    ) -> float:
        """九 4(3) to (6): the analyser's power sum over ±3 MHz."""
        self.repeater.apply(channel, ISDB_T, level, company)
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
            doubt = tr(
                "the output was still rising at an input of {input_dbm:.1f} dBm", input_dbm=max(curves[0].points)
            )
        if specified:
            for curve in curves:
                _hold_level(self.dut, specified, curve, self.record)
        stop_dbm = curves[0].last_before_stop_dbm  # 九 6(10), 十 6(12)
        note = (
            "" if stop_dbm is None else tr("transmission stops above an input of {stop_dbm:.1f} dBm", stop_dbm=stop_dbm)
        )
        drawn = tuple(curve.curve(tr("Port {number}", number=number)) for number, curve in enumerate(curves, 1))
        figure = Figure(curves=drawn, x_label=tr("Input level (dBm)"), y_label=tr("Output power (mW)"))
        judged = self.record.judge(
            "antenna_power", total_w, limit, conditions={"symbol": symbol}, figure=figure, note=note, doubt=doubt
        )
        if len(powers_w) > 1:
            for number, power_w in enumerate(powers_w, 1):
                self.record.show("port_power", power_w, "W", conditions={"symbol": symbol, "port": number})
        return judged


def _hold_level(dut: GapFiller, level: Level, curve: Saturation, record: Recorder) -> None:
    """一 4(1), (5): a level that comes from a wrong gain or shut-off gives the other items too easy a test."""
    if dut.shared_cable and level.port == INPUT:
        return  # 一 4(4) takes this level from neither.
    key, declared_dbm = dut.at_port(level.port, "shutoff_level")
    last_dbm, top_dbm, where = curve.last_before_stop_dbm, max(curve.points), {"fed_at": level.port}
    if last_dbm is not None:
        finding = tr(
            "The device shuts off above {last_dbm:.1f} dBm, and the tests use {dbm:.1f} dBm (一 4).",
            last_dbm=last_dbm,
            dbm=level.dbm,
        )
        # Without the key, the other tests would not follow the shut-off.
        record.hold(key, declared_dbm is not None and abs(last_dbm - level.dbm) <= SHUTOFF_DB, finding, where=where)
        return
    if declared_dbm is not None and top_dbm > level.dbm + SHUTOFF_DB:
        finding = tr(
            "The device still transmits at {top_dbm:.1f} dBm, and the tests use {dbm:.1f} dBm (一 4).",
            top_dbm=top_dbm,
            dbm=level.dbm,
        )
        record.hold(key, False, finding, where=where)
    elif declared_dbm is None:
        # What an AGC does beyond its range is no fault of the gain.
        short_db = dbm(curve.watts_up_to(level.dbm + _LEAST_RISE_DB)) - dbm(curve.watts_near(level.dbm))
        key = "radio.gain" if level.port == INPUT else "cable_tv.transmitter_gain"
        finding = tr(
            "At the {dbm:.1f} dBm that the tests use, the output is {short_db:.1f} dB under saturation.",
            dbm=level.dbm,
            short_db=short_db,
        )
        holds = short_db <= _NEAR_SATURATION_DB
        record.hold(key if level.name == "nominal" else f"{key}_range", holds, finding, where=where)
