"""The temperature and humidity test's soaks (温湿度試験)."""

from functools import partial
from typing import cast

from ..bench.bench import Bench
from ..bench.in_force import UNKNOWN
from ..bench.waiting import wait
from ..errors import BenchError, InvalidMeasurement
from ..instruments.operator import YES
from ..instruments.roles import Chamber
from ..messages import tr
from ..plan import ROOM_C, ROOM_PERCENT, Climate
from ..units import plain

#: A soak starts once the chamber is this near its set point, and is void if it strays twice as far.
_NEAR_C, _NEAR_PERCENT = 1.0, 3.0
_RAMP_LIMIT_S, _POLL_S = 4 * 3600.0, 30.0
_USUAL_C_PER_S = 2 / 60


def hold_climate(bench: Bench, climate: Climate | None) -> None:
    """Soak the device, unless it has been soaked and the chamber still holds. None is room conditions."""
    if climate and not climate.damp and _may_be_wet(bench):
        hold_climate(bench, None)
    in_force = bench.in_force.climate
    if climate is None and (in_force is None or not bench.has_reached("chamber")):
        return
    # To find room conditions in it, a chamber need not be fit for a climate test.
    chamber = bench.instrument("chamber", Chamber) if climate else cast("Chamber", bench.touch("chamber"))
    if climate is not None and in_force == climate and (climate.damp or _near(chamber.read(), climate, 2)):
        return
    # Whatever cuts the next steps short, the soak starts again.
    bench.in_force.climate = UNKNOWN
    if climate is None:
        celsius, percent = chamber.read()
        damp = percent is not None and percent > ROOM_PERCENT[1]
        bench.in_force.wet = damp or _may_be_wet(bench)
        if damp or not ROOM_C[0] <= celsius <= ROOM_C[1]:
            bench.device.power_off()
            _return_to_room(bench, chamber)
            # The air is back sooner than the device is.
            wait(bench.services, tr("Settling at room temperature"), 3600)
        if _may_be_wet(bench):
            _until_dry(bench)
        chamber.standby()
    else:
        bench.device.power_off()
        _soak(bench, chamber, climate)
    bench.in_force.climate = climate


def check_climate(bench: Bench, climate: Climate, during: str) -> None:
    chamber = bench.instrument("chamber", Chamber)
    if not _near(chamber.read(), climate, 2):
        bench.in_force.climate = UNKNOWN
        raise BenchError(
            tr(
                "the chamber left its set point during {during}: it reads {reading}",
                during=during,
                reading=_reading(chamber),
            )
        )


def _soak(bench: Bench, chamber: Chamber, climate: Climate) -> None:
    watch = partial(check_climate, bench, climate, tr("the soak"))
    _reach(bench, chamber, climate)
    label = tr("Soaking at {celsius:g} °C", celsius=climate.celsius) + (
        f", {climate.humidity_percent:g} %" if climate.damp else ""
    )
    # A person is asked for the reading only at the end.
    wait(bench.services, label, climate.soak_s, None if chamber.manual else watch)
    watch()
    celsius, percent = chamber.read()
    bench.report("soak", climate=climate.name, temperature_c=celsius, humidity_percent=percent, soak_s=climate.soak_s)
    if climate.damp:
        bench.in_force.wet = True
        _return_to_room(bench, chamber)
        _until_dry(bench)


def _may_be_wet(bench: Bench) -> bool:
    """From damp air until the operator finds no condensation, also across sessions. The air dries sooner."""
    if bench.in_force.wet is None:
        wet = False
        for event in bench.earlier_events:
            if event.get("topic") == "condensation":
                wet = plain(event["answer"]).lower() not in YES
            elif event.get("kind") == "soak" and event["climate"] == "damp":
                wet = True
        bench.in_force.wet = wet
    return bench.in_force.wet


def _until_dry(bench: Bench) -> None:
    for _ in range(6):
        if bench.operator.agrees("condensation", tr("Is the device free of condensation (結露なし)?")):
            bench.in_force.wet = False
            return
        wait(bench.services, tr("Drying"), 600)
    raise InvalidMeasurement(tr("the device is still wet, so it was not powered"))


def _return_to_room(bench: Bench, chamber: Chamber) -> None:
    environment = bench.declaration.environment
    low_c, high_c = environment.temperature or ROOM_C
    low_percent, high_percent = environment.humidity or ROOM_PERCENT
    # A chamber without humidity control cannot have made the air damp.
    percent = None if chamber.read()[1] is None else min(max(60.0, low_percent), high_percent)
    _reach(bench, chamber, Climate("room", min(max(23.0, low_c), high_c), percent, 0))


def _reach(bench: Bench, chamber: Chamber, climate: Climate) -> None:
    (start_c, start_percent), percent = chamber.read(), climate.humidity_percent
    if percent is not None and start_percent is None:
        if climate.damp:
            raise BenchError(tr("the humidity test needs a chamber with humidity control"))
        bench.report(
            "notice",
            text=tr("the chamber has no humidity control, so the {percent:g} % were not held", percent=percent),
        )
        percent = None
    chamber.hold(climate.celsius, percent)
    usual_s = abs(climate.celsius - start_c) / _USUAL_C_PER_S
    label = tr("Heading for {celsius:g} °C, at a usual 2 °C a minute", celsius=climate.celsius)
    with bench.operator.progress(label, 0 if chamber.manual else usual_s) as done:

        def arrived() -> bool:
            reading = chamber.read()
            done(max(0.0, usual_s - abs(climate.celsius - reading[0]) / _USUAL_C_PER_S))
            return _near(reading, climate, 1)

        bench.clock.wait_for(
            arrived,
            _RAMP_LIMIT_S,
            _POLL_S,
            lambda: tr(
                "the chamber did not reach {celsius:g} °C in 4 hours: it reads {reading}",
                celsius=climate.celsius,
                reading=_reading(chamber),
            ),
        )


def _near(reading: tuple[float, float | None], climate: Climate, slack: float) -> bool:
    celsius, percent = reading
    wanted = climate.humidity_percent
    humid_enough = wanted is None or percent is None or abs(percent - wanted) <= slack * _NEAR_PERCENT
    return abs(celsius - climate.celsius) <= slack * _NEAR_C and humid_enough


def _reading(chamber: Chamber) -> str:
    celsius, percent = chamber.read()
    return f"{celsius:g} °C" + ("" if percent is None else f", {percent:g} %")
