"""Running the equipment, with the warm-up and the water changes that an oven needs (別添 六)."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from pytest_radiocert.bench.bench import Bench
from pytest_radiocert.bench.waiting import wait
from pytest_radiocert.errors import InvalidMeasurement

from .declaration import Ism
from .loads import Operation

#: 別添 六2 for an oven, and 施行規則 別表第八号 第2 2(5) to (7) for a cooker.
WARM_UP_S = 300.0
#: After so long without running, it is warmed up again.
_COOLS_S = 900.0
#: 施行規則 別表第八号 第1 2(3) to (5).
_START_S = 10.0
#: Time enough for the turntable and the mast to go anywhere.
_MOVE_S = 60.0
#: What takes 1 l of water from 25 °C to 95 °C.
_WATER_J = 4186.0 * 70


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

    def __init__(self, dut: Ism, bench: Bench) -> None:
        self.dut, self.bench, self._device = dut, bench, bench.device
        self._heat: _Heat = bench.memory.setdefault("ism heat", _Heat())
        self._oven = dut.load_kind == "microwave-oven"
        self._water_s = _WATER_J / (dut.equipment.rf_output or 1) if self._oven else math.inf

    def run(self, operation: Operation) -> None:
        cold = self.bench.clock.now() - self._heat.warm_s > _COOLS_S
        if self._oven and self._heat.heated_s + _START_S > self._water_s:
            self._change_water()
        self._count()
        self._device.transmit(mode=operation.mode, load=operation.load)
        if not self._oven and not self.dut.is_a("induction-cooker"):
            return
        left_s = WARM_UP_S if cold else _START_S
        while left_s > 0:
            step_s = min(left_s, self._water_s / 2)
            self._allow(step_s)
            wait(self.bench.services, "Warming up", step_s)
            left_s -= step_s
        self._heat.warm_s = self.bench.clock.now()
        self._allow(_MOVE_S)

    @contextmanager
    def step(self, seconds: float) -> Iterator[None]:
        """One measurement. An oven gets fresh water if it would boil within it, or in a move after it (別添 六4)."""
        self._allow(seconds)
        yield
        self._allow(_MOVE_S)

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
        self._count()
        mode = self._device.mode
        self._device.idle()
        yield
        self._count()
        if mode:
            self._device.act(*mode)
            wait(self.bench.services, "Starting", _START_S)

    def finish(self) -> None:
        """An oven is not left heating between two cases."""
        self._count()
        if self._device.mode and self.dut.is_a("induction-cooker"):
            self._heat.warm_s = self.bench.clock.now()
        if self._oven:
            self._device.idle()
            self._confirm("steady", "Was there")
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
        self._confirm("water", "Put in 1 l of fresh tap water at 20 ± 5 °C. Is that done, and was there")
        self._heat.heated_s = 0.0

    def _confirm(self, topic: str, text: str) -> None:
        """別添 六3 and 4."""
        question = f"The oven is off. {text} no intermittent operation and no boiling while it last ran?"
        if not self.bench.operator.agrees(topic, question):
            self._heat.heated_s, self._heat.warm_s = math.inf, -math.inf
            raise InvalidMeasurement(
                "the oven did not run steadily at full power; let it cool, and repeat with --resume (別添 六3)"
            )
