"""[sample]: the unit that sits on one bench, where that differs from the declaration."""

from typing import Any

from pydantic import Field

from .model import Model
from .quantities import Text


class Sample(Model):
    serial: Text | None = None
    #: Keys that replace those of the declaration's [control]. With a `kind`, they replace all of it.
    control: dict[str, Any] = Field(default_factory=dict)
