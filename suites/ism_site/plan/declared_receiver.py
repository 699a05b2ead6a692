"""What the declaration says of the measuring receiver (第三 一)."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, StrictInt, WithJsonSchema, model_validator

from pytest_radiocert.api.declaring import (
    Decibels,
    Hertz,
    HertzRange,
    Model,
    Text,
    WrongKey,
    expected_one_of,
    parse_quantity,
    quantity,
)
from pytest_radiocert.api.measuring import Array
from pytest_radiocert.api.recording import text_of, tr

from ..steps.series import span
from .characteristics import MEASURE, LevelError, Response, TuningError, Vswr
from .declared_equipment import Equipment, Size, Statement
from .method_tables import BANDS, BANDWIDTHS, PULSE_RATES_HZ, Band

Mask = Annotated[tuple[tuple[Annotated[float, quantity("Hz", 0)], Decibels], ...], Field(min_length=2)]


def _figure(given: object) -> object:
    return given if given == MEASURE else parse_quantity(given, "dB")


def _pulses(*suffixes: str) -> BeforeValidator:
    names = [band.name + suffix for band in BANDS for suffix in suffixes]

    def read(given: Any) -> object:
        if given == MEASURE:
            return given
        if not isinstance(given, dict):
            raise ValueError(
                tr(
                    'expected "{measure}", or a table such as {{ B = "0.2 dB", {names} = ... }}',
                    measure=MEASURE,
                    names=names[1],
                )
            )
        figures = {}
        for name, text in given.items():
            if name not in names:
                raise WrongKey(name, tr("unknown key, {expected}", expected=expected_one_of(name, names)))
            try:
                figures[name] = parse_quantity(text, "dB")
            except ValueError as error:
                raise WrongKey(name, text_of(error)) from None
        return figures

    return BeforeValidator(read)


Measurable = Annotated[float | Literal["measure"], BeforeValidator(_figure), WithJsonSchema({"type": "string"})]
Pulses = Annotated[dict[str, float] | Literal["measure"], WithJsonSchema({"type": ["string", "object"]})]


class Selectivity(Model):
    """The user's mask, as levels against the offset from `center`, and the response to hold against it."""

    bandwidth: Hertz
    source: Text = Field(min_length=1)
    upper: Mask
    lower: Mask
    response: Response
    center: Hertz | None = None

    @model_validator(mode="after")
    def _is_a_mask(self) -> Self:
        if self.bandwidth not in BANDWIDTHS:
            raise WrongKey("bandwidth", tr('expected "9 kHz", "120 kHz" or "1 MHz"'))
        for key in ("upper", "lower"):
            points = getattr(self, key)
            if points[0][0] != 0 or any(a[0] >= b[0] for a, b in pairwise(points)):
                raise WrongKey(key, tr('expected rising offsets that start at "0 Hz"'))
        if self.reach_hz >= self.center_hz:
            raise WrongKey("center", tr("expected a frequency above the mask's widest offset"))
        return self

    @property
    def center_hz(self) -> float:
        return self.center or BANDWIDTHS[self.bandwidth][2]

    @property
    def reach_hz(self) -> float:
        return max(self.upper[-1][0], self.lower[-1][0])

    def bounds_db(self, hz: Array) -> tuple[Array, Array]:
        """The lower line ends at its last point. The upper one goes on at its last level."""
        offsets_hz = np.round(np.abs(hz - self.center_hz), 3)
        lower, upper = np.array(self.lower).T, np.array(self.upper).T
        return np.interp(offsets_hz, lower[0], lower[1], right=-np.inf), np.interp(offsets_hz, upper[0], upper[1])


class Conversion(Model):
    """A tuned frequency, with the intermediate and the image frequency that go with it."""

    tuned: Hertz
    intermediate: Hertz
    image: Hertz


class QuasiPeak(Model):
    standard_constants: Statement = None
    pulses: Annotated[Pulses, _pulses("", *(f"-{rate}Hz" for rate in PULSE_RATES_HZ))] = Field(default_factory=dict)


class Peak(Model):
    time_constant_ratio: Annotated[float, Field(gt=0, strict=True)] | None = None
    hold_time: Annotated[float, quantity("s", 0)] | None = None
    bandwidth: Hertz | None = None


class Average(Model):
    pulses: Annotated[Pulses, _pulses("", "-intermittent")] = Field(default_factory=dict)
    not_overloaded: Statement = None


class Apd(Model):
    dynamic_range: Measurable | None = None
    amplitude_error: Measurable | None = None
    measuring_time: Annotated[float, quantity("s", 0)] | None = None
    least_probability: Annotated[float, Field(gt=0, le=1, strict=True)] | None = None
    simultaneous_levels: Annotated[StrictInt, Field(ge=1)] | None = None
    resolution: Size | None = None
    sample_rate: Hertz | None = None


class LogAverage(Model):
    bandwidth: Hertz | None = None
    pulse_error: Measurable | None = None


class Receiver(Equipment):
    """A detector is checked if it has a table."""

    describing = frozenset({"frequency_range", "conversions", "selectivity"})

    frequency_range: HertzRange
    unbalanced_50_ohm: Statement = None
    vswr_0db: Vswr | None = None
    vswr_10db: Vswr | None = None
    sine_error: LevelError | None = None
    selectivity: tuple[Selectivity, ...] = ()
    tuning_error: TuningError | None = None
    if_rejection: Measurable | None = None
    image_rejection: Measurable | None = None
    conversions: tuple[Conversion, ...] = ()
    low_intermodulation: Statement = None
    noise_effect: Size | None = None
    immune: Statement = None
    quasi_peak: QuasiPeak | None = None
    peak: Peak | None = None
    average: Average | None = None
    apd: Apd | None = None
    log_average: LogAverage | None = None

    @model_validator(mode="after")
    def _can_be_checked(self) -> Self:
        if not 9e3 <= self.frequency_range[0] < self.frequency_range[1] <= 18e9:
            raise WrongKey("frequency_range", tr("expected the range in which it is used, within 9 kHz to 18 GHz"))
        if MEASURE in (self.if_rejection, self.image_rejection) and not self.conversions:
            example = '[{ tuned = "100 MHz", intermediate = "1.3 GHz", image = "2.7 GHz" }]'
            raise WrongKey(
                "conversions",
                tr("measuring a rejection needs the receiver's frequencies, such as {example}", example=example),
            )
        if len({mask.bandwidth for mask in self.selectivity}) < len(self.selectivity):
            raise WrongKey("selectivity", tr("found two masks for one bandwidth"))
        if not self.certificate.strip() and any(mask.response.entered for mask in self.selectivity):
            raise WrongKey(
                "certificate", tr("this key is missing; name the document that the selectivity is taken from")
            )
        for key in ("quasi_peak", "average"):
            if getattr(self, key) and not self.bands:
                raise WrongKey(key, tr("this detector is checked from 150 kHz to 1 GHz, outside `frequency_range`"))
        for key in ("apd", "log_average"):
            if getattr(self, key) and self.frequency_range[1] <= 1e9:
                raise WrongKey(key, tr("this detector is used above 1 GHz, outside `frequency_range`"))
        for number, mask in enumerate(self.selectivity, 1):
            part = self.part_of(*BANDWIDTHS[mask.bandwidth][:2])
            if part and not part[0] <= mask.center_hz <= part[1]:
                raise WrongKey(
                    f"selectivity[{number}].center", tr("expected a frequency from {span}", span=span(*part))
                )
        return self

    def part_of(self, start_hz: float, stop_hz: float) -> tuple[float, float] | None:
        """What the receiver covers of a range, if that is more than an edge."""
        low_hz, high_hz = max(start_hz, self.frequency_range[0]), min(stop_hz, self.frequency_range[1])
        return (low_hz, high_hz) if low_hz < high_hz else None

    @property
    def microwave_hz(self) -> float:
        """Where the APD and the log-average are tested."""
        return min(max(BANDWIDTHS[1e6][2], self.frequency_range[0]), self.frequency_range[1])

    @property
    def bands(self) -> list[Band]:
        covered = [(band, self.part_of(band.start_hz, band.stop_hz)) for band in BANDS]
        return [band._replace(hz=min(max(band.hz, part[0]), part[1])) for band, part in covered if part]
