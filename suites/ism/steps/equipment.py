"""Running the equipment, with the warm-up and the water changes that an oven needs (別添 六)."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from pytest_radiocert.api.measuring import Bench, InvalidMeasurement
from pytest_radiocert.api.planning import BenchFile
from pytest_radiocert.api.recording import Recorder, show, tr

from ..declaration import Ism
from ..plan.loads import Operation
from ..plan.sections import FULL_HOLD_S

#: 別添 六2 for an oven, and 施行規則 別表第八号 第2 2(5) to (7) for a cooker.
_WARM_UP_S = 300.0
#: After so long without running, it is warmed up again.
_COOLS_S = 900.0
#: 施行規則 別表第八号 第1 2(3) to (5).
_START_S = 10.0
#: Time enough for the turntable and the mast to go anywhere.
_MOVE_S = 60.0
#: Time enough for an operator to move them, or to set the receiver and pass on its result.
_BY_HAND_S = 180.0
#: No scan takes longer than this, so that an oven's water can be changed between two.
LONGEST_SCAN_S = 100.0
#: A cycle that was timed may run this much slower the next time.
_SLOWER = 1.1
#: What takes 1 l of water from 25 °C to 95 °C.
_LITRE_J = 4186.0 * 70


class _Periods(dict["Operation", float]):
    """The period of each operation that the operator has been asked about."""


class _Watched(dict["Operation", set[object]]):
    """For each operation, what has been watched for cycles: each kind of transducer, band and place."""


def water_problems(dut: Ism, bench: BenchFile) -> Iterator[str]:
    """An oven's water must last through the longest step that cannot be broken off."""
    longest_s = max(LONGEST_SCAN_S, dut.equipment.period + 2, FULL_HOLD_S if dut.above_1_ghz else 0)
    needed_s = 2 * _START_S + max(longest_s + _reading_s(bench), _moving_s(bench))
    if needed_s > _water_s(dut):
        litres = math.ceil(10 * dut.water_litres * needed_s / _water_s(dut)) / 10
        yield (
            tr(
                "{rf_output} would boil {water_litres:g} l of water within one measurement of {needed_s:.0f} s "
                "on this bench; give load.water_litres = {litres:g} or more (別添 六1, 4)",
                rf_output=show(dut.equipment.rf_output or 0, "W"),
                water_litres=dut.water_litres,
                needed_s=needed_s,
                litres=litres,
            )
        )


def _water_s(dut: Ism) -> float:
    """How long the water may be heated."""
    return _LITRE_J * dut.water_litres / (dut.equipment.rf_output or 1) if dut.heats_water else math.inf


def _reading_s(bench: BenchFile) -> float:
    """What a measurement takes beyond its own time."""
    return _BY_HAND_S if _by_hand(bench, "receiver") else 0.0


def _moving_s(bench: BenchFile) -> float:
    return _BY_HAND_S if _by_hand(bench, "turntable") or _by_hand(bench, "mast") else _MOVE_S


def _by_hand(bench: BenchFile, name: str) -> bool:
    return name in bench.instruments and bench.instruments[name].driver == "manual"


@dataclass
class _Heat:
    """What is kept from case to case."""

    #: When it was last known to run, once it was warm.
    warm_s: float = -math.inf
    #: How long the water has been heated, up to `counted_s` on the clock. Unknown water counts as hot.
    heated_s: float = math.inf
    counted_s: float = 0.0


class RunningEquipment:
    """The `equipment` fixture."""

    def __init__(self, dut: Ism, bench: Bench, record: Recorder) -> None:
        self.dut, self.bench, self._device, self._record = dut, bench, bench.device, record
        self._periods_s = bench.remembered(_Periods)
        self._operation = Operation("", "")
        self._heat = bench.remembered(_Heat)
        self._oven, self._water_s = dut.heats_water, _water_s(dut)

    @property
    def period_s(self) -> float:
        """The slowest repetition that is known of: declared, told by the operator, or timed in any case so far."""
        return self._periods_s.get(self._operation, max(self.dut.equipment.period, 1e-3))

    @property
    def watched(self) -> set[object]:
        return self.bench.remembered(_Watched).setdefault(self._operation, set())

    def repeats(self, period_s: float, hz: float) -> None:
        """An emission was timed."""
        if period_s > self.period_s:
            self._periods_s[self._operation] = _SLOWER * period_s
            note = tr("It comes and goes more slowly than was declared, so each dwell is made longer.")
            self._record.show("period", period_s, "s", at_hz=hz, note=note)

    def _ask_period(self) -> float:
        operator, declared_s = self.bench.operator, self.period_s
        text = tr(
            'In the mode "{mode}" with the load "{load}", does the equipment run evenly, with no thermostat, '
            "power step or programme that takes longer than {declared} to repeat?",
            mode=self._operation.mode,
            load=self._operation.load,
            declared=show(declared_s, "s"),
        )
        if operator.agrees("even", text, period_s=declared_s):
            return declared_s
        told_s = operator.read("period", tr("How long does its slowest cycle take?"), "s")
        if not 0 < told_s <= 3600:
            raise InvalidMeasurement(
                tr("a cycle of {told_s:g} s cannot be waited for; give each of its states a mode", told_s=told_s)
            )
        self._record.show("period", told_s, "s", origin="entered")
        return max(declared_s, _SLOWER * told_s)

    def run(self, operation: Operation) -> None:
        self._operation = operation
        # An oven has its own question, after every run.
        if operation not in self._periods_s and not self._oven:
            self._periods_s[operation] = self._ask_period()
        cold = self.bench.clock.now() - self._heat.warm_s > _COOLS_S
        if self._oven and self._heat.heated_s + _START_S > self._water_s:
            self.stop()
            self._change_water()
        self._count()
        self._device.transmit(mode=operation.mode, load=operation.load)
        if not self._oven and not self.dut.is_a("induction-cooker"):
            return
        left_s = _WARM_UP_S if cold else _START_S
        while left_s > 0:
            step_s = min(left_s, self._water_s / 2)
            self._allow(step_s)
            self.bench.wait(tr("Warming up"), step_s)
            left_s -= step_s
        self._heat.warm_s = self.bench.clock.now()
        self.allow_move()

    @contextmanager
    def step(self, seconds: float) -> Iterator[None]:
        """One measurement. An oven gets fresh water if it would boil within it, or in a move after it (別添 六4)."""
        self._allow(seconds + _reading_s(self.bench.file))
        yield
        self.allow_move()

    def allow_move(self) -> None:
        """After a move or a question that no measurement follows."""
        self._allow(_moving_s(self.bench.file))

    def _allow(self, seconds: float) -> None:
        self._count()
        if not self._oven or self._device.mode is None:
            return
        # Water that is fresh already cannot be made fresher.
        if self._heat.heated_s + seconds > self._water_s and self._heat.heated_s > 2 * _START_S:
            with self.off():
                self._change_water()

    @contextmanager
    def off(self) -> Iterator[None]:
        """Stopped for a while. After an error it stays so."""
        mode = self._device.mode
        self.stop()
        yield
        self._count()
        if mode:
            self._device.act(*mode)
            self.bench.wait(tr("Starting"), _START_S)

    def stop(self) -> None:
        self._count()
        self._device.idle()

    def finish(self) -> None:
        """An oven is not left heating between two cases."""
        if self._device.mode and self.dut.is_a("induction-cooker"):
            self._heat.warm_s = self.bench.clock.now()
        if self._oven:
            self.stop()
            self._confirm(
                "steady", tr("The oven is off. Was there no intermittent operation and no boiling while it last ran?")
            )
            self._heat.warm_s = self.bench.clock.now()

    def abandon(self) -> None:
        """After a case that may have ended early."""
        if self._oven and self._device.mode:
            self._heat.heated_s = math.inf
            self._device.idle()

    def _count(self) -> None:
        now_s = self.bench.clock.now()
        if self._device.mode:
            self._heat.heated_s += now_s - self._heat.counted_s
        self._heat.counted_s = now_s

    def _change_water(self) -> None:
        question = tr(
            "The oven is off. Put in {water_litres:g} l of fresh tap water at 20 ± 5 °C. "
            "Is that done, and was there no "
            "intermittent operation and no boiling while it last ran?",
            water_litres=self.dut.water_litres,
        )
        self._confirm("water", question)
        self._heat.heated_s = 0.0

    def _confirm(self, topic: str, question: str) -> None:
        """別添 六3 and 4."""
        if not self.bench.operator.agrees(topic, question):
            self._heat.heated_s, self._heat.warm_s = math.inf, -math.inf
            raise InvalidMeasurement(
                tr("the oven did not run steadily at full power; let it cool, and repeat with --resume (別添 六3)")
            )
