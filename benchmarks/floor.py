"""The least bench time that a declaration can take. It follows from the plan, and looks at no run."""

import itertools
from typing import Any

from pytest_radiocert.job.load import Job
from pytest_radiocert.plan import OPERATOR, Case
from pytest_radiocert.sim.bench import OPERATOR_S
from pytest_radiocert.sim.scene.air import RUNNING_RATES
from pytest_radiocert.sim.scene.world import ROOM_C, ROOM_PERCENT

#: The widest filter of any analyser that has a driver.
WIDEST_RBW_HZ = 8e6
#: A turn of the table at 30° a second, and a mast's way from 1 m to 4 m at 0.5 m a second.
MOTION_S = {"turntable": 12.0, "mast": 6.0}
#: These items need no maximum, so nothing has to move for them.
STANDING = ("test_frequency", "test_occupied_bandwidth", "test_modulation_rate", "test_transmit_time")
#: Sweeps whose settings the method fixes, by suite and by the start of a test's name: how many, span, RBW and points.
PRESCRIBED = {
    ("ggf", "test_occupied_bandwidth"): (10, 20e6, 10e3, 0),  # 四 2
    ("ggf", "test_mask"): (10, 30e6, 10e3, 0),  # 七 2
    ("tdlte", "test_occupied_bandwidth"): (1, 0, 30e3, 400),  # chapter 4
    ("tdlte", "test_leakage"): (3, 0, 30e3, 400),  # chapters 8 and 9: the carrier, and a channel on either side
    ("tdlte", "test_intermodulation"): (3, 0, 30e3, 400),  # chapter 10
}
_MAINS_PERIOD_S = 0.02


def floor_s(job: Job) -> dict[str, float]:
    """By what the time is spent on."""
    cases, declared = job.plan.required(), job.declaration
    sittings = {(tuple(case.setup.items()), case.climate) for case in cases.values()}
    return {
        "measuring": sum(_measuring_s(job, key, case) for key, case in cases.items()),
        "climate": _climate_s(sittings),
        "operator": OPERATOR_S * _operator_steps(job),
        "power-up": len(sittings) * max(declared.test.warm_up, declared.control.boot_time),
    }


def _period_s(job: Job, key: str, case: Case) -> float:
    """The time in which the device does all that it does. It is 0 for a steady one."""
    if job.declaration.suite == "ism":
        return _MAINS_PERIOD_S
    if uplink := case.params.get("uplink"):
        return float(uplink.frame.period_s)
    radio = getattr(job.declaration, "radio", None)
    cycle = getattr(case.params.get("mode"), "burst", None) or getattr(radio, "test_burst", None)
    if key.startswith("test_secondary_emission"):
        cycle = getattr(radio, "receive_cycle", None)
    return cycle.period if cycle else 0.0


def _measuring_s(job: Job, key: str, case: Case) -> float:
    """A filter must stay on each frequency for a period of the device, and for its own rise time."""
    period_s = _period_s(job, key, case)
    watched = [route for route in case.routes if route.path.endswith(("_to_analyzer", "_to_receiver"))]
    span_hz = max((route.stop_hz - route.start_hz for route in watched if not route.optional), default=0.0)
    swept_s = max(1.0, span_hz / WIDEST_RBW_HZ) * max(period_s, 1 / WIDEST_RBW_HZ)
    for (suite, test), (count, span_hz, rbw_hz, points) in PRESCRIBED.items():
        if suite == job.declaration.suite and key.startswith(test):
            swept_s = count * max(span_hz / rbw_hz**2, points * period_s)
    moving_s = 0.0 if key.startswith(STANDING) else sum(MOTION_S.get(name, 0.0) for name in set(case.instruments))
    return max(swept_s, moving_s)


def _operator_steps(job: Job) -> int:
    """One for each cable that is moved by hand, and one for each set-up that a person makes or is asked about."""
    cases = job.plan.required().values()
    setups = {tuple(case.setup.items()) for case in cases if case.setup}
    used = {route.path for case in cases for route in case.routes if not route.optional}
    cables = sum(path.manual for name, path in job.bench.file.paths.items() if name in used)
    asking = {tuple(case.setup.items()) for case in cases if OPERATOR in case.instruments}
    return len(setups | asking) + cables


def _climate_s(sittings: set[Any]) -> float:
    """Each soak of each set-up once, with the ramps of the best order."""

    def ramp_s(start: tuple[float, float], end: tuple[float, float]) -> float:
        return max(abs(a - b) / rate for a, b, rate in zip(start, end, RUNNING_RATES, strict=True))

    room, total_s = (ROOM_C, ROOM_PERCENT), 0.0
    for setup in {setup for setup, _ in sittings}:
        soaks, tours = [climate for own, climate in sittings if own == setup and climate], []
        for order in itertools.permutations(soaks):
            stops = [room]
            for climate in order:
                stops += [(climate.celsius, climate.humidity_percent or ROOM_PERCENT), *[room] * climate.damp]
            tours.append(sum(itertools.starmap(ramp_s, itertools.pairwise(stops))))
        total_s += min(tours) + sum(climate.soak_s for climate in soaks)
    return total_s
