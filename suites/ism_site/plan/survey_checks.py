"""Whether the declared antennas and files allow each survey to be carried out as the method asks (第四)."""

import math
from collections.abc import Iterator

import numpy as np

from pytest_radiocert.analysis.trace import Array
from pytest_radiocert.config.model import WrongKey
from pytest_radiocert.errors import InvalidMeasurement, expected_one_of
from pytest_radiocert.units import show

from ..steps.series import span
from .declared_equipment import Antenna
from .site_readings import DIRECT, Curves
from .surveys import FREQUENCY_STEPS, Survey

_DISTANCES_M = {"insertion_loss": (3, 10, 30), "attenuation": (3, 10, 30), "free_space": (3, 10)}


def check_surveys(surveys: list[Survey]) -> None:
    """Raise WrongKey unless every survey can be carried out, and those at one distance cover the method's range."""
    for survey in surveys:
        for key, problem in _problems(survey):
            raise WrongKey(f"{survey.key}.{key}", problem)
    for survey in surveys:
        alike = [other for other in surveys if (other.kind, other.distance_m) == (survey.kind, survey.distance_m)]
        if len(left := np.setdiff1d(survey.all_hz, np.concatenate([other.hz for other in alike]))):
            problem = f"no pair of antennas covers {show(left[0], 'Hz')} at {survey.distance_m:g} m"
            raise WrongKey(f"{survey.key}.frequency_range", f"{problem}; the method asks for {_span(survey.all_hz)}")


def _span(hz: Array) -> str:
    return span(hz[0], hz[-1])


def _problems(survey: Survey) -> Iterator[tuple[str, str]]:
    pair, distance_m, allowed = survey.pair, survey.distance_m, _DISTANCES_M.get(survey.kind)
    if not (distance_m in allowed if allowed else 3 <= distance_m <= 10):
        expected = " or ".join(f"{one} m" for one in allowed) if allowed else "3 m to 10 m"
        yield "distance", f"found {distance_m:g} m, expected {expected}"
    if len(survey.hz) < 2:
        yield "frequency_range", f"expected two or more of the method's frequencies, {_span(survey.all_hz)}"
    if pair.transmit == survey.names.get("receive"):
        yield "receive", "found the transmitting antenna's name; each has its own calibration, and so its own table"
    for key, name in survey.names.items():
        if name not in survey.antennas:
            known = expected_one_of(name, survey.antennas) if survey.antennas else "but there is no [[antenna]]"
            yield key, f'found "{name}", {known}'
        yield from ((key, f'"{name}" {problem}') for problem in _antenna_problems(survey, key, survey.antennas[name]))
    poses = [placement.pose for placement in survey.placements]
    readings = [name for placement in survey.placements for name in placement.readings]
    # A value between a sparse table's rows would be a guess, so the ideal is held to the same steps as the readings.
    for key, curves, names in (
        ("reference", survey.reference, poses),
        ("theory", survey.theory, poses),
        ("readings", pair.readings, readings if survey.kind == "vswr" else [DIRECT, *readings]),
    ):
        if curves:
            yield from ((key, problem) for problem in [*_missing(survey, curves, names)] or _gaps(survey, curves))


def _antenna_problems(survey: Survey, key: str, antenna: Antenna) -> Iterator[str]:
    if antenna.frequency_range[0] > survey.hz[0] or antenna.frequency_range[1] < survey.hz[-1]:
        yield f"does not have {_span(survey.hz)} in its `frequency_range`"
    if survey.kind == "vswr":
        return
    if survey.kind == "insertion_loss" and not (antenna.type == "loop" and antenna.single_turn):
        yield 'must have type = "loop" and single_turn = true (第四 一2)'
    if survey.reference is None:
        if antenna.factor is None:
            yield "has no `factor`, which only the reference-site method can do without"
        try:
            antenna.factor_db(survey.hz)
        except InvalidMeasurement as error:
            yield f"has too short a factor: {error}"
    elif survey.kind != "insertion_loss":
        if antenna.type == "hybrid":
            yield "is a hybrid, which the reference-site method does not allow (第四 二2, 三1)"
        if survey.kind == "free_space" and key == "transmit" and (antenna.size or math.inf) > 0.4:
            yield "must have a `size` of 40 cm or less for the reference-site method (第四 三1)"


def _missing(survey: Survey, curves: Curves, names: list[str]) -> Iterator[str]:
    if lacking := [name for name in dict.fromkeys(names) if name not in curves]:
        more = f" and {len(lacking) - 8} more" if len(lacking) > 8 else ""
        yield f"{curves.file} lacks {', '.join(lacking[:8])}{more}"
    if curves.hz[0] > survey.hz[0] or curves.hz[-1] < survey.hz[-1]:
        yield f"{curves.file} covers {_span(curves.hz)}, expected {_span(survey.hz)}"


def _gaps(survey: Survey, curves: Curves) -> Iterator[str]:
    if survey.kind == "attenuation":
        # 0.5 % moves the theory by under 0.1 dB.
        for hz in survey.hz[np.abs(curves.hz[survey.nearest_rows(curves)] / survey.hz - 1) > 0.005]:
            yield f"{curves.file} has no reading at {show(hz, 'Hz')} (表12, 表13)"
        return
    for start_hz, stop_hz, step_hz in FREQUENCY_STEPS[survey.kind]:
        low, high = curves.hz[:-1], curves.hz[1:]
        inside = (high > max(start_hz, survey.hz[0])) & (low < min(stop_hz, survey.hz[-1]))
        for index in np.flatnonzero(inside & (high - low > step_hz + 1)):
            step = _span(curves.hz[index : index + 2])
            yield f"{curves.file} steps from {step}; the method allows {show(step_hz, 'Hz')} there"
