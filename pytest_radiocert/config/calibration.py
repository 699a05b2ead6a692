"""What a bench file says of the calibration of an instrument, an antenna or a path."""

import re
from contextlib import suppress
from datetime import date
from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from ..messages import tr
from ..units import plain
from .model import Model, WrongKey
from .quantities import Text

#: The year before the first of 令和.
_REIWA = 2018


def read_day(value: object) -> date:
    """A date, or one as a certificate prints it: 2026/3/10, 2026年3月10日 or 令和8年3月10日."""
    if isinstance(value, date):
        return value
    text = plain(str(value)).replace(" ", "").replace("元年", "1年")
    if parts := re.fullmatch(r"(?:(\d{4})|(?:令和|R)(\d{1,2}))[-/.年](\d{1,2})[-/.月](\d{1,2})日?", text):
        with suppress(ValueError):
            return date(int(parts[1]) if parts[1] else _REIWA + int(parts[2]), int(parts[3]), int(parts[4]))
    raise ValueError(tr("expected a valid date, such as 2026-03-31"))


Day = Annotated[date, BeforeValidator(read_day)]


class Calibrated(Model):
    calibrated_until: Day | None = None
    #: The day of the last calibration, and who made it (証明規則 13条1項6号).
    calibrated_on: Day | None = None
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
