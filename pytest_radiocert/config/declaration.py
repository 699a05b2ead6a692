"""dut.toml: the tables that every suite's declaration has. A suite adds its own, such as [radio]."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from ..messages import tr
from ..units import plain
from .model import Model, WrongKey
from .overrides import Override
from .quantities import Amperes, Celsius, Hertz, Percent, Rising, Seconds, Text, Volts
from .typed import as_meant


class Device(Model):
    model: Text
    serial: Text = ""
    firmware: Text = ""
    manufacturer: Text = ""
    manufacturer_address: Text = ""
    customer: Text = ""
    customer_address: Text = ""


class Purpose(Model):
    """The [test] table, which says what the test is for."""

    purpose: Literal["conformity", "type-approval"]
    warm_up: Seconds = 0.0
    deviations: tuple[Text, ...] = ()

    @property
    def type_approval(self) -> bool:
        """工事設計認証, as against 技術基準適合証明 of one unit."""
        return self.purpose == "type-approval"


class SupplyTable(Model):
    """The [supply] table, for a device that the bench powers."""

    rated: Volts
    range: Annotated[tuple[Volts, Volts], Rising] | None = None
    regulated: bool = False
    current_limit: Amperes | None = None
    frequency: Hertz | None = None

    @model_validator(mode="before")
    @classmethod
    def _current_as_written(cls, table: Any) -> Any:
        """Only `frequency` makes a supply alternate, so "AC100V" must not end as 100 V DC."""
        if isinstance(table, dict):
            rated = plain(str(table.get("rated", ""))).upper()
            if ("AC" in rated or "交流" in rated) and "frequency" not in table:
                raise WrongKey("frequency", tr('an AC supply needs this key, such as "50 Hz"'))
            if ("DC" in rated or "直流" in rated) and "frequency" in table:
                raise WrongKey("frequency", tr("a DC supply has no frequency; remove this key, or correct `rated`"))
        return table

    @model_validator(mode="after")
    def _range_holds_rated(self) -> Self:
        if self.range and not self.range[0] <= self.rated <= self.range[1]:
            raise WrongKey(
                "range",
                tr("found {low:g} V to {high:g} V, expected it to hold `rated`", low=self.range[0], high=self.range[1]),
            )
        return self


class Environment(Model):
    """The range of use in the device's specification."""

    temperature: Annotated[tuple[Celsius, Celsius], Rising] | None = None
    humidity: Annotated[tuple[Percent, Percent], Rising] | None = None


class Control(Model):
    """How the device is put into its test modes. The controller of that `kind` checks the other keys."""

    model_config = ConfigDict(extra="allow")

    kind: str = "manual"
    boot_time: Seconds = 0.0

    @field_validator("kind")
    @classmethod
    def _in_english(cls, kind: str) -> str:
        return str(as_meant(kind, Literal["manual", "visa", "command"]))


class Simulation(Model):
    """The simulated device's true behaviour. It has no effect on a real bench."""

    seed: int = Field(default=0, ge=0)


class Declaration(Model):
    """The tables that every declaration has. A suite derives its own from it, and adds tables such as [radio]."""

    format: Literal[1] = 1
    suite: str
    bench: str | None = None
    device: Device
    test: Purpose
    supply: SupplyTable | None = None
    environment: Environment = Field(default_factory=Environment)
    control: Control = Field(default_factory=Control)
    limits: dict[str, Override] = Field(default_factory=dict)
    #: For each quantity, the loss of margin that --baseline puts down to noise.
    regression: dict[str, str] = Field(default_factory=dict)
    simulation: Simulation = Field(default_factory=Simulation)
