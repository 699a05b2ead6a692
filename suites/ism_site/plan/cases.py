"""The cases for a declared site and its equipment. What is not declared is not validated, and the record says so."""

from collections.abc import Iterable

from pytest_radiocert.api.planning import Case, Plan, Route
from pytest_radiocert.api.recording import tr

from ..declaration import Facility
from ..steps.evidence import Subject
from ..steps.network_rig import NETWORK_ANALYZER
from .characteristics import is_measured
from .declared_equipment import Equipment
from .notes import notes
from .receiver_cases import plan_receiver
from .scope import add_declared
from .surveys import Placement, Survey

#: For each list of equipment, its clause, and its tests with the keys that each may measure.
_EQUIPMENT: dict[str, tuple[str, dict[str, tuple[str, ...]]]] = {
    "amn": ("第三 二", {"impedance": ("impedance",), "isolation": ("isolation",), "voltage_drop": ()}),
    "voltage_probe": ("第三 三", {"": ()}),
    "capacitive_probe": ("第三 四", {"": ()}),
    "artificial_hand": ("第三 五", {"": ()}),
    "aan": (
        "第三 六",
        {
            "impedance": ("impedance",),
            "conversion_loss": ("conversion_loss",),
            "division_factor": ("division_factor",),
            "in_use": (),
        },
    ),
    "cmad": ("第三 七", {"": ("s11", "s21")}),
    "antenna": ("第三 八", {"": ()}),
    "current_probe": ("第三 九", {"": ()}),
}
_SURVEYS = {
    "insertion_loss": ("test_insertion_loss", "[[site.insertion_loss]]", "第四 一2"),
    "attenuation": ("test_site_attenuation", tr("[[site.attenuation]] over a ground plane"), "第四 二2"),
    "free_space": ("test_free_space_attenuation", tr("[[site.attenuation]] in a fully anechoic room"), "第四 三1"),
    "vswr": ("test_site_vswr", "[[site.vswr]]", "第四 四1"),
}


def make_plan(dut: Facility) -> Plan:
    plan = Plan(notes=notes(dut))
    plan_receiver(plan, dut.receiver)
    for key, (clause, tests) in _EQUIPMENT.items():
        for test, keys in tests.items():
            cases = [_piece(key, number, one, keys) for number, one in enumerate(getattr(dut, key), 1)]
            add_declared(plan, f"test_{key}_{test}".rstrip("_"), cases, f"[[{key}]]", clause)
    _site(plan, dut)
    _hold_distance(plan, dut)
    return plan


def _piece(key: str, number: int, piece: Equipment, keys: Iterable[str]) -> Case:
    on_bench = any(is_measured(getattr(piece, name)) for name in keys)
    return Case(
        id=str(number),
        params={"subject": Subject(f"{key}[{number}]", piece, piece), key: piece},
        conditions={"equipment": piece.name},
        setup={"equipment": f"{key} {number}"} if on_bench else {},
        instruments=(NETWORK_ANALYZER, "operator") if on_bench else (),
    )


def _site(plan: Plan, dut: Facility) -> None:
    surveys, site = dut.surveys, dut.site
    on_floor = sorted({one.distance_m for one in surveys if one.kind in ("insertion_loss", "attenuation")})
    layout = Case(params={"subject": Subject("site.layout", site and site.layout)})
    at = [Case(id=f"{m:g}m", params={"distance_m": m}, conditions={"distance_m": m}) for m in on_floor]
    add_declared(
        plan, "test_layout", [layout + case for case in at], tr("measurement over a ground plane"), "第四 一1, 二1"
    )
    referred = [_pair(one, number) for number, one in enumerate(surveys, 1) if one.reference]
    add_declared(plan, "test_reference_site", referred, tr("`reference` table"), "第一 十二")
    for kind, (test, table, clause) in _SURVEYS.items():
        alike = [one for one in surveys if one.kind == kind]
        pairs = [_pair(one, number if len(alike) > 1 else 0) for number, one in enumerate(alike, 1)]
        cases = [
            pair + _placed(one, placement)
            for one, pair in zip(alike, pairs, strict=True)
            for placement in one.placements
        ]
        add_declared(plan, test, cases, table, clause)
    sources = [_pair(one, number) for number, one in enumerate((s for s in surveys if s.kind == "vswr"), 1)]
    add_declared(plan, "test_site_vswr_antenna", sources, "[[site.vswr]]", "第四 四1")


def _hold_distance(plan: Plan, dut: Facility) -> None:
    """A site is valid only at the distances at which it was surveyed.

    The survey from 30 MHz to 1 GHz must be made at the declared distance. The others are often made nearer, and the
    record then says so.
    """
    if dut.site is None:
        return
    fields = {one.distance_m for one in dut.surveys if one.kind in ("attenuation", "free_space")}
    loops = {one.distance_m for one in dut.surveys if one.kind == "insertion_loss"}
    found, declared_m = fields or loops, dut.site.distance
    if found and declared_m not in found:
        surveyed = ", ".join(f"{metres:g} m" for metres in sorted(found))
        plan.contradictions["site.distance"] = tr(
            "It is {declared_m:g} m, but the site is surveyed only at {surveyed}.",
            declared_m=declared_m,
            surveyed=surveyed,
        )
    elif loops and declared_m not in loops:
        plan.notes.append(tr("Up to 30 MHz the site is not validated at {declared_m:g} m.", declared_m=declared_m))
    if (horns := {one.distance_m for one in dut.surveys if one.kind == "vswr"}) and declared_m not in horns:
        plan.notes.append(tr("From 1 GHz the site is not validated at {declared_m:g} m.", declared_m=declared_m))


def _pair(survey: Survey, number: int) -> Case:
    return Case(
        id=f"pair{number}" if number else "",
        params={"subject": Subject(survey.key, survey.pair, survey.pair), "survey": survey},
        conditions={"antennas": " → ".join(survey.names.values()), "distance_m": survey.distance_m},
    )


def _placed(survey: Survey, placement: Placement) -> Case:
    conditions: dict[str, str | float] = {
        "position": " ".join(filter(None, (placement.position, placement.level))),
        "polarization": placement.polarization,
        **({"transmit_height_m": placement.height_m} if placement.height_m else {}),
    }
    case = Case(id=placement.name, params={"placement": placement}, conditions=conditions)
    if survey.pair.readings:
        return case
    case += Case(
        setup={"antennas": survey.key, "placement": placement.name},
        instruments=("operator", *(["mast"] if survey.kind == "attenuation" else [])),
    )
    if survey.site.instrument != "generator":
        return case + Case(instruments=(NETWORK_ANALYZER,))
    span = float(survey.hz[0]), float(survey.hz[-1])
    # V_DIRECT puts the generator's whole level on the receiver's cable.
    direct_dbm = survey.site.level - survey.attenuator_db
    routes = Route("generator_to_input", *span), Route("output_to_receiver", *span, direct_dbm)
    return case + Case(routes=routes, instruments=("generator", "receiver"))
