"""The cases that the method requires of one piece of equipment, and what they need of the bench."""

import math
from collections.abc import Iterator, Sequence

from pytest_radiocert.api.measuring import PortReceiver
from pytest_radiocert.api.planning import BenchFile, Case, Plan, Route
from pytest_radiocert.api.recording import joined, show, tr

from .. import limits
from ..declaration import Ism
from ..steps.equipment import water_problems
from ..steps.in_situ import legal_distance_m
from ..steps.places import HEIGHTS_M
from ..steps.verdicts import radio_clause
from .claims import contradictions
from .designated import TYPES
from .loads import load_clause, load_conditions, load_text, operations
from .sections import MainsPort, WiredPort

WIRED_HZ = (150e3, 30e6)
#: The horn is about level with the centre of radiation (第二 五2(5)) if it is within this.
_LEVEL_M = 0.25
_UNITS = {"current_probe": "dBµA", "large_loop": "dBµA", "loop": "dBµA/m", "antenna": "dBµV/m", "horn": "dBµV/m"}
_AT_A_SITE = ["mains_voltage", "wired_port_by_aan", "wired_port_by_probes", "magnetic_field", "loop_current"]
_AT_A_SITE += ["electric_field", "microwave_field"]


def unit_of(port: str) -> str:
    return next((unit for name, unit in _UNITS.items() if port.startswith(name)), "dBµV")


def loop_orientations(dut: Ism) -> tuple[str, ...]:
    """An upright loop faces the equipment (coaxial) or is edge-on to it (coplanar)."""
    return ("coaxial", "coplanar", *(["horizontal"] if dut.radiated.horizontal_loop else []))


def make_plan(dut: Ism) -> Plan:
    plan = Plan(notes=list(_notes(dut)), contradictions=dict(contradictions(dut)))
    if dut.type not in (None, "oven", "cooker", "ultrasonic"):
        plan.deviations.append(
            tr(
                "{clause} has its measuring method in a notice of its own. Its limits are measured here by the "
                "general method instead.",
                clause=limits.clause(dut),
            )
        )
    varying = {"mode": len(dut.equipment.modes) > 1, "load": len(load_conditions(dut)) > 1}
    plan.actions["transmit"] = {name for name, varies in varying.items() if varies}
    if dut.in_situ:
        _in_situ(plan, dut)
    else:
        _conducted(plan, dut)
        _radiated(plan, dut)
    # An arrangement's own checklist sorts before the cases that add to its set-up.
    arrangements = dict.fromkeys(case.setup["arrangement"] for case in plan.required().values())
    plan.add(
        "test_setup",
        [Case(id=a, params={"arrangement": a}, conditions={"arrangement": a}) + _in(a) for a in arrangements],
    )
    return plan


def _in(arrangement: str) -> Case:
    return Case(setup={"arrangement": arrangement}).by_operator(tr("to arrange the equipment and answer the checklist"))


def _through(port: str, hz: tuple[float, float], **params: object) -> Case:
    return Case(params=params, routes=(Route(f"{port}_to_receiver", *hz),))


def _named(key: str, value: str, by_hand: bool = False) -> Case:
    """One value of an axis. With `by_hand` the operator sets it up."""
    return Case(
        id=value,
        params={} if key == "transducer" else {key: value},
        conditions={key: value},
        setup={key: value} if by_hand else {},
    )


def _parts(dut: Ism, kind: str, within_hz: tuple[float, float] | None = None) -> list[Case]:
    """One case for each transducer that shares a field's range."""
    parts, split = dut.parts(kind, within_hz), any(part.kind == kind for part in dut.sub_range)
    return [
        (_named("transducer", part.transducer, by_hand=True) if split else Case())
        + _through(part.transducer, part.range, part=part)
        for part in parts
    ]


def _conducted(plan: Plan, dut: Ism) -> None:
    mains, hz = dut.mains or (), limits.mains(dut)[0].range_hz
    for port in mains:
        for line in port.lines:
            transducer = "voltage_probe" if port.voltage_probe else f"amn_{line.lower()}"
            case = _named("mains_port", port.name, by_hand=True) if len(mains) > 1 else Case()
            case += _named("line", line, by_hand=port.voltage_probe) + _through(transducer, hz, transducer=transducer)
            plan.add("test_mains_voltage", [_in("mains") + case], operations(dut))
    if not mains:
        plan.excuse("test_mains_voltage", tr("the equipment has no AC mains port"), "第二 一")
    for wired in dut.wired or ():
        case = _in("wired") + _named("wired_port", wired.name, by_hand=True)
        if wired.by_probes:
            case += _through("capacitive_probe", WIRED_HZ) + _through("current_probe", WIRED_HZ)
            plan.add("test_wired_port_by_probes", [case], operations(dut))
        else:
            case += _through(wired.aan, WIRED_HZ, transducer=wired.aan)
            plan.add("test_wired_port_by_aan", [case], operations(dut))
    for test, reason in (
        ("test_wired_port_by_aan", tr("the equipment has no wired network port that is measured with an AAN")),
        ("test_wired_port_by_probes", tr("the equipment has no wired network port that is measured with probes")),
    ):
        if test not in plan.cases:
            plan.excuse(test, reason if dut.wired else tr("the equipment has no wired network port"), "第二 二1")


def _radiated(plan: Plan, dut: Ism) -> None:
    for test in ("test_in_situ_magnetic", "test_in_situ_electric"):
        plan.excuse(test, tr("the equipment is tested at a test site"), limits.clause(dut))
    turned = [_named("direction", name, by_hand=True) for name in dut.radiated.directions]
    turned = turned or [Case(instruments=("turntable",))]
    if dut.in_large_loop:
        hz = limits.loop_current(dut, "vertical").range_hz
        loops = [_named("axis", axis) + _through(f"large_loop_{axis}", hz) for axis in "xyz"]
        plan.add("test_loop_current", [_in("magnetic")], loops, operations(dut))
        plan.excuse("test_magnetic_field", tr("the loop current is measured instead"), limits.clause(dut, of_type=4))
    else:
        loops = [_named("loop", name, by_hand=True) for name in loop_orientations(dut)]
        plan.add("test_magnetic_field", [_at(dut, "magnetic")], _parts(dut, "loop"), turned, loops, operations(dut))
        plan.excuse(
            "test_loop_current",
            tr("it is for lamps, and induction cookers under 1.6 m"),
            "施行規則 第46条の7第1項第2号(4)",
        )
    case = _at(dut, "electric") + Case(instruments=("mast",))
    plan.add(
        "test_electric_field",
        [case],
        _parts(dut, "antenna"),
        turned,
        [_named("polarization", p) for p in ("vertical", "horizontal")],
        operations(dut),
    )
    if dut.above_1_ghz:
        case = _at(dut, "microwave") + Case(instruments=("turntable", "mast"))
        plan.add("test_microwave_field", [case], _parts(dut, "horn"), operations(dut))
    else:
        plan.excuse(
            "test_microwave_field",
            tr("the law has no limit above 1 GHz for this equipment"),
            limits.clause(dut),
            claim="equipment.frequency",
        )


def _at(dut: Ism, arrangement: str) -> Case:
    metres = dut.distance_m(arrangement)
    return _in(arrangement) + Case(conditions={"distance_m": metres}, setup={"distance": f"{metres:g} m"})


def _in_situ(plan: Plan, dut: Ism) -> None:
    for name in _AT_A_SITE:
        plan.excuse(f"test_{name}", tr("in situ the law limits only the fields up to 1 GHz"), limits.clause(dut))
    start_hz, stop_hz = limits.magnetic(dut).range_hz
    ranges = {"": (start_hz, stop_hz)}
    if legal_distance_m(dut, start_hz) != legal_distance_m(dut, stop_hz):
        ranges = {"to1MHz": (start_hz, 1e6), "from1MHz": (1e6, stop_hz)}
    parts = [Case(id=name) + part for name, hz in ranges.items() for part in _parts(dut, "loop", hz)]
    plan.add("test_in_situ_magnetic", [_in("in-situ-magnetic")], parts, operations(dut))
    plan.add("test_in_situ_electric", [_in("in-situ-electric")], _parts(dut, "antenna"), operations(dut))


def _notes(dut: Ism) -> Iterator[str]:
    yield (
        tr(
            "The limits are those of {clause} before the amendment that goes with this draft method. "
            "The ISM bands of 平成27年総務省告示第207号 have no limit.",
            clause=limits.clause(dut),
        )
    )
    yield tr("Load: {load} ({clause}).", load=load_text(dut), clause=load_clause(dut))
    if dut.type:
        yield tr(
            "These conditions of {clause} are not tested: {untested}.",
            clause=limits.clause(dut),
            untested=joined(TYPES[dut.type].untested),
        )
    if dut.medical and not dut.equipment.medical:
        yield tr("With a therapy load it is medical equipment, and has the limits for that.")
    if stand_ins := [
        line.key for line in limits.every_limit(dut) if line.status != "law" and line.key not in dut.limits
    ]:
        yield tr(
            "Japanese law has no limit for {stand_ins}. Any figure used is a stand-in from CISPR.",
            stand_ins=", ".join(stand_ins),
        )
    for low_hz, high_hz in dut.equipment.radio_bands:
        yield (
            tr(
                "The equipment's radio occupies {low} to {high}. A reading over the limit there is listed, but "
                "not judged, if the operator traces it to the radio ({clause}).",
                low=show(low_hz, "Hz", 7),
                high=show(high_hz, "Hz", 7),
                clause=radio_clause(dut),
            )
        )
    ports: list[MainsPort | WiredPort] = [*(dut.mains or ()), *(dut.wired or ())]
    for port in ports if dut.in_situ is None else ():
        if port.reason:
            yield tr("The port {name} is measured by probe: {reason}", name=port.name, reason=port.reason)
    if dut.in_situ and dut.in_situ.distance:
        yield tr(
            "Measured at {distance:g} m and converted to the legal distance: {reason}",
            distance=dut.in_situ.distance,
            reason=dut.in_situ.reason,
        )
    if dut.in_situ is None and (added_db := limits.to_10_m_db(dut)):
        yield tr(
            "From 30 MHz to 1 GHz, {added_db:+g} dB is added to the readings at {distance:g} m.",
            added_db=added_db,
            distance=dut.radiated.distance,
        )
    if dut.above_1_ghz and dut.item == 3:
        yield tr("Above 1 GHz the law has a peak limit alone for this equipment, so no weighted measurement is made.")


def check_bench(dut: Ism, bench: BenchFile, cases: Sequence[Case]) -> Iterator[str]:
    yield from water_problems(dut, bench)
    routes = sorted({route for case in cases for route in case.routes}, key=lambda route: route.path)
    yield from dict.fromkeys(PortReceiver.problems(bench, [(route, unit_of(route.path)) for route in routes]))
    # Elsewhere a path with neither key is a plain cable. Here each ends in a transducer.
    for name in dict.fromkeys(route.path for route in routes):
        if (path := bench.paths.get(name)) and path.factor is None and path.unit is None and unit_of(name) == "dBµV":
            yield tr(
                'paths.{name} has no `factor`; give the transducer\'s factor, with unit = "{dbuv}"',
                name=name,
                dbuv="dBµV",
            )
    ports = {route.path.partition("_to_")[0].partition("_")[0] for route in routes}
    if dut.in_situ or not ports & {"loop", "antenna", "horn"}:
        return
    if (site := bench.site) is None:
        yield tr("the bench file has no [site]")
        return
    if ports & {"antenna", "horn"} and site.kind != dut.radiated.site:
        yield tr(
            'site.kind is "{kind}", but the declaration\'s radiated.site is "{site}"',
            kind=site.kind,
            site=dut.radiated.site,
        )
    centre_m = dut.radiating_heights_m[1]
    if (
        "horn" in ports
        and dut.equipment.radiating_height
        and not site.heights[0] - _LEVEL_M <= centre_m <= site.heights[1] + _LEVEL_M
    ):
        yield tr("site.heights must reach equipment.radiating_height, {centre_m:g} m (第二 五2(5))", centre_m=centre_m)
    if "antenna" in ports:
        if not math.isclose(site.distance, dut.radiated.distance):
            yield tr(
                "site.distance is {distance:g} m, but radiated.distance is {declared:g} m",
                distance=site.distance,
                declared=dut.radiated.distance,
            )
        low_m, high_m = HEIGHTS_M if site.has_floor else (site.table_height, site.table_height)
        if site.heights[0] > low_m or site.heights[1] < high_m:
            yield tr(
                "site.heights must reach from {low_m:g} m to {high_m:g} m (第二 四2(4), (5))",
                low_m=low_m,
                high_m=high_m,
            )
