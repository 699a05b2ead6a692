"""[uncertainty]: the laboratory's measurement uncertainties, and the decision rule that uses them."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from ..messages import joined, tr
from ..units import parse_quantity
from .model import Model, WrongKey
from .quantities import Text

COVERAGE_FACTOR = 2.0
_UNITS = ("dB", "Hz", "s", "%", "ppm", "m", "V", "bps")
#: What turns a half-width into a standard uncertainty (JCGM 100, 4.3). A `normal` one has its own k.
_DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "u-shaped": math.sqrt(2)}


@dataclass(frozen=True)
class Amount:
    value: float
    unit: str


def _amount(text: object) -> Amount:
    written = text.removeprefix("±") if isinstance(text, str) else text
    for unit in _UNITS:
        try:
            value = parse_quantity(written, unit)
        except ValueError:
            continue
        if value <= 0:
            raise ValueError(tr("expected a value above zero"))
        return Amount(value, unit)
    raise ValueError(tr('expected a value such as "1.5 dB", in one of: {units}', units=", ".join(_UNITS)))


class Component(Model):
    """One line of a budget. `value` is a half-width, or for `normal` an uncertainty with the coverage factor `k`."""

    source: Text = ""
    value: Annotated[Amount, PlainValidator(_amount, str)]
    distribution: Literal["normal", "rectangular", "triangular", "u-shaped"] = "normal"
    k: float | None = Field(default=None, gt=0, allow_inf_nan=False)

    @model_validator(mode="after")
    def _k_goes_with_normal(self) -> Self:
        # A guess of 1 or 2 would double or halve the line.
        if self.distribution == "normal" and self.k is None:
            raise WrongKey("k", tr("a normal value needs its coverage factor: 1, or 2 as on a calibration certificate"))
        if self.distribution != "normal" and self.k is not None:
            raise WrongKey(
                "k",
                tr(
                    "a {distribution} value is a half-width, and has no coverage factor", distribution=self.distribution
                ),
            )
        return self

    @property
    def standard(self) -> float:
        return self.value.value / (self.k or _DIVISORS[self.distribution])


def _lines(given: Any) -> Any:
    """One figure is an expanded uncertainty: a budget of one line."""
    if isinstance(given, list | tuple):
        return given
    _amount(given)
    return [{"value": given, "k": COVERAGE_FACTOR}]


Budget = Annotated[tuple[Component, ...], BeforeValidator(_lines, str | tuple[Component, ...])]


def expanded(budget: tuple[Component, ...]) -> Amount:
    return Amount(COVERAGE_FACTOR * math.hypot(*(line.standard for line in budget)), budget[0].value.unit)


class Uncertainty(Model):
    """`level` serves every result whose margin is in dB, unless its quantity has an entry of its own."""

    rule: Literal["simple", "guard-band"] = "simple"
    level: Budget | None = None
    quantities: dict[str, Budget] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _budgets_add_up(self) -> Self:
        keyed = {f"quantities.{key}": budget for key, budget in self.quantities.items()}
        for key, budget in (keyed | ({} if self.level is None else {"level": self.level})).items():
            units = sorted({line.value.unit for line in budget})
            if len(units) != 1:
                raise WrongKey(
                    key,
                    tr(
                        "found {units}, expected lines that share one unit",
                        units=joined(units, " and ") or tr("no line"),
                    ),
                )
            if key == "level" and units != ["dB"]:
                raise WrongKey(key, tr("found {units}, expected dB", units=units[0]))
        if self.rule == "guard-band" and not (self.level or self.quantities):
            raise WrongKey("rule", tr("a guard band needs an uncertainty: give `level`, or [uncertainty.quantities]"))
        return self

    def of(self, quantity: str, margin_unit: str) -> Amount | None:
        """The expanded uncertainty that is stated for a quantity."""
        budget = self.quantities.get(quantity, self.level if margin_unit == "dB" else None)
        return expanded(budget) if budget else None

    def as_record(self) -> dict[str, Any]:
        budgets = [
            {
                "quantity": quantity,
                "expanded": expanded(budget).value,
                "unit": budget[0].value.unit,
                "components": [
                    {"source": c.source, "value": c.value.value, "distribution": c.distribution, "standard": c.standard}
                    for c in budget
                ],
            }
            for quantity, budget in ((None, self.level), *self.quantities.items())
            if budget
        ]
        return {"rule": self.rule, "budgets": budgets}
