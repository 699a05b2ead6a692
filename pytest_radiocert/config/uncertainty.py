"""[uncertainty]: the decision rule."""

from typing import Literal

from .model import Model


class Uncertainty(Model):
    rule: Literal["simple"] = "simple"
