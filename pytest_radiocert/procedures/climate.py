"""The temperature and humidity test's soaks (温湿度試験)."""

from ..bench.bench import Bench
from ..bench.waiting import wait
from ..errors import BenchError, InvalidMeasurement
from ..instruments.roles import Chamber
from ..plan import ROOM_C, ROOM_PERCENT, Climate

#: A soak starts once the chamber is this near its set point, and is void if it strays twice as far.
_NEAR_C, _NEAR_PERCENT = 1.0, 3.0
_RAMP_LIMIT_S, _POLL_S = 4 * 3600.0, 30.0
_UNKNOWN = "unknown"


def hold_climate(bench: Bench, climate: Climate | None) -> None:
    """Soak the device, unless it has been soaked and the chamber still holds. None is room conditions."""
    in_force = bench.memory.get("climate", _UNKNOWN)
    if climate is None and (in_force is None or "chamber" not in bench.identities):
        return
    chamber = bench.instrument("chamber", Chamber)
    if climate is not None and in_force == climate and (climate.damp or _near(chamber, climate, 2)):
        return
    # Whatever cuts the next steps short, the soak starts again.
    bench.memory["climate"] = _UNKNOWN
    if climate is None:
        if not _at_room(chamber):
            bench.device.power_off()
            _return_to_room(bench, chamber)
            # The air is back sooner than the device is.
            wait(bench.services, "Settling at room temperature", 3600)
        chamber.standby()
    else:
        bench.device.power_off()
        _soak(bench, chamber, climate)
    bench.memory["climate"] = climate


def _soak(bench: Bench, chamber: Chamber, climate: Climate) -> None:
    def watch() -> None:
        if not _near(chamber, climate, 2):
            raise BenchError(f"the chamber left its set point during the soak: it reads {_reading(chamber)}")

    _reach(bench, chamber, climate)
    label = f"Soaking at {climate.celsius:g} °C" + (f", {climate.humidity_percent:g} %" if climate.damp else "")
    # A person is asked for the reading only at the end.
    wait(bench.services, label, climate.soak_s, None if chamber.manual else watch)
    watch()
    celsius, percent = chamber.read()
    bench.report("soak", climate=climate.name, temperature_c=celsius, humidity_percent=percent, soak_s=climate.soak_s)
    if climate.damp:
        _return_to_room(bench, chamber)
        for _ in range(6):
            if bench.operator.agrees("condensation", "Is the device free of condensation (結露なし)?"):
                return
            wait(bench.services, "Drying", 600)
        raise InvalidMeasurement("the device is still wet, so it was not powered")


def _return_to_room(bench: Bench, chamber: Chamber) -> None:
    environment = bench.declaration.environment
    low_c, high_c = environment.temperature or ROOM_C
    low_percent, high_percent = environment.humidity or ROOM_PERCENT
    # A chamber without humidity control cannot have made the air damp.
    percent = None if chamber.read()[1] is None else min(max(60.0, low_percent), high_percent)
    _reach(bench, chamber, Climate("room", min(max(23.0, low_c), high_c), percent, 0))


def _reach(bench: Bench, chamber: Chamber, climate: Climate) -> None:
    percent = climate.humidity_percent
    if percent is not None and chamber.read()[1] is None:
        if climate.damp:
            raise BenchError("the humidity test needs a chamber with humidity control")
        percent = None
    chamber.hold(climate.celsius, percent)
    bench.operator.tell(f"The chamber is heading for {climate.celsius:g} °C.")
    bench.clock.wait_for(
        lambda: _near(chamber, climate, 1),
        _RAMP_LIMIT_S,
        _POLL_S,
        lambda: f"the chamber did not reach {climate.celsius:g} °C in 4 hours: it reads {_reading(chamber)}",
    )


def _near(chamber: Chamber, climate: Climate, slack: float) -> bool:
    celsius, percent = chamber.read()
    wanted = climate.humidity_percent
    humid_enough = wanted is None or percent is None or abs(percent - wanted) <= slack * _NEAR_PERCENT
    return abs(celsius - climate.celsius) <= slack * _NEAR_C and humid_enough


def _at_room(chamber: Chamber) -> bool:
    celsius, percent = chamber.read()
    return ROOM_C[0] <= celsius <= ROOM_C[1] and (percent is None or percent <= ROOM_PERCENT[1])


def _reading(chamber: Chamber) -> str:
    celsius, percent = chamber.read()
    return f"{celsius:g} °C" + ("" if percent is None else f", {percent:g} %")
