"""The gap filler on the bench: its test modes, the signals fed to it, and what should come out."""

from collections.abc import Iterator
from contextlib import contextmanager

from pytest_radiocert.analysis.spectrum import occupied_band
from pytest_radiocert.analysis.trace import Sweep, Trace
from pytest_radiocert.bench.device import DeviceUnderTest
from pytest_radiocert.bench.ports import PortAnalyzer, PortGenerator
from pytest_radiocert.errors import InvalidMeasurement
from pytest_radiocert.plan import Case
from pytest_radiocert.procedures.frequency import require_carrier
from pytest_radiocert.units import dbm, show, watts

from .declaration import GapFiller
from .signals import ALONE, CHANNEL_HZ, INPUT, ISDB_T, Channel, Company, Level, feed, input_levels

#: An output this far under what the declaration promises is taken for silence.
_SILENT_DB = 15.0
#: Whatever the device does to it, a signal of 13 segments is wider than this.
_NARROWEST_HZ = 4e6


class Repeater:
    """The `repeater` fixture."""

    def __init__(self, dut: GapFiller, device: DeviceUnderTest, generator: PortGenerator, case: Case) -> None:
        self._dut, self._radio, self._device, self._generator = dut, dut.radio, device, generator
        self.outputs, self.inputs = dut.radio.outputs, dut.radio.inputs
        #: Of the last `relay`.
        self._port, self._waves, self._modulated, self._least_dbm = INPUT, 1, False, 0.0
        self._conditions = case.voltage_v, case.climate, tuple(case.setup.items())
        #: What has been seen relayed in this session: from which port, the channel, and the conditions.
        self._seen_working: set[tuple[object, ...]] = generator.bench.memory.setdefault("seen_working", set())

    def relay(self, channel: Channel, waveform: str | None, level: Level, company: Company = ALONE) -> None:
        """Continuous transmission of the channel, or of all in `company.relayed`, with the signals applied."""
        relayed = company.relayed or (channel,)
        self._device.transmit(**_values(channel, relayed, level.gain_db, level.port))
        signals = feed(channel, waveform, level, company)
        self._generator.emit(*signals.tones, port=signals.port)
        self._port, self._waves, self._modulated = level.port, len(relayed), waveform == ISDB_T
        self._least_dbm = self.silent_dbm(level)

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
                f"the output at {show(center_hz, 'Hz', 7)} is only {show(width_hz, 'Hz', 2)} wide, so it is not the "
                "ISDB-T signal of 一 5(3); check the generator's waveform"
            )
        return power_dbm

    def check_output(self, analyzer: PortAnalyzer, *channels: Channel) -> None:
        """A quick sweep, to see that these channels are being relayed."""
        start_hz, stop_hz = channels[0].hz - CHANNEL_HZ / 2, channels[-1].hz + CHANNEL_HZ / 2
        sweep = Sweep.between(start_hz, stop_hz, rbw_hz=100e3, detector=analyzer.mean_detector, points=401)
        trace = analyzer.sweep(sweep)
        for channel in channels:
            self.channel_power_dbm(trace, channel.hz)
            self._seen_working.add((self._port, channel, *self._conditions))

    def check_company(self, analyzer: PortAnalyzer, company: Company) -> None:
        """With one of several waves missing, the amplifier would have an easier time."""
        if company.relayed:
            self.check_output(analyzer, *company.relayed)

    @contextmanager
    def transmitting(self, analyzer: PortAnalyzer, channel: Channel) -> Iterator[None]:
        """Around a search. It leaves the carrier out, so it would not show a transmitter that stopped half-way."""
        self.check_output(analyzer, channel)
        yield
        self.check_output(analyzer, channel)

    def check_alive(self, analyzer: PortAnalyzer, channel: Channel) -> None:
        """After a search in receive mode, which a dead device would pass: it must still relay the channel."""
        paths = analyzer.bench.file.paths
        by_hand = any(path.manual for name, path in paths.items() if name.startswith(INPUT))
        # Where a person would have to move the cables, an earlier look under the same conditions serves.
        if not (by_hand and (INPUT, channel, *self._conditions) in self._seen_working):
            self.relay(channel, ISDB_T, input_levels(self._dut)[0])
            self.check_output(self.watch(analyzer, self.outputs[0]), channel)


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
