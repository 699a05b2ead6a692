"""The simulated terminal: TDD bursts of noise-like resource blocks, through one non-linear amplifier for each port."""

from collections.abc import Mapping
from typing import Any

from pytest_radiocert.api.instruments import Carrier
from pytest_radiocert.api.measuring import dbm
from pytest_radiocert.api.simulating import (
    Bursts,
    Grant,
    Shaker,
    Signal,
    Subscriber,
    World,
    by_product,
    ratio,
    unsteady,
)

from ..declaration import MobileStation
from ..plan.channels import block_range_hz, blocks_in
from ..plan.uplink import UNMODULATED, Frame
from . import amplifier
from .keys import OffSpur

#: A denser constellation has higher peaks, and so more distortion at the same mean power.
_PEAKINESS_DB = {"QPSK": 0.0, "16QAM": 1.0, "64QAM": 1.5}
#: The fifth-order power, over the square of the third-order one.
_FIFTH_ORDER = 3.0
_RETURN_LOSS_DB = 12.0
#: What a terminal sends in a call until the cell commands its greatest power.
_OPEN_LOOP_DBM = -20.0
#: The share of an array's power that goes to the port which it is steered to.
_STEERED = 0.9


def _after(bursts: Bursts, spur: OffSpur) -> Bursts | None:
    if spur.length is None:
        return None
    starts_s = [(end_s + spur.after) % bursts.period_s for _, end_s in bursts.on_s]
    return bursts._replace(on_s=tuple((start_s, start_s + spur.length) for start_s in starts_s))


class SimulatedTerminal(Subscriber):
    def __init__(self, dut: MobileStation) -> None:
        super().__init__()
        self._dut, self._true = dut, dut.simulation
        self._since_s = 0.0
        self._last: tuple[Any, list[Signal]] = (None, [])

    def attach(self, world: World) -> None:
        super().attach(world)
        self._shaker = Shaker(world)
        world.topics["frequency_error"] = lambda port: self._frequency_error_hz() + world.rng.normal(0, 0.5)

    def act(self, action: str, values: Mapping[str, Any]) -> None:
        super().act(action, values)
        self._since_s = self.world.clock.now()

    def emit(self, port: str) -> list[Signal]:
        """A notch filter hangs on the same port. Its response is in its path."""
        number = int(port.partition("_")[2] or 1)
        suffix = f"_{number}" if number > 1 else ""
        entering = self.world.arriving(f"coupler{suffix}")
        signals = [signal.scaled(ratio(-_RETURN_LOSS_DB)) for signal in entering]
        if self.action == "receive" and "receive" not in self._true.ignores:
            return signals + self._secondary(Bursts(((0, 1e-3),), 5e-3))
        if (grant := self._in_force()) is None:
            return signals
        mw, error_hz = self._power_mw(grant) * self._share(number), self._frequency_error_hz()
        # Most sweeps of a case see the same signals.
        state = (grant, mw, error_hz, entering)
        if state != self._last[0]:
            self._last = (state, self._sent(grant, mw, error_hz, entering))
        return signals + self._last[1]

    def _in_force(self) -> Grant | None:
        values = self.values
        if self._dut.uses_call_box and values.get("modulation") != UNMODULATED:
            return self.grant
        if self.action == "idle":
            return None
        carriers = tuple(
            Carrier(
                round(values[f"frequency{n}"] * 1e6),
                *(values[key + n] for key in ("bandwidth", "rb_start", "rb_count")),
            )
            for n in ("", "_2")
            if values[f"bandwidth{n}"]
        )
        return Grant(carriers, values["modulation"], values["tdd"], True, 99.0, self._since_s)

    def _volts_over(self) -> float:
        return (self.world.supply_v or 0) - self._dut.supply.rated

    def _frequency_error_hz(self) -> float:
        true, degrees = self._true, self.world.warming_c
        shift_hz = true.vibration_shift if self._shaker.shaken_s else 0.0
        return (
            true.frequency_error + true.drift_per_volt * self._volts_over() + true.drift_per_degree * degrees + shift_hz
        )

    def _power_mw(self, grant: Grant) -> float:
        true = self._true
        power_dbm = dbm(self._dut.radio.rated_power) - 0.3 if true.power is None else true.power
        power_dbm += true.power_per_volt * self._volts_over()
        return ratio(min(power_dbm, grant.most_dbm if grant.full_power else _OPEN_LOOP_DBM))

    def _share(self, number: int) -> float:
        radio, antenna = self._dut.radio, self.values.get("antenna", 0)
        gains = [ratio(-self._true.port_imbalance * index) for index in range(radio.ports)]
        if "antenna" in self._true.ignores:
            return 1 / radio.ports_at_once
        if number > radio.ports:
            return 0.0
        if radio.antennas == "diversity":
            return gains[number - 1] * (number == (antenna if 1 <= antenna <= radio.ports else 1))
        if radio.antennas == "array" and antenna:
            return _STEERED if number == antenna else (1 - _STEERED) / (radio.ports - 1)
        return gains[number - 1] / sum(gains)

    def _secondary(self, bursts: Bursts) -> list[Signal]:
        spurs = self._true.secondary
        return [one for s in spurs for one in by_product(s, s.frequency, s.level, bursts if s.in_bursts else None)]

    def _sent(self, grant: Grant, mw: float, error_hz: float, entering: list[Signal]) -> list[Signal]:
        true, carriers = self._true, grant.carriers
        if grant.modulation == UNMODULATED:
            return unsteady([Signal(carriers[0].hz + error_hz, mw)], true)
        frame = Frame(grant.tdd_configuration)
        on_s = tuple((start, start + (end - start) * true.burst_stretch) for start, end in frame.bursts_s)
        bursts = Bursts(on_s, frame.period_s, grant.since_s).jittered(true)
        # The receiver works in the last millisecond before each period's first burst, if not all the time.
        others = self._secondary(bursts._replace(on_s=((frame.period_s - 1.5e-3, frame.period_s - 0.5e-3),)))
        low_hz, high_hz = (c.hz + side * c.width_mhz * 0.45e6 for c, side in ((carriers[0], -1), (carriers[-1], 1)))
        middle_hz = (low_hz + high_hz) / 2
        others += [Signal(middle_hz, ratio(true.off_power), high_hz - low_hz)]
        for spur in true.off_spurs:
            others += by_product(spur, spur.frequency, spur.level, _after(bursts, spur))
        # A port that does not transmit still shows the trigger's detector a trace of the bursts.
        sent = self._amplified(grant, max(mw, 1e-12), middle_hz, error_hz, entering)
        sent = [signal._replace(bursts=bursts) for signal in sent]
        if mw:
            sent += [
                s for side in true.sidebands for s in by_product(side, middle_hz + side.offset, side.level, bursts)
            ]
            others += [s for spur in true.spurs for s in by_product(spur, spur.frequency, spur.level, bursts)]
        return others + unsteady(sent, true)

    def _amplified(
        self, grant: Grant, mw: float, middle_hz: float, error_hz: float, entering: list[Signal]
    ) -> list[Signal]:
        true, radio = self._true, self._dut.radio
        whole = "allocation" in true.ignores
        blocks_hz = [
            block_range_hz(
                c.hz - middle_hz, c.width_mhz, *((0, blocks_in(c.width_mhz)) if whole else (c.first_block, c.blocks))
            )
            for c in grant.carriers
        ]
        ranges_hz = tuple((low * true.bandwidth_stretch, high * true.bandwidth_stretch) for low, high in blocks_hz)
        total_hz, center_hz = sum(high - low for low, high in ranges_hz), middle_hz + error_hz
        wanted = [
            Signal(center_hz + (low + high) / 2, mw * (high - low) / total_hz, high - low) for low, high in ranges_hz
        ]
        # The stated distortion is that at a port's share of the rated power. It grows with the square of the drive.
        drive = mw / (radio.rated_power * 1e3 / radio.ports_at_once)
        third = min(ratio(true.distortion + _PEAKINESS_DB[grant.modulation]) * drive**2, 0.25)
        steps = amplifier.regrowth(ranges_hz, float(f"{_FIFTH_ORDER * third:.1g}"))
        signals = wanted + [Signal(center_hz + hz, mw * third * share, width_hz) for hz, share, width_hz in steps]
        for interferer in entering:
            product_mw, product_hz = third * interferer.mw * ratio(true.reverse_gain), 2 * center_hz - interferer.hz
            signals += [
                Signal(product_hz + hz, product_mw * share, width) for hz, share, width in amplifier.product(ranges_hz)
            ]
        for order, level_dbc in enumerate(true.harmonics, 2):
            gain = ratio(level_dbc) * drive ** (order - 1)
            signals += [Signal(order * wave.hz, wave.mw * gain, order * wave.width_hz) for wave in wanted]
        return signals
