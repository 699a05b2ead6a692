"""The cases for a declared receiver and its detectors (第三 一)."""

from collections.abc import Iterator
from typing import Any

from pytest_radiocert.api.planning import Case, Plan, Route
from pytest_radiocert.api.recording import show, tr

from ..steps.evidence import Subject
from ..steps.network_rig import NETWORK_ANALYZER
from ..steps.receiver_rig import PULSE_GENERATOR
from .characteristics import is_measured
from .declared_receiver import Receiver
from .method_tables import BANDWIDTHS, VSWR_ATTENUATION_DB
from .scope import add_declared

_COMMON_TESTS = ("input_vswr", "sine_accuracy", "selectivity", "tuning", "rejection", "receiver_in_use")
#: For each detector, its clause, and its further tests with the key that each may measure.
_DETECTORS = {
    "quasi_peak": ("第三 一2", {"pulses": "pulses"}),
    "peak": ("第三 一3", {}),
    "average": ("第三 一4", {"pulses": "pulses"}),
    "apd": ("第三 一5", {"dynamic_range": "dynamic_range", "amplitude_error": "amplitude_error"}),
    "log_average": ("第三 一6", {"pulses": "pulse_error"}),
}


def plan_receiver(plan: Plan, receiver: Receiver | None) -> None:
    if receiver:
        _common_conditions(plan, receiver)
    else:
        for test in _COMMON_TESTS:
            add_declared(plan, f"test_{test}", [], "[receiver]", "第三 一1")
    for detector, (clause, tests) in _DETECTORS.items():
        table = getattr(receiver, detector, None)
        for test, key in {"": "", **tests}.items():
            cases = []
            if receiver and table:
                base = _of_receiver(receiver, f"receiver.{detector}", table)
                cases = [base + case for case in _detector_cases(receiver, table, key)]
            add_declared(plan, f"test_{detector}_{test}".rstrip("_"), cases, f"[receiver.{detector}]", clause)


def _of_receiver(receiver: Receiver, key: str, table: Any) -> Case:
    return Case(params={"subject": Subject(key, table, receiver)}, conditions={"equipment": receiver.name})


def _range_text(start_hz: float, stop_hz: float) -> str:
    return f"{show(start_hz, 'Hz')} – {show(stop_hz, 'Hz')}"


def _fed(given: object, *hz: float) -> Case:
    """What it takes to feed the receiver these frequencies, if the value is to be measured."""
    routes = (Route("generator_to_receiver", min(hz), max(hz)),)
    return Case(routes=routes, instruments=("generator", "receiver")) if is_measured(given) else Case()


def _pulsed(given: object, hz: float) -> Case:
    source = Case(routes=(Route(f"{PULSE_GENERATOR}_to_receiver", hz, hz),), instruments=(PULSE_GENERATOR,))
    return _fed(given, hz) + source if is_measured(given) else Case()


def _detector_cases(receiver: Receiver, table: Any, key: str) -> Iterator[Case]:
    if not key:
        yield Case(id="declared")
    elif key == "pulses":
        for band in receiver.bands:
            conditions = {"band": f"{band.name}: {_range_text(band.start_hz, band.stop_hz)}"}
            yield Case(id=band.name, params={"band": band}, conditions=conditions) + _pulsed(table.pulses, band.hz)
    else:
        needs = _pulsed if key == "pulse_error" else _fed
        yield Case(id="above1GHz") + needs(getattr(table, key), receiver.microwave_hz)


def _common_conditions(plan: Plan, receiver: Receiver) -> None:
    base = [_of_receiver(receiver, "receiver", receiver)]
    # 1 GHz itself belongs to the lower range.
    parts = {False: receiver.part_of(9e3, 1e9), True: receiver.part_of(1e9 + 1, 18e9)}
    ranges = [
        Case(
            id="above1GHz" if high else "to1GHz",
            params={"high": high, "range_hz": part},
            conditions={"band": _range_text(*part)},
        )
        for high, part in parts.items()
        if part
    ]
    plan.add("test_input_vswr", base, ranges, _attenuations(receiver))
    sines = [case + _fed(receiver.sine_error, *case.params["range_hz"]) for case in ranges]
    plan.add("test_sine_accuracy", base, sines)
    if masks := [_mask(receiver, hz) for hz, (low, high, _) in BANDWIDTHS.items() if receiver.part_of(low, high)]:
        plan.add("test_selectivity", base, masks)
    else:
        plan.excuse("test_selectivity", tr("the method has no mask below 150 kHz"), "第三 一1(3)")
    plan.add("test_tuning", base, [Case(id="all") + _fed(receiver.tuning_error, *receiver.frequency_range)])
    plan.add("test_rejection", base, _rejections(receiver))
    plan.add("test_receiver_in_use", base, [Case(id="declared")])


def _attenuations(receiver: Receiver) -> Iterator[Case]:
    on_bench = Case(setup={"equipment": "receiver"}, instruments=(NETWORK_ANALYZER, "receiver", "operator"))
    for key, db in VSWR_ATTENUATION_DB.items():
        case = Case(id=f"{db}dB", params={"key": key}, conditions={"attenuation_db": db})
        yield case + on_bench if is_measured(getattr(receiver, key)) else case


def _rejections(receiver: Receiver) -> Iterator[Case]:
    for key, spurious in (("if_rejection", "intermediate"), ("image_rejection", "image")):
        hz = [hz for one in receiver.conversions for hz in (one.tuned, getattr(one, spurious))] or [0]
        yield Case(id=spurious, params={"key": key, "spurious": spurious}) + _fed(getattr(receiver, key), *hz)


def _mask(receiver: Receiver, width_hz: float) -> Case:
    mask = next((mask for mask in receiver.selectivity if mask.bandwidth == width_hz), None)
    case = Case(id=show(width_hz, "Hz").replace(" ", ""), params={"mask": mask}, conditions={"bandwidth_hz": width_hz})
    return case + _fed(mask.response, mask.center_hz - mask.reach_hz, mask.center_hz + mask.reach_hz) if mask else case
