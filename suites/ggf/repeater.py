"""The gap filler on the bench: its test modes, the signals fed to it, and what should come out."""

from pytest_radiocert.analysis.trace import Sweep
from pytest_radiocert.bench.device import DeviceUnderTest
from pytest_radiocert.bench.ports import PortAnalyzer, PortGenerator, port_name
from pytest_radiocert.procedures.frequency import check_carrier, require_carrier
from pytest_radiocert.units import dbm, watts

from .declaration import GapFiller
from .signals import ALONE, CHANNEL_HZ, INPUT, Channel, Company, Level, feed

#: An output this far under what the declaration promises is taken for silence.
_SILENT_DB = 15.0


class Repeater:
    def __init__(self, dut: GapFiller, device: DeviceUnderTest, generator: PortGenerator) -> None:
        self._radio, self._device, self._generator = dut.radio, device, generator
        self.outputs = [port_name("output", number) for number in range(1, dut.radio.output_ports + 1)]
        self.inputs = [port_name(INPUT, number) for number in range(1, dut.radio.input_ports + 1)]
        self._waves = 1
        #: `silent_dbm` of the level that is applied.
        self.least_dbm = 0.0

    def relay(self, channel: Channel, waveform: str | None, level: Level, company: Company = ALONE) -> None:
        """Continuous transmission of the channel, or of all in `company.relayed`, with the signals applied."""
        relayed = company.relayed or (channel,)
        self._device.transmit(**_values(channel, relayed, level.gain_db, level.port))
        signals = feed(channel, waveform, level, company)
        self._generator.emit(*signals.tones, port=signals.port)
        self._waves = len(relayed)
        self.least_dbm = self.silent_dbm(level)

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

    def check_output(self, analyzer: PortAnalyzer, channel: Channel) -> None:
        check_carrier(analyzer, channel.hz, CHANNEL_HZ, 100e3, self.least_dbm)

    def check_company(self, analyzer: PortAnalyzer, company: Company) -> None:
        """With one of several waves missing, the amplifier would have an easier time."""
        if company.relayed:
            start_hz, stop_hz = company.relayed[0].hz - CHANNEL_HZ / 2, company.relayed[-1].hz + CHANNEL_HZ / 2
            detector = analyzer.mean_detector
            trace = analyzer.sweep(Sweep.between(start_hz, stop_hz, rbw_hz=100e3, detector=detector, points=401))
            for channel in company.relayed:
                require_carrier(trace, channel.hz, CHANNEL_HZ, self.least_dbm)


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
