"""Whether the declared antennas and files allow each survey to be carried out as the method asks (第四)."""

import math
from collections.abc import Iterator

import numpy as np

from pytest_radiocert.api.declaring import WrongKey, expected_one_of
from pytest_radiocert.api.measuring import Array, InvalidMeasurement
from pytest_radiocert.api.recording import joined, show, tr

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
            problem = tr(
                "no pair of antennas covers {left} at {distance_m:g} m",
                left=show(left[0], "Hz"),
                distance_m=survey.distance_m,
            )
            raise WrongKey(
                f"{survey.key}.frequency_range",
                tr("{problem}; the method asks for {all_hz}", problem=problem, all_hz=_span(survey.all_hz)),
            )


def _span(hz: Array) -> str:
    return span(hz[0], hz[-1])


def _problems(survey: Survey) -> Iterator[tuple[str, str]]:
    pair, distance_m, allowed = survey.pair, survey.distance_m, _DISTANCES_M.get(survey.kind)
    if not (distance_m in allowed if allowed else 3 <= distance_m <= 10):
        expected = joined((f"{one} m" for one in allowed), " or ") if allowed else tr("3 m to 10 m")
        yield "distance", tr("found {distance_m:g} m, expected {expected}", distance_m=distance_m, expected=expected)
    if len(survey.hz) < 2:
        yield (
            "frequency_range",
            tr("expected two or more of the method's frequencies, {all_hz}", all_hz=_span(survey.all_hz)),
        )
    if pair.transmit == survey.names.get("receive"):
        yield "receive", tr("found the transmitting antenna's name; each has its own calibration, and so its own table")
    for key, name in survey.names.items():
        if name not in survey.antennas:
            known = expected_one_of(name, survey.antennas) if survey.antennas else tr("but there is no [[antenna]]")
            yield key, tr('found "{name}", {known}', name=name, known=known)
        yield from ((key, f'"{name}" ' + problem) for problem in _antenna_problems(survey, key, survey.antennas[name]))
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
        yield tr("does not have {hz} in its `frequency_range`", hz=_span(survey.hz))
    if survey.kind == "vswr":
        return
    if survey.kind == "insertion_loss" and not (antenna.type == "loop" and antenna.single_turn):
        yield tr('must have type = "loop" and single_turn = true (第四 一2)')
    if survey.reference is None:
        if antenna.factor is None:
            yield tr("has no `factor`, which only the reference-site method can do without")
        try:
            antenna.factor_db(survey.hz)
        except InvalidMeasurement as error:
            yield tr("has too short a factor: {error}", error=error)
    elif survey.kind != "insertion_loss":
        if antenna.type == "hybrid":
            yield tr("is a hybrid, which the reference-site method does not allow (第四 二2, 三1)")
        if survey.kind == "free_space" and key == "transmit" and (antenna.size or math.inf) > 0.4:
            yield tr("must have a `size` of 40 cm or less for the reference-site method (第四 三1)")


def _missing(survey: Survey, curves: Curves, names: list[str]) -> Iterator[str]:
    if lacking := [name for name in dict.fromkeys(names) if name not in curves]:
        more = tr(" and {count} more", count=len(lacking) - 8) if len(lacking) > 8 else ""
        yield tr("{file} lacks {lacking}{more}", file=curves.file, lacking=", ".join(lacking[:8]), more=more)
    if curves.hz[0] > survey.hz[0] or curves.hz[-1] < survey.hz[-1]:
        yield tr(
            "{file} covers {hz}, expected {expected}", file=curves.file, hz=_span(curves.hz), expected=_span(survey.hz)
        )


def _gaps(survey: Survey, curves: Curves) -> Iterator[str]:
    if survey.kind == "attenuation":
        # 0.5 % moves the theory by under 0.1 dB.
        for hz in survey.hz[np.abs(curves.hz[survey.nearest_rows(curves)] / survey.hz - 1) > 0.005]:
            yield tr("{file} has no reading at {hz} (表12, 表13)", file=curves.file, hz=show(hz, "Hz"))
        return
    for start_hz, stop_hz, step_hz in FREQUENCY_STEPS[survey.kind]:
        low, high = curves.hz[:-1], curves.hz[1:]
        inside = (high > max(start_hz, survey.hz[0])) & (low < min(stop_hz, survey.hz[-1]))
        for index in np.flatnonzero(inside & (high - low > step_hz + 1)):
            step = _span(curves.hz[index : index + 2])
            yield tr(
                "{file} steps from {step}; the method allows {allowed} there",
                file=curves.file,
                step=step,
                allowed=show(step_hz, "Hz"),
            )
