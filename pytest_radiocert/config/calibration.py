"""What a bench file says of the calibration of an instrument, an antenna or a path."""

from datetime import date
from typing import Self

from pydantic import model_validator

from ..messages import tr
from .model import Model, WrongKey
from .quantities import Text


class Calibrated(Model):
    calibrated_until: date | None = None
    #: The day of the last calibration, and who made it (証明規則 13条1項6号).
    calibrated_on: date | None = None
    calibrated_by: Text = ""

    @model_validator(mode="after")
    def _calibration_is_past(self) -> Self:
        if self.calibrated_on and self.calibrated_on > date.today():
            problem = tr(
                "found {calibrated_on}, which is yet to come; the day it runs out is `calibrated_until`",
                calibrated_on=self.calibrated_on,
            )
            raise WrongKey("calibrated_on", problem)
        return self


class Accessory(Calibrated):
    """A part that cannot be asked what it is. The record lists it among the instruments if it has any of these keys."""

    model: Text = ""
    serial: Text = ""

    @property
    def is_listed(self) -> bool:
        return any(getattr(self, key) for key in Accessory.model_fields)
