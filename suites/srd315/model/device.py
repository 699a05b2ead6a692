"""The simulated 315 MHz device: a transmitter with a time limiter, a receiver's oscillator, and small antennas."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from pytest_radiocert.api.planning import port_name
from pytest_radiocert.api.simulating import (
    Bursts,
    DeviceModel,
    Pattern,
    Radiator,
    Signal,
    World,
    by_product,
    dipole,
    ratio,
    unsteady,
)

from ..declaration import Line, Srd315

Spans = tuple[tuple[float, float], ...]

#: The modulation is a comb of so many equal lines. Its skirt has (offset in bandwidths, dB) on either side.
_LINES, _SKIRT = 11, ((1.0, 0.0), (2.0, -10.0), (4.0, -20.0))
#: The antenna's axis in the case, and that of the board, which radiates the harmonics and the oscillator.
_ANTENNA, _BOARD = (0.94, 0.33, 0.08), (0.1, 0.45, 0.89)
_TRANSMIT_S = {"periodic": 0.03, "vehicle": 0.03, "non-periodic": 0.4, "manual": 25.0}
#: On-off keying leaves gaps of this length. A long transmission has no more than so many.
_CHIP_S, _MOST_GAPS = 1e-3, 50


def _turnstile(azimuth: float, elevation: float) -> tuple[complex, complex]:
    """An upright dipole and a loop around it, in quadrature."""
    return math.cos(elevation) * math.sqrt(0.5), 1j * math.sqrt(0.5)


class SimulatedSrd315(DeviceModel):
    def __init__(self, dut: Srd315) -> None:
        super().__init__()
        self.dut, self.radio, self.true = dut, dut.radio, dut.simulation
        self._since_s = 0.0
        #: Whether the operator has the external test equipment send its control signal without the device.
        self._control_alone = False

    def attach(self, world: World) -> None:
        super().attach(world)
        world.topics["control_signal"] = lambda on: setattr(self, "_control_alone", on)

    def act(self, action: str, values: Mapping[str, Any]) -> None:
        super().act(action, values)
        self._since_s = self.world.clock.now()

    def emit(self, port: str) -> list[Signal]:
        gain = self.radio.antenna_gain
        numbers = [n for n in range(1, self.radio.antennas + 1) if port == port_name("output", n)]
        if gain is None or not numbers or self.values.get("antenna", numbers[0]) not in (numbers[0], "switching"):
            return []
        carrier, others = self._eirp(numbers[0])
        # A line beyond the table is beyond every sweep.
        return [s.scaled(ratio(-gain.at(min(max(s.hz, 30e6), 3e9)))) for s in (*carrier, *others)]

    def radiate(self) -> list[Radiator]:
        if not self.radio.built_in:
            return []
        antenna = int(self.values.get("antenna", 1))
        carrier, others = self._eirp(antenna)
        circular = (self.true.polarization or self.radio.polarization) == "circular"
        main = _turnstile if circular else self._turned(_ANTENNA, antenna - 1)
        return [Radiator(carrier, main), Radiator(others, self._turned(_BOARD, 0))]

    def _turned(self, axis: tuple[float, float, float], more: int) -> Pattern:
        turns = "XYZ".index(self.setup.get("orientation", "X")) + more
        return dipole((axis[turns % 3], axis[(turns + 1) % 3], axis[(turns + 2) % 3]))

    def _eirp(self, antenna: int) -> tuple[list[Signal], list[Signal]]:
        """The carrier with its skirt, and all else."""
        true = self.true
        control = _lines(true.control_signal, None)
        if self._control_alone:
            return [], control
        if self.action == "receive":
            cycle = self.radio.receive_cycle
            awake = Bursts(((0, cycle.length),), cycle.period, self._since_s).jittered(true) if cycle else None
            return [], _lines(true.secondary, awake) + control
        if self.action != "transmit" or self.world.clock.now() - self._since_s > (true.gives_up_after or math.inf):
            return [], []
        channel = min(self.radio.channels, key=lambda one: abs(one.frequency - self.values["frequency_hz"]))
        supply, volts = self.dut.supply, self.world.supply_v
        over_v = volts - supply.rated if supply and volts else 0.0
        mw = channel.rated_eirp * 1e3 * ratio(true.power_error + true.power_per_volt * over_v)
        mw *= 1 if self.values["mode"] in _TRANSMIT_S else ratio(true.test_mode_power)
        hz, bursts = channel.frequency + true.frequency_error, self._bursts(antenna, self.radio.keyed)
        parts = [(line / (_LINES - 1) - 0.5, 1 / _LINES) for line in range(_LINES)]
        parts += [(side * offset, ratio(true.skirt + db)) for offset, db in _SKIRT for side in (-1, 1)]
        carrier = [Signal(hz + offset * true.bandwidth, mw * share, bursts=bursts) for offset, share in parts]
        others = [Signal(n * hz, mw * ratio(db), bursts=bursts) for n, db in enumerate(true.harmonics, 2)]
        switching = true.switching_spurs if self.values["antenna"] == "switching" else ()
        others = unsteady(others, true)
        for line in (*true.spurs, *switching):
            # A line with a timing of its own goes by the whole burst, and not by the carrier's keying.
            others += _lines([line], self._bursts(antenna, False) if line.during or line.keying else bursts)
        return unsteady(carrier, true), others

    def _bursts(self, antenna: int, keyed: bool) -> Bursts | None:
        bursts, gives_up_s = self._pattern(antenna, keyed), self.true.gives_up_after
        if gives_up_s is None:
            return bursts
        return (bursts or Bursts(((0, 1),), 1, self._since_s))._replace(until_s=self._since_s + gives_up_s)

    def _pattern(self, antenna: int, keyed: bool) -> Bursts | None:
        mode, true, radio = self.values["mode"], self.true, self.radio
        if mode in _TRANSMIT_S:
            length_s = true.transmit_time or _TRANSMIT_S[mode]
            period_s = next(use.period for use in self.dut.transmissions if use.kind == mode)
            if period_s is None:
                period_s = true.repeats_every or math.inf
            elif true.pause:
                period_s = length_s + true.pause
        elif burst := true.test_burst or (radio.test_burst if mode == "burst" else None):
            length_s, period_s = burst.length, burst.period
        elif self.values["antenna"] == "switching":
            length_s = period_s = radio.switching_period or 0.0
        else:
            return Bursts(((0, _CHIP_S),), 2 * _CHIP_S, self._since_s) if keyed else None
        start_s = 0.0
        if self.values["antenna"] == "switching":
            length_s /= radio.antennas
            start_s = (antenna - 1) * length_s
        on_s = _keyed(start_s, length_s) if keyed else ((start_s, start_s + length_s),)
        return Bursts(on_s, period_s, self._since_s).jittered(true)


def _keyed(start_s: float, length_s: float) -> Spans:
    gaps = min(_MOST_GAPS, max(0, int(length_s / _CHIP_S - 1) // 2))
    pitch_s = (length_s + _CHIP_S) / (gaps + 1)
    return tuple((start_s + n * pitch_s, start_s + (n + 1) * pitch_s - _CHIP_S) for n in range(gaps + 1))


def _lines(lines: Iterable[Line], bursts: Bursts | None) -> list[Signal]:
    return [signal for line in lines for signal in by_product(line, line.frequency, line.eirp, bursts)]
