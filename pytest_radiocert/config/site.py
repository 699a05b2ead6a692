"""[site] in bench.toml: the chamber, and its antennas."""

import math
from typing import Annotated, Literal, Self

from pydantic import model_validator

from ..messages import tr
from .calibration import Accessory
from .model import Model, WrongKey
from .quantities import Corrections, Dbm, HertzRange, Metres, Rising, Text, quantity

#: A length above zero.
Length = Annotated[float, quantity("m", positive=True)]
SiteKind = Literal["semi-anechoic", "fully-anechoic", "open-area", "in-situ"]


class AntennaEntry(Accessory):
    name: Text
    #: Absolute (絶対利得): dBi, or a table of it.
    gain: Corrections
    frequency_range: HertzRange | None = None
    polarization: Literal["linear", "circular"] = "linear"
    beamwidth: Annotated[float, quantity("°", 1, 360)] | None = None

    @property
    def range_hz(self) -> tuple[float, float]:
        """Where it may be used and its gain is known."""
        known, rated = self.gain.span_hz, self.frequency_range or (0.0, math.inf)
        return max(known[0], rated[0]), min(known[1], rated[1])

    def covers(self, start_hz: float, stop_hz: float) -> bool:
        low_hz, high_hz = self.range_hz
        # A millihertz of slack, for ends that were computed from centre and span.
        return low_hz - 1e-3 <= start_hz and stop_hz <= high_hz + 1e-3


class Conversion(Model):
    """換算値 from an earlier substitution: what to add to the level at the measuring antenna's connector for EIRP."""

    vertical: Corrections
    horizontal: Corrections

    def covers(self, start_hz: float, stop_hz: float) -> bool:
        spans_hz = self.vertical.span_hz, self.horizontal.span_hz
        return all(low <= start_hz and stop_hz <= high for low, high in spans_hz)

    @model_validator(mode="after")
    def _depends_on_frequency(self) -> Self:
        for key in ("vertical", "horizontal"):
            if not getattr(self, key).tables:
                raise WrongKey(key, tr("found one figure for all frequencies, expected a table's file name"))
        return self


class SiteEntry(Model):
    kind: SiteKind
    distance: Length = 3.0
    #: The height of the device's antenna, and of the substitution antenna in its place.
    table_height: Metres = 1.5
    #: The travel of the measuring antenna.
    heights: Annotated[tuple[Length, Length], Rising] = (1.0, 4.0)
    antennas: tuple[AntennaEntry, ...] = ()
    substitutes: tuple[AntennaEntry, ...] = ()
    #: The most that the generator is asked for in a substitution.
    generator_max: Dbm = 10.0
    conversion: Conversion | None = None
    #: The field's greatest variation over the test volume, to either side, from the site's own evaluation.
    field_variation: Annotated[float, quantity("dB", 0, 100)] | None = None

    @property
    def has_floor(self) -> bool:
        """Whether the floor reflects."""
        return self.kind != "fully-anechoic"

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        for key in ("antennas", "substitutes"):
            names = [antenna.name for antenna in getattr(self, key)]
            if len(set(names)) < len(names):
                raise WrongKey(key, tr("found two with the same name; the operator must be able to tell them apart"))
        return self
