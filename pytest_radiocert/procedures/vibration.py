"""The vibration test (振動試験). The operator works the shaker, and the bench keeps the time."""

from dataclasses import dataclass
from functools import reduce
from itertools import product
from typing import Literal

from ..bench.bench import Bench
from ..bench.waiting import wait
from ..errors import InvalidMeasurement
from ..messages import joined, tr
from ..plan import Case
from .climate import hold_climate

AXES = (tr("up and down (上下)"), tr("left and right (左右)"), tr("back and forth (前後)"))


@dataclass(frozen=True)
class Vibration:
    """Each of `settings` is run for `each_s` along each axis. The methods leave the order free."""

    name: str
    settings: tuple[str, ...]
    each_s: float

    @property
    def statement(self) -> str:
        """For `Plan.notes`."""
        runs = reduce(lambda first, second: tr("{first}; then {second}", first=first, second=second), self.settings)
        return tr(
            "振動試験: {minutes:g} min along each of three axes, with the device off, of {runs}.",
            minutes=self.each_s / 60,
            runs=runs,
        )

    def axis(self) -> list[Case]:
        """The axis for a test that asks for the `shaken` fixture."""
        case = Case(params={"vibration": self}, conditions={"vibration": self.name})
        return [case.by_operator(tr("to mount the device on the shaker, and to run it"))]

    @staticmethod
    def named(name: Literal["swept", "random"]) -> "Vibration":
        """One of the two profiles that the methods have."""
        return {"swept": SWEPT, "random": RANDOM}[name]


SWEPT = Vibration(
    "swept",
    (
        tr(
            "3 mm peak to peak, swept from the shaker's lowest rate (300 /min or less) to 500 /min and back "
            "every 10 min"
        ),
        tr("1 mm peak to peak, swept from 500 /min to 1800 /min and back every 10 min"),
    ),
    15 * 60.0,
)
RANDOM = Vibration("random", (tr("random, 0.96 m²/s³ from 5 Hz to 20 Hz, then -3 dB/octave to 500 Hz"),), 30 * 60.0)


def vibrate(bench: Bench, profile: Vibration) -> None:
    """Shake the device, unless this record has seen it done to the end. It is left off, and back on the bench."""
    if bench.in_force.vibration == profile.name or _done_earlier(bench, profile):
        return
    hold_climate(bench, None)
    bench.device.power_off()
    # The device leaves the bench, so its set-up is asked for again.
    bench.in_force.setup = None
    off = tr("The device is off.") if bench.declaration.supply else tr("Switch the device off.")
    operator = bench.operator
    operator.instruct(
        "vibration", joined([off, tr("Fix it to the shaker as it is mounted in use.")], " "), step="mount"
    )
    runs = list(product(AXES, profile.settings))
    for number, (axis, setting) in enumerate(runs, 1):
        operator.instruct(
            "vibration",
            tr(
                "Run {number} of {count}. Start the shaker, {axis}: {setting}.",
                number=number,
                count=len(runs),
                axis=axis,
                setting=setting,
            ),
            step="start",
        )
        try:
            wait(
                bench.services, tr("Vibration, run {number} of {count}", number=number, count=len(runs)), profile.each_s
            )
        except BaseException:
            operator.tell(tr("Stop the shaker. The vibration test was cut short, and will start again."))
            raise
        if not operator.agrees("vibration", tr("Stop the shaker. Did it run as set for the whole time?"), step="stop"):
            raise InvalidMeasurement(
                tr(
                    "the shaker did not complete run {number} of {count}, {axis}",
                    number=number,
                    count=len(runs),
                    axis=axis,
                )
            )
    if bench.declaration.supply:
        back = tr("Put the device back on the bench, connected as before.")
    else:
        back = tr("Put the device back on the bench, connected as before, and switch it on.")
    operator.instruct("vibration", back, step="return")
    bench.report("vibration", profile=profile.name, runs=len(runs), each_s=profile.each_s)
    bench.in_force.vibration = profile.name


def _done_earlier(bench: Bench, profile: Vibration) -> bool:
    earlier = bench.earlier_events
    return any(event.get("kind") == "vibration" and event.get("profile") == profile.name for event in earlier)
