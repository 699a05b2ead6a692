"""The simulated terminal: an oscillator, a modulator, an amplifier, and a circularly polarised beam."""

import math

import numpy as np
from numpy.typing import NDArray

from pytest_radiocert.api.measuring import Array
from pytest_radiocert.api.simulating import (
    Bursts,
    DeviceModel,
    Modulation,
    Pattern,
    Radiator,
    Shaker,
    Signal,
    World,
    beam,
    by_product,
    ratio,
    unsteady,
)

from ..declaration import DirectedSpur, Terminal
from ..plan.radio import Cycle, Mode
from ..steps.analyzer_paths import NOTCH, PICKUP, PREAMP

_GRID = [complex(i, q) for i in range(-7, 8, 2) for q in range(-7, 8, 2)]
_QPSK = (1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j)
_CONSTELLATIONS = {
    "BPSK": (1 + 0j, -1 + 0j),
    "QPSK": _QPSK,
    "OQPSK": _QPSK,
    "16QAM": tuple(complex(i, q) for i in (-3, -1, 1, 3) for q in (-3, -1, 1, 3)),
    "32QAM": tuple(sorted(_GRID, key=abs)[:32]),
    "64QAM": tuple(_GRID),
}
#: The tones of FSK lie this far to either side.
_FSK_DEVIATION_HZ = 120.0
#: Regrowth: twice as wide as the signal, with this density against the signal's.
_SHOULDER_DB = -48.0
#: From EIRP to the connector of the antenna in the climate chamber.
_PICKUP_DB = -55.0


class _ConstantEnvelope(Modulation):
    """Binary frequency keying. `rotation` is the phase's turn in one symbol, and `roll_off` the Gaussian's BT."""

    def envelope(self, times_s: Array, rng: np.random.Generator) -> NDArray[np.complex128]:
        position, fine = (times_s - times_s[0]) * self.symbol_rate_hz + 3 + rng.random(), 32
        steps = np.repeat(rng.choice([-1.0, 1.0], int(position[-1]) + 5), fine)
        sigma = math.sqrt(math.log(2)) / (2 * math.pi * self.roll_off)
        pulse = np.exp(-0.5 * (np.linspace(-2, 2, 4 * fine + 1) / sigma) ** 2)
        phase = np.cumsum(np.convolve(steps, pulse / pulse.sum(), "same")) * self.rotation / fine
        return np.asarray(np.exp(1j * np.interp(position * fine, np.arange(len(phase)), phase)))


class SimulatedTerminal(DeviceModel):
    def __init__(self, dut: Terminal) -> None:
        super().__init__()
        self._dut, self._radio, self._true = dut, dut.radio, dut.simulation

    def attach(self, world: World) -> None:
        super().attach(world)
        self._shaker = Shaker(world)
        world.topics["link"] = lambda: "y" if self._true.link_connects and self._transmitted() else "n"
        for start in (NOTCH, PREAMP):
            world.emitters[start] = lambda: world.leaving("antenna" if self._radio.built_in else "output")

    def emit(self, port: str) -> list[Signal]:
        signals = self._transmitted() + [signal for spur in self._spurs() for signal in self._spur(spur)]
        if port == PICKUP:
            return [signal.scaled(ratio(_PICKUP_DB)) for signal in self._as_eirp(signals)]
        return [] if self._radio.built_in else signals

    def radiate(self) -> list[Radiator]:
        def pattern(azimuth_deg: float | None) -> Pattern:
            return beam(self._true.beamwidth, self._true.azimuth if azimuth_deg is None else azimuth_deg, "circular")

        sources = [(self._transmitted(), None), *((self._spur(spur), spur.azimuth) for spur in self._spurs())]
        return [Radiator(self._as_eirp(signals), pattern(azimuth)) for signals, azimuth in sources if signals]

    def _net_gain_db(self, hz: Array) -> Array:
        # A built-in antenna's gain is that of the whole, from the transmitter on.
        return self._radio.gain.held(hz) - (0 if self._radio.built_in else self._radio.feeder_loss.held(hz))

    def _as_eirp(self, signals: list[Signal]) -> list[Signal]:
        gains_db = self._net_gain_db(np.array([signal.hz for signal in signals])).tolist()
        return [signal.scaled(ratio(gain_db)) for signal, gain_db in zip(signals, gains_db, strict=True)]

    def _working(self, action: str) -> bool:
        least_v, volts = self._true.least_voltage, self.world.supply_v
        return self.action == action and not (least_v and volts is not None and volts < least_v)

    def _mode(self) -> Mode | None:
        wanted = f"{self.values.get('modulation')}-{self.values.get('bit_rate')}"
        return next((mode for mode in self._radio.modes if mode.name == wanted), None)

    def _bursts(self) -> Bursts | None:
        cycle: Cycle | None = self._radio.receive_cycle
        if self.action == "transmit":
            mode = self._mode()
            cycle = (self._true.burst or mode.burst) if mode else None
        return Bursts(((0.0, cycle.length),), cycle.period).jittered(self._true) if cycle else None

    def _spurs(self) -> tuple[DirectedSpur, ...]:
        return (
            self._true.spurs if self._working("transmit") else self._true.secondary if self._working("receive") else ()
        )

    def _spur(self, spur: DirectedSpur) -> list[Signal]:
        return by_product(spur, spur.frequency, spur.level, self._bursts())

    def _frequency_error_hz(self) -> float:
        true, supply = self._true, self._dut.supply
        volts = (self.world.supply_v or 0) - supply.rated if supply else 0.0
        soaked = self.setup.get("only") or self.setup.get("only_with_antenna", "")
        outside = true.oscillator_unit and soaked and soaked != true.oscillator_unit
        degrees = 0.0 if outside else self.world.warming_c
        shift_hz = true.vibration_shift if self._shaker.shaken_s else 0.0
        return true.frequency_error + true.drift_per_volt * volts + true.drift_per_degree * degrees + shift_hz

    def _transmitted(self) -> list[Signal]:
        """The carrier and its by-products, at the transmitter's output."""
        if not self._working("transmit"):
            return []
        true, mode, bursts = self._true, self._mode(), self._bursts()
        hz = float(self.values["frequency_hz"]) + self._frequency_error_hz()
        mw = ratio(self._radio.rated_dbw(mode) + 30 + true.power_error - float(self._net_gain_db(np.array([hz]))[0]))
        width_hz, waveform = self._waveform(mode, hz) if mode else (0.0, None)
        signals = [Signal(hz, mw, width_hz, bursts, waveform)]
        if mode:
            signals.append(Signal(hz, 2 * mw * ratio(_SHOULDER_DB), 2 * width_hz, bursts, waveform))
        signals += [Signal(n * hz, mw * ratio(dbc), n * width_hz, bursts) for n, dbc in enumerate(true.harmonics, 2)]
        for side in true.sidebands:
            signals += [signal.scaled(mw) for signal in by_product(side, hz + side.offset, side.level, bursts)]
        return unsteady(signals, true)

    def _waveform(self, mode: Mode, hz: float) -> tuple[float, Modulation]:
        """The width of its spectrum, and what an I/Q capture sees."""
        rate_hz, factor = mode.symbol_rate_hz * (1 + self._true.rate_error / 1e6), self._true.bandwidth_factor
        if mode.modulation == "FSK":
            turn = 2 * math.pi * _FSK_DEVIATION_HZ / rate_hz
            return factor * (2 * _FSK_DEVIATION_HZ + rate_hz), _ConstantEnvelope(hz, rate_hz, roll_off=2, rotation=turn)
        if mode.modulation == "GMSK":
            return factor * 0.88 * rate_hz, _ConstantEnvelope(hz, rate_hz, roll_off=0.3, rotation=math.pi / 2)
        shape = Modulation(hz, rate_hz, _CONSTELLATIONS[mode.modulation], 0.25, offset=mode.modulation == "OQPSK")
        return factor * 1.08 * rate_hz, shape
