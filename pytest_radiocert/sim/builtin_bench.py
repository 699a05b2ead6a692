"""The built-in bench: whatever a plan needs, with ordinary losses and the first driver of each role."""

from collections.abc import Mapping
from typing import Any

from ..bench.feeds import comb
from ..bench.paths import ends
from ..config.bench import SIMULATED
from ..instruments.base import role_of
from ..plan import Plan, Route
from .scene.world import ROOM_C, ROOM_PERCENT

_DRIVERS = {
    "analyzer": "keysight-x",
    "receiver": "rs-esr",
    "generator": "keysight-mxg",
    "power_meter": "keysight-epm",
    "supply": "kikusui-pmx",
    "switch": "scpi-switch",
    "chamber": "espec",
    "turntable": "innco-co3000-turntable",
    "mast": "innco-co3000-mast",
}
_AC_SOURCE = {"driver": "kikusui-pcr", "range": "310 V"}
_SITE = {
    "kind": "semi-anechoic",
    "antennas": [{"name": "broadband", "gain": "6 dBi"}],
    "substitutes": [{"name": "dipole", "gain": "2.15 dBi"}],
}
#: More signals than this come from one generator, as a multi-carrier waveform.
_MOST_GENERATORS = 3
#: A minimum-loss pad between 50 and 75 Ω.
_CONVERTER_DB = 5.7


def builtin_bench(plan: Plan, extra: Mapping[str, Any], alternating: bool = False) -> dict[str, Any]:
    """The tables of a bench file. `extra` is the suite's addition, and replaces entries of the same name.

    An `alternating` supply is for a device that runs on AC.
    """
    cases = plan.required().values()
    names = {"switch", *(name for case in cases for name in case.instruments)}
    names |= {"supply"} if any(case.voltage_v for case in cases) else set()
    levels: dict[str, float] = {}
    for route in sorted({r for case in cases for r in case.routes if _wanted(r)}, key=lambda r: r.path):
        levels[route.path] = max(levels.get(route.path, -99.0), route.level_dbm or -99.0)
    waveforms = set()
    for feed in {feed for case in cases for feed in case.feeds}:
        together = comb(feed) if len(feed.tones) > _MOST_GENERATORS else None
        for number, tone in enumerate([together] if together else feed.tones, 1):
            levels["generator" + (f"_{number}" if number > 1 else "") + f"_to_{feed.port}"] = -99.0
            waveforms |= {tone.waveform} if tone.waveform else set()
    paths = {}
    for channel, (path, level_dbm) in enumerate(sorted(levels.items()), 101):
        names |= set(ends(path))
        # Enough to leave an instrument at most about 0 dBm, and little where there is only a weak signal.
        loss_db = 6 if path.startswith("generator") else max(2, 10 * -(-level_dbm // 10))
        converter = [f"{_CONVERTER_DB} dB"] if plan.impedance_ohm != 50 else []
        impedance = f"{plan.impedance_ohm:g} Ω"
        paths[path] = {"loss": [f"{loss_db:g} dB", *converter], "close": f"(@{channel})", "impedance": impedance}
    names |= set() if "receiver" in names else {"analyzer"}
    instruments: dict[str, dict[str, Any]] = {
        name: {"driver": _DRIVERS[role_of(name)]} for name in sorted(names) if role_of(name) in _DRIVERS
    }
    for name, entry in instruments.items():
        if role_of(name) == "generator":
            entry["waveforms"] = {waveform: f"WFM1:{waveform}" for waveform in sorted(waveforms)}
    if alternating and "supply" in instruments:
        instruments["supply"] = dict(_AC_SOURCE)
    radiated = {"antenna", "turntable", "mast"} & names or "site" in extra
    return {
        "name": "built-in simulated bench",
        "visa_library": SIMULATED,
        "room": {"temperature": f"{ROOM_C} °C", "humidity": f"{ROOM_PERCENT} %"},
        **extra,
        **({"site": {**_SITE, **extra.get("site", {})}} if radiated else {}),
        "instruments": {**instruments, **extra.get("instruments", {})},
        "paths": {**paths, **extra.get("paths", {})},
    }


def _wanted(route: Route) -> bool:
    """There are no stored conversion factors here, so a substitution needs its feeder."""
    return not route.optional or ends(route.path)[1] == "substitute"
