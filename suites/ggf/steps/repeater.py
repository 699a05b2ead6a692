"""The gap filler on the bench: its test modes, the signals fed to it, and what should come out."""

import math
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from pytest_radiocert.api.measuring import (
    DeviceUnderTest,
    InvalidMeasurement,
    PortAnalyzer,
    PortGenerator,
    Trace,
    band_power_db,
    compare_with_meter,
    dbm,
    hold_full_power,
    occupied_band,
    watts,
)
from pytest_radiocert.api.planning import Case
from pytest_radiocert.api.recording import Recorder, show, tr

from .. import limits
from ..declaration import GapFiller
from ..plan.signals import ALONE, CHANNEL_HZ, INPUT, ISDB_T, Channel, Company, Level, feed
from . import sweeps
from .carrier import require_carrier

#: An output this far under what the declaration promises is taken for silence.
_SILENT_DB = 15.0
#: Whatever the device does to it, a signal of 13 segments is wider than this.
_NARROWEST_HZ = 4e6
#: How far the shut-off may be from its declared level, and the step in which the input follows it.
SHUTOFF_DB, _SHUTOFF_STEP_DB = 0.5, 0.1
#: A carrier that falls by this much during a case is recorded and checked again.
_SAGGED_DB = 0.5
#: Waves that do not affect each other differ by no more than this in a power sum, with and without an RMS detector.
_UNAFFECTED_DB = {True: 0.2, False: 0.4}


class _BeforeShutoff(dict[Hashable, Level]):
    """For each input signal and set of conditions, the level that the device still follows."""


class _SeenWorking(set[tuple[object, ...]]):
    """What has been seen relayed in this session: from which port, the channel, and the conditions."""


class Repeater:
    """The `repeater` fixture."""

    def __init__(
        self, dut: GapFiller, device: DeviceUnderTest, generator: PortGenerator, case: Case, record: Recorder
    ) -> None:
        self._bench, self._case, self._record = generator.bench, case, record
        self._dut, self._radio, self._device, self._generator = dut, dut.radio, device, generator
        self.outputs, self.inputs = dut.radio.outputs, dut.radio.inputs
        #: Of the last `apply`.
        self._applied: tuple[Channel, str | None, Level, Company]
        self._port, self._waves, self._modulated, self._least_dbm = INPUT, 1, False, 0.0
        self._conditions = case.voltage_v, case.climate, tuple(case.setup.items())
        self._seen_working = generator.bench.remembered(_SeenWorking)
        #: The carrier at each port that a search has covered, and the lowest sum that is in the record.
        self._carriers_dbm: dict[str, float] = {}
        self._recorded_dbm = math.inf

    def relay(self, channel: Channel, waveform: str | None, level: Level, company: Company = ALONE) -> None:
        """Continuous transmission at the specified level, which for a shut-off is just before the true one (一 4)."""
        for port in self.outputs:
            self._compare_unless_deferred(port, channel, level)
        if self._dut.at_port(level.port, "shutoff_level")[1] is not None:
            # A person who has to restart the device is asked once for each set of conditions.
            known = self._bench.remembered(_BeforeShutoff) if self._device.controller.manual else {}
            scene = channel, waveform, level, company, self._conditions
            level = known[scene] = known.get(scene) or self._before_shutoff(channel, waveform, level, company)
            self._record.show("followed_input", level.dbm, "dBm")
        self.apply(channel, waveform, level, company)

    def apply(self, channel: Channel, waveform: str | None, level: Level, company: Company = ALONE) -> None:
        """Continuous transmission of the channel, or of all in `company.relayed`, with exactly these signals."""
        self._applied = channel, waveform, level, company
        relayed = company.relayed or (channel,)
        self._device.transmit(**_values(channel, relayed, level.gain_db, level.port))
        signals = feed(channel, waveform, level, company)
        self._generator.emit(*signals.tones, port=signals.port)
        self._port, self._waves, self._modulated = level.port, len(relayed), waveform == ISDB_T
        self._least_dbm = self.silent_dbm(level)

    def _before_shutoff(self, channel: Channel, waveform: str | None, level: Level, company: Company) -> Level:
        """By-products grow three times as fast as the input, so even part of a decibel would ease the test."""
        key, port = self._dut.at_port(level.port, "shutoff_level")[0], self._case.params.get("port", self.outputs[0])
        for step in range(round(SHUTOFF_DB / _SHUTOFF_STEP_DB) + 2):
            tried_dbm = level.dbm + step * _SHUTOFF_STEP_DB
            self.apply(channel, waveform, replace(level, dbm=tried_dbm), company)
            trace = self._look(self.watch(PortAnalyzer(self._bench), port), channel)
            if band_power_db(trace, channel.hz, CHANNEL_HZ) < self._least_dbm:
                self.restart()
                # Half a step under the last level that held, so that it does not trip in the middle of a sweep.
                return replace(level, dbm=round(max(level.dbm, tried_dbm - 1.5 * _SHUTOFF_STEP_DB), 2))
        finding = tr(
            "The device still transmits at {tried_dbm:.1f} dBm, and the tests use {dbm:.1f} dBm (一 4).",
            tried_dbm=tried_dbm,
            dbm=level.dbm,
        )
        self._record.hold(key, False, finding, where={"fed_at": level.port})
        return level

    def cabled_by_hand(self, port: str) -> bool:
        paths = self._bench.file.paths
        return any(paths[name].manual for name in _both_paths(port) if name in paths)

    def _compare_unless_deferred(self, port: str, channel: Channel, level: Level) -> None:
        """Cables that a person moves are compared in the power test, which moves them anyway.

        A resumed session may have no power test left.
        """
        if not self.cabled_by_hand(port) or self._bench.earlier_events:
            self.compare_paths(port, channel, level)

    def compare_paths(self, port: str, channel: Channel, level: Level) -> None:
        """The analyser against the power meter, in a case that has a route to both."""

        def read_dbm() -> float:
            self.apply(channel, ISDB_T, level)
            trace = self._look(analyzer, channel)
            require_carrier(trace, channel.hz, CHANNEL_HZ, self._least_dbm)
            return band_power_db(trace, channel.hz, CHANNEL_HZ, analyzer.driver.noise_bandwidth_factor)

        routed = {route.path for route in self._case.routes if route.compared}
        if all(path in self._bench.paths and path in routed for path in _both_paths(port)):
            analyzer = PortAnalyzer(self._bench, port, dbm(self._radio.rated_power / len(self.outputs)))
            compare_with_meter(self._record, analyzer, channel.hz, read_dbm)

    def silent_dbm(self, level: Level) -> float:
        """One channel's power at one port, under which the device counts as silent."""
        output_w = min(self._radio.rated_power, watts(level.dbm + level.gain_db))
        return dbm(output_w / len(self.outputs)) - _SILENT_DB

    def receive(self, channel: Channel) -> None:
        """Continuous reception at the highest gain, with no signal applied."""
        self._generator.off()
        gain_db = max(self._radio.gain_range or (self._radio.gain,))
        self._device.receive(**_values(channel, (channel,), gain_db, INPUT))

    def restart(self) -> None:
        """Release an over-input shut-off that latches. The next `relay` starts the transmitter again."""
        self._generator.off()
        self._device.idle()

    def watch(self, analyzer: PortAnalyzer, port: str) -> PortAnalyzer:
        """The analyser on an output port, ranged for the waves that are being relayed."""
        return analyzer.at(port, dbm(self._radio.rated_power * self._waves / len(self.outputs)))

    def channel_power_dbm(self, trace: Trace, center_hz: float) -> float:
        """七 注1: the power sum over ±3 MHz. Silence or a narrow signal would pass every limit, so each is an error."""
        power_dbm = require_carrier(trace, center_hz, CHANNEL_HZ, self._least_dbm)
        width_hz = occupied_band(trace.within(center_hz - CHANNEL_HZ / 2, center_hz + CHANNEL_HZ / 2)).width_hz
        if self._modulated and width_hz < _NARROWEST_HZ:
            raise InvalidMeasurement(
                tr(
                    "the output at {center} is only {width} wide, so it is not the ISDB-T signal of 一 5(3); check "
                    "the generator's waveform",
                    center=show(center_hz, "Hz", 7),
                    width=show(width_hz, "Hz", 2),
                )
            )
        return power_dbm

    def _look(self, analyzer: PortAnalyzer, *channels: Channel) -> Trace:
        start_hz, stop_hz = channels[0].hz - CHANNEL_HZ / 2, channels[-1].hz + CHANNEL_HZ / 2
        return analyzer.sweep(sweeps.for_a_look(analyzer, start_hz, stop_hz))

    def check_output(self, analyzer: PortAnalyzer, *channels: Channel) -> float:
        """A quick sweep, to see that these channels are being relayed. Returns the power of the weakest."""
        trace = self._look(analyzer, *channels)
        weakest_dbm = min(self.channel_power_dbm(trace, channel.hz) for channel in channels)
        self._seen_working.update((self._port, channel, *self._conditions) for channel in channels)
        return weakest_dbm

    def check_company(self, analyzer: PortAnalyzer, company: Company) -> None:
        """With one of several waves missing, the amplifier would have an easier time."""
        if company.relayed:
            self.check_output(analyzer, *company.relayed)
            if self._radio.independent_control:
                self._hold_independence(analyzer)

    def _hold_independence(self, analyzer: PortAnalyzer) -> None:
        """九 6(2): a wave with a control of its own keeps its power when the others are added."""
        channel, waveform, level, company = self._applied
        sums_dbm = []
        for beside in (ALONE, company):
            self.apply(channel, waveform, level, beside)
            sums_dbm.append(self.channel_power_dbm(analyzer.sweep(sweeps.for_power(analyzer, channel.hz)), channel.hz))
        finding = tr(
            "Channel {number} has {alone_dbm:.2f} dBm alone, and {together_dbm:.2f} dBm as one of {count} waves.",
            number=channel.number,
            alone_dbm=sums_dbm[0],
            together_dbm=sums_dbm[1],
            count=len(company.relayed),
        )
        unaffected = abs(sums_dbm[1] - sums_dbm[0]) <= _UNAFFECTED_DB[analyzer.has_rms]
        self._record.hold("radio.independent_control", unaffected, finding)

    @contextmanager
    def transmitting(self, analyzer: PortAnalyzer, channel: Channel) -> Iterator[None]:
        """Around a search. It leaves the carrier out, so it would not show a transmitter that stopped half-way."""
        before_dbm = self.check_output(analyzer, channel)
        yield
        self._carriers_dbm[analyzer.port] = min(before_dbm, self.check_output(analyzer, channel))
        total_dbm = dbm(sum(map(watts, self._carriers_dbm.values())))
        if len(self._carriers_dbm) == len(self.outputs) and total_dbm < self._recorded_dbm - _SAGGED_DB:
            self._recorded_dbm = total_dbm
            hold_full_power(self._record, total_dbm, self._lowest_dbm())

    def _lowest_dbm(self) -> float:
        """The least that a lawful device gives. A shared link's levels (一 4(4)) need not drive it to saturation."""
        level, rated_w = self._applied[2], self._radio.rated_power
        lowest_dbm = dbm(self._record.limit(limits.antenna_power(self._radio)).lower or 0.8 * rated_w)
        if self._dut.shared_cable and level.port == INPUT:
            lowest_dbm += min(0.0, level.dbm + level.gain_db - dbm(rated_w))
        return lowest_dbm

    def check_alive(self, analyzer: PortAnalyzer, channel: Channel) -> None:
        """After a search in receive mode, which a dead device would pass: it must still relay the channel."""
        paths = analyzer.bench.file.paths
        by_hand = any(path.manual for name, path in paths.items() if name.startswith(INPUT))
        # Where a person would have to move the cables, an earlier look under the same conditions serves.
        if not (by_hand and (INPUT, channel, *self._conditions) in self._seen_working):
            level = self._dut.input_levels()[0]
            self._compare_unless_deferred(self.outputs[0], channel, level)
            self.apply(channel, ISDB_T, level)
            self.check_output(self.watch(analyzer, self.outputs[0]), channel)


def _both_paths(port: str) -> tuple[str, str]:
    return f"{port}_to_analyzer", f"{port}_to_power_meter"


def _values(channel: Channel, relayed: tuple[Channel, ...], gain_db: float, port: str) -> dict[str, str | float]:
    """The placeholders of the [control] commands."""
    return {
        "channel": channel.number,
        "channels": ",".join(str(member.number) for member in relayed),
        "input_channel": channel.input_number,
        "input_channels": ",".join(str(member.input_number) for member in relayed),
        "gain": int(gain_db) if gain_db.is_integer() else gain_db,
        "fed_at": port,
    }
