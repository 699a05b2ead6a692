"""The simulated gap filler: a filter and a limiting amplifier for each channel, then one amplifier for all."""

from collections.abc import Mapping
from typing import Any

from pytest_radiocert.api.declaring import parse_quantity
from pytest_radiocert.api.measuring import dbm
from pytest_radiocert.api.simulating import DeviceModel, Signal, World, by_product, ratio, unsteady

from ..declaration import GapFiller
from ..plan.signals import CHANNEL_HZ, INPUT, ISDB_T, ISDB_T_WIDTH_HZ, TX_INPUT, channel_hz

#: Third-order regrowth falls off towards three times the bandwidth. These steps stand for it: width, share of density.
_REGROWTH = ((9e6, 0.5), (13e6, 0.35), (16.7e6, 0.15))


def _compression(drive: float) -> float:
    """Rapp's soft limiter, as the factor on the gain. `drive` is the linear output over the saturated one."""
    return float((1 + drive**3) ** (-1 / 3))


class SimulatedGapFiller(DeviceModel):
    def __init__(self, dut: GapFiller) -> None:
        super().__init__()
        self._dut, self._true = dut, dut.simulation
        self._tripped = False
        #: The default drifts are those of a device on 12 V. A higher supply is brought down to that inside it.
        self._regulation = min(1.0, 12 / dut.supply.rated)

    def attach(self, world: World) -> None:
        super().attach(world)
        world.waveforms[ISDB_T] = ISDB_T_WIDTH_HZ
        world.topics["frequency_error"] = self._read_waveform_analyzer

    def act(self, action: str, values: Mapping[str, Any]) -> None:
        super().act(action, values)
        self._tripped = False

    def emit(self, port: str) -> list[Signal]:
        true = self._true
        if self.action == "idle" or (self.world.supply_v or 0) < (true.least_voltage or 0):
            return []
        if port.startswith(INPUT):
            return [s for spur in true.secondary for s in by_product(spur, spur.frequency, spur.level)]
        if self.action != "transmit":
            return []
        shares = [ratio(-true.port_imbalance * index) for index in range(self._dut.radio.output_ports)]
        share = shares[int(port.partition("_")[2] or 1) - 1] / sum(shares)
        signals = self._output()
        return signals if share == 1 else [signal.scaled(share) for signal in signals]

    def _offsets(self) -> tuple[float, float]:
        """The supply voltage and the temperature, less their nominal values."""
        return (self.world.supply_v or 0) - self._dut.supply.rated, self.world.warming_c

    def _frequency_error_hz(self) -> float:
        true, radio = self._true, self._dut.radio
        # By default a free crystal; one locked for an SFN; or none, where the input's frequency comes out again.
        typical = 0.0 if radio.frequency_path != "independent" else 1e-4 if radio.sfn else 1.0
        error, per_volt, per_degree = (
            default * typical if given is None else given
            for given, default in (
                (true.frequency_error, 1200),
                (true.drift_per_volt, 40 * self._regulation),
                (true.drift_per_degree, -70),
            )
        )
        volts, degrees = self._offsets()
        return error + per_volt * volts + per_degree * degrees

    def _read_waveform_analyzer(self, port: str) -> float:
        return self._frequency_error_hz() + self.world.rng.normal(0, 0.02)

    def _saturated_mw(self) -> float:
        true, (volts, degrees) = self._true, self._offsets()
        nominal_dbm = dbm(self._dut.radio.rated_power) - 0.1 if true.power is None else true.power
        per_volt_db = 0.04 * self._regulation if true.power_per_volt is None else true.power_per_volt
        return ratio(nominal_dbm + per_volt_db * volts + true.power_per_degree * degrees)

    def _amplified(self) -> list[Signal]:
        """All that is fed in, times the linear gain from its port."""
        signals = []
        length = self.setup.get("cable_length")
        cable_db = self._true.cable_loss_per_km * parse_quantity(length, "m") / 1e3 if length else 0.0
        for port in (INPUT, TX_INPUT):
            nominal_db = self._nominal_gain_db(port)
            gain_db = self.values.get("gain", nominal_db) if self.values.get("fed_at", INPUT) == port else nominal_db
            gain = ratio(gain_db + self._true.gain_error - (cable_db if port == INPUT else 0))
            signals += [signal.scaled(gain) for signal in self.world.arriving(port)]
        return signals

    def _nominal_gain_db(self, port: str) -> float:
        cable = self._dut.shared_cable
        return (cable.transmitter_gain or 0) if cable and port == TX_INPUT else self._dut.radio.gain

    def _shutoff_mw(self) -> float | None:
        """The linear output at which it stops. By default that is just above the declared level."""
        cable = self._dut.shared_cable
        declared = cable.transmitter_shutoff_level if cable else self._dut.radio.shutoff_level
        level_dbm = self._true.shutoff_level
        if level_dbm is None and declared is not None:
            level_dbm = declared + 0.4
        return None if level_dbm is None else ratio(level_dbm + self._nominal_gain_db(TX_INPUT))

    def _limiting(self, drive: float) -> float:
        """The factor on the gain. An AGC lets a share of the overdrive through, and all that is past its range."""
        true = self._true
        beyond = 1.0 if true.agc_range is None else max(1.0, drive / ratio(true.agc_range))
        return float(_compression(drive) * max(1.0, drive / beyond) ** true.agc_slope * beyond)

    def _output(self) -> list[Signal]:
        true, saturated_mw, amplified = self._true, self._saturated_mw(), self._amplified()
        outputs = [int(number) for number in str(self.values.get("channels", self.values["channel"])).split(",")]
        inputs = [int(number) for number in str(self.values.get("input_channels", "")).split(",") if number]
        inputs = inputs if inputs and self.values.get("fed_at") != TX_INPUT else outputs
        error_hz, shutoff_mw = self._frequency_error_hz(), self._shutoff_mw()
        waves, unfiltered = [], set(amplified)
        for source, target in zip(inputs, outputs, strict=True):
            center_hz = channel_hz(source)
            passed = [signal for signal in amplified if abs(signal.hz - center_hz) < CHANNEL_HZ / 2]
            beside_mw = sum(s.mw for s in amplified if CHANNEL_HZ / 2 <= abs(s.hz - center_hz) < 1.5 * CHANNEL_HZ)
            # The level detector sees a little of the adjacent channels too.
            detected_mw = sum(signal.mw for signal in passed) + beside_mw * ratio(-true.agc_selectivity)
            self._tripped |= shutoff_mw is not None and detected_mw > shutoff_mw
            factor, shift_hz = self._limiting(detected_mw / saturated_mw), channel_hz(target) - center_hz + error_hz
            unfiltered -= set(passed)
            for signal in passed:
                if signal.width_hz or self._dut.radio.relays_carrier:
                    width_hz = signal.width_hz and (true.bandwidth or signal.width_hz)
                    waves.append(Signal(signal.hz + shift_hz, signal.mw * factor, width_hz))
        if self._tripped or not waves:
            return []
        total_mw = 3 * self._dut.radio.waves * saturated_mw if true.total_power is None else ratio(true.total_power)
        common = _compression(sum(wave.mw for wave in waves) / total_mw) if len(waves) > 1 else 1.0
        signals = [part for wave in waves for part in self._distorted(wave.scaled(common), saturated_mw)]
        signals += [signal.scaled(ratio(-true.rejection)) for signal in sorted(unfiltered)]
        return signals + [s for spur in true.spurs for s in by_product(spur, spur.frequency, spur.level)]

    def _distorted(self, wave: Signal, saturated_mw: float) -> list[Signal]:
        """A wave with its by-products. They have their stated levels at saturation, and fall faster than it does."""
        true, drive = self._true, wave.mw / saturated_mw
        parts = [wave]
        for order, level_dbc in enumerate(true.harmonics, 2):
            parts.append(
                Signal(wave.hz * order, wave.mw * ratio(level_dbc) * drive ** (order - 1), wave.width_hz * order)
            )
        for side in true.sidebands:
            parts += [signal.scaled(drive) for signal in by_product(side, wave.hz + side.offset, side.level)]
        if wave.width_hz:
            density = wave.mw * ratio(true.shoulder) * drive**2 / 10e3
            parts += [Signal(wave.hz, density * share * width_hz, width_hz) for width_hz, share in _REGROWTH]
        return unsteady(parts, true)
