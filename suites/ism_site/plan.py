"""The cases for a declared site and its equipment. What is not declared is not validated, and the record says so."""

from collections.abc import Iterable, Sequence
from typing import Any

from pytest_radiocert.plan import OPERATOR, Case, Plan, Route
from pytest_radiocert.units import show

from .data import MEASURE, Data
from .declaration import Facility
from .evidence import NETWORK_ANALYZER, Subject
from .notes import notes
from .probing import PULSE_GENERATOR
from .receiver import Receiver
from .surveys import Placement, Survey
from .tables import BANDWIDTHS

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
_RECEIVER_TESTS = ("input_vswr", "sine_accuracy", "selectivity", "tuning", "rejection", "receiver_in_use")
_DETECTORS = {"quasi_peak": "2", "peak": "3", "average": "4", "apd": "5", "log_average": "6"}
_SURVEYS = {
    "insertion_loss": ("test_insertion_loss", "[[site.insertion_loss]]", "第四 一2"),
    "attenuation": ("test_site_attenuation", "[[site.attenuation]] over a ground plane", "第四 二2"),
    "free_space": ("test_free_space_attenuation", "[[site.attenuation]] in a fully anechoic room", "第四 三1"),
    "vswr": ("test_site_vswr", "[[site.vswr]]", "第四 四1"),
}


def make_plan(dut: Facility) -> Plan:
    plan = Plan(notes=notes(dut))
    _receiver(plan, dut.receiver)
    for key, (clause, tests) in _EQUIPMENT.items():
        for test, keys in tests.items():
            cases = [_unit(key, number, unit, keys) for number, unit in enumerate(getattr(dut, key), 1)]
            _add(plan, f"test_{key}_{test}".rstrip("_"), cases, f"[[{key}]]", clause)
    _site(plan, dut)
    return plan


def _add(plan: Plan, test: str, cases: Sequence[Case], table: str, clause: str) -> None:
    if cases:
        plan.add(test, cases)
    else:
        plan.excuse(test, f"not validated here, as the declaration has no {table}", clause)


def _measured(given: Any) -> bool:
    return given.to_measure if isinstance(given, Data) else bool(given == MEASURE)


def _unit(key: str, number: int, unit: Any, keys: Iterable[str]) -> Case:
    on_bench = any(_measured(getattr(unit, name)) for name in keys)
    return Case(
        id=str(number),
        params={"subject": Subject(f"{key}[{number}]", unit, unit), key: unit},
        conditions={"equipment": unit.name},
        setup={"equipment": f"{key} {number}"} if on_bench else {},
        instruments=(NETWORK_ANALYZER, OPERATOR) if on_bench else (),
    )


def _fed(given: Any, *hz: float) -> Case:
    """What it takes to feed the receiver these frequencies, if the value is to be measured."""
    routes = (Route("generator_to_receiver", min(hz), max(hz)),)
    return Case(routes=routes, instruments=("generator", "receiver")) if _measured(given) else Case()


def _receiver(plan: Plan, unit: Receiver | None) -> None:
    if unit is None:
        for test in _RECEIVER_TESTS:
            _add(plan, f"test_{test}", [], "[receiver]", "第三 一1")
    else:
        _common_conditions(plan, unit)
    for key, clause in _DETECTORS.items():
        table = getattr(unit, key, None)
        cases = [_of_receiver(unit, f"receiver.{key}", table)] if unit and table else []
        if key in ("quasi_peak", "average"):
            pulsed = [case + band for case in cases for band in _bands(unit, getattr(table, "pulses", None))]
            _add(plan, f"test_{key}_pulses", pulsed, f"[receiver.{key}]", f"第三 一{clause}")
        _add(
            plan, f"test_{key}", [case + Case(id="declared") for case in cases], f"[receiver.{key}]", f"第三 一{clause}"
        )


def _of_receiver(unit: Receiver, key: str = "receiver", table: Any = None) -> Case:
    params = {"subject": Subject(key, table or unit, unit), "unit": unit}
    return Case(params=params, conditions={"equipment": unit.name})


def _common_conditions(plan: Plan, unit: Receiver) -> None:
    base = [_of_receiver(unit)]
    # 1 GHz itself belongs to the lower range.
    parts = {False: unit.part_of(9e3, 1e9), True: unit.part_of(1e9 + 1, 18e9)}
    ranges = [
        Case(
            id="above1GHz" if high else "to1GHz",
            params={"high": high, "range_hz": part},
            conditions={"band": " – ".join(show(hz, "Hz") for hz in part)},
        )
        for high, part in parts.items()
        if part
    ]
    pads = [Case(id=f"{db}dB", params={"key": f"vswr_{db}db"}, conditions={"attenuation_db": db}) for db in (0, 10)]
    plan.add("test_input_vswr", base, ranges, pads)
    plan.add("test_sine_accuracy", base, [case + _fed(unit.sine_error, *case.params["range_hz"]) for case in ranges])
    masks = [_mask(unit, width_hz) for width_hz, (low, high, _) in BANDWIDTHS.items() if unit.part_of(low, high)]
    if masks:
        plan.add("test_selectivity", base, masks)
    else:
        plan.excuse("test_selectivity", "the method has no mask below 150 kHz", "第三 一1(3)")
    plan.add("test_tuning", base, [Case(id="all") + _fed(unit.tuning_error, *unit.frequency_range)])
    rejections = []
    for key, spurious in (("if_rejection", "intermediate"), ("image_rejection", "image")):
        hz = [hz for one in unit.conversions for hz in (one.tuned, getattr(one, spurious))] or [0]
        rejections.append(Case(id=spurious, params={"key": key, "spurious": spurious}) + _fed(getattr(unit, key), *hz))
    plan.add("test_rejection", base, rejections)
    plan.add("test_receiver_in_use", base, [Case(id="declared")])


def _mask(unit: Receiver, width_hz: float) -> Case:
    mask = next((mask for mask in unit.selectivity if mask.bandwidth == width_hz), None)
    case = Case(id=show(width_hz, "Hz").replace(" ", ""), params={"mask": mask}, conditions={"bandwidth_hz": width_hz})
    return case + _fed(mask.response, mask.center_hz - mask.reach_hz, mask.center_hz + mask.reach_hz) if mask else case


def _bands(unit: Receiver | None, pulses: Any) -> list[Case]:
    cases = []
    for band in unit.bands if unit else ():
        span = f"{band.name}: {show(band.start_hz, 'Hz')} – {show(band.stop_hz, 'Hz')}"
        case = Case(id=band.name, params={"band": band}, conditions={"band": span}) + _fed(pulses, band.hz)
        routes = (Route(f"{PULSE_GENERATOR}_to_receiver", band.hz, band.hz),)
        cases.append(case + Case(routes=routes, instruments=(PULSE_GENERATOR,)) if _measured(pulses) else case)
    return cases


def _site(plan: Plan, dut: Facility) -> None:
    surveys, site = dut.surveys, dut.site
    on_floor = sorted({one.distance_m for one in surveys if one.kind in ("insertion_loss", "attenuation")})
    layout = Case(params={"subject": Subject("site.layout", site and site.layout)})
    at = [Case(id=f"{m:g}m", params={"distance_m": m}, conditions={"distance_m": m}) for m in on_floor]
    _add(plan, "test_layout", [layout + case for case in at], "measurement over a ground plane", "第四 一1, 二1")
    referred = [_pair(one, number) for number, one in enumerate(surveys, 1) if one.reference]
    _add(plan, "test_reference_site", referred, "`reference` table", "第一 十二")
    for kind, (test, table, clause) in _SURVEYS.items():
        alike = [one for one in surveys if one.kind == kind]
        pairs = [_pair(one, number if len(alike) > 1 else 0) for number, one in enumerate(alike, 1)]
        cases = [
            pair + _placed(one, placement)
            for one, pair in zip(alike, pairs, strict=True)
            for placement in one.placements
        ]
        _add(plan, test, cases, table, clause)
    sources = [_pair(one, number) for number, one in enumerate((s for s in surveys if s.kind == "vswr"), 1)]
    _add(plan, "test_site_vswr_antenna", sources, "[[site.vswr]]", "第四 四1")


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
        instruments=(OPERATOR, *(["mast"] if survey.kind == "attenuation" else [])),
    )
    if survey.site.instrument != "generator":
        return case + Case(instruments=(NETWORK_ANALYZER,))
    span = float(survey.hz[0]), float(survey.hz[-1])
    # V_DIRECT puts the generator's whole level on the receiver's cable.
    direct_dbm = survey.site.level - survey.attenuator_db
    routes = Route("generator_to_input", *span), Route("output_to_receiver", *span, direct_dbm)
    return case + Case(routes=routes, instruments=("generator", "receiver"))
