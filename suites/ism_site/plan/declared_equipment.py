"""What the declaration says of networks, probes and antennas (第三 二 to 九)."""

from datetime import date
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, model_validator

from pytest_radiocert.api.declaring import Corrections, Decibels, HertzRange, Length, Model, Text, WrongKey, quantity
from pytest_radiocert.api.measuring import Array
from pytest_radiocert.api.recording import tr

from ..theory.site_theory import FREE_SPACE_DB
from .characteristics import MEASURE, Data, Impedance, LeastLoss, Loss, Ohmic, Ratio, Reflection, Transmission

#: The size of an effect or a ratio, which a minus sign would slip under an upper limit.
Size = Annotated[float, quantity("dB", 0, 300)]
Farads = Annotated[float, quantity("F", positive=True)]
#: A condition with no figure, which the user states to be met or not.
Statement = StrictBool | None


class Documented(Model):
    """A table whose entered figures come from a document."""

    #: Keys that say what the thing is, or how to measure it, and claim nothing.
    describing: ClassVar[frozenset[str]] = frozenset()

    certificate: Text = ""
    calibrated_until: date | None = None

    @property
    def expiry(self) -> str | None:
        """The doubt that a calibration which has run out casts on its values."""
        until = self.calibrated_until
        return tr("the calibration ran out on {until}", until=until) if until and until < date.today() else None

    @model_validator(mode="after")
    def _names_its_certificate(self) -> Self:
        if not self.certificate.strip() and (key := _first_claim(self, self.describing)):
            raise WrongKey(
                "certificate", tr("this key is missing; name the document that `{key}` is taken from", key=key)
            )
        return self


def _first_claim(table: Model, describing: frozenset[str]) -> str | None:
    for key in sorted(table.model_fields_set - describing - {"name", "certificate", "calibrated_until"}):
        value = getattr(table, key)
        for part in value if isinstance(value, tuple) else [value]:
            if isinstance(part, Model):
                if inner := _first_claim(part, describing):
                    return f"{key}.{inner}"
            elif part.entered if isinstance(part, Data) else part != MEASURE:
                return key
    return None


class Equipment(Documented):
    name: Text = Field(min_length=1)


class Amn(Equipment):
    """One line of an artificial mains network (擬似電源回路網)."""

    describing = frozenset({"attenuator"})

    impedance: Impedance | None = None
    isolation: LeastLoss | None = None
    attenuator: Size = 0.0
    voltage_ratio: Annotated[float, quantity("%", 0, 100)] | None = None


class Aan(Equipment):
    """An asymmetric artificial network (不平衡擬似回路網)."""

    describing = frozenset({"category", "nominal_factor"})

    category: Annotated[Literal["6", "5", "other"], BeforeValidator(str)]
    nominal_factor: Decibels
    impedance: Impedance | None = None
    conversion_loss: Loss | None = None
    division_factor: Loss | None = None
    partner_margin: Decibels | None = None
    transparent: Statement = None


class Cmad(Equipment):
    s11: Reflection | None = None
    s21: Transmission | None = None


class Calibrated(Equipment):
    calibrated_range: HertzRange | None = None


class VoltageProbe(Calibrated):
    standard_circuit: Statement = None
    resistance: Annotated[float, quantity("ohm", positive=True)] | None = None
    accuracy_effect: Size | None = None
    effect_calibrated_out: StrictBool = False


class CapacitiveProbe(Calibrated):
    standard_circuit: Statement = None
    capacitance: Farads | None = None
    calibrated_per_cable: Statement = None
    linear_for_pulses: Statement = None
    drop_without_cable: Decibels | None = None
    aperture: Length | None = None


class CurrentProbe(Equipment):
    describing = frozenset({"frequency_range"})

    frequency_range: HertzRange = (150e3, 30e6)
    flat_response: Statement = None
    insertion_impedance: Ohmic | None = None


class ArtificialHand(Equipment):
    capacitance: Farads | None = None
    resistance: Annotated[float, quantity("ohm", positive=True)] | None = None
    foil_width: Length | None = None
    lead_length: Length | None = None
    lead_inductance: Annotated[float, quantity("H", positive=True)] | None = None


class Antenna(Calibrated):
    """`frequency_range` is where it is used. `size` is a loop's enclosing square, else the greatest dimension."""

    describing = frozenset({"type", "frequency_range", "factor", "factor_unit", "distance"})

    type: Literal["loop", "dipole", "biconical", "log-periodic", "hybrid", "horn", "other"]
    frequency_range: HertzRange
    factor: Corrections | None = None
    factor_unit: Literal["dB(1/m)", "dB(S/m)"] | None = None
    size: Length | None = None
    shielded: Statement = None
    single_turn: Statement = None
    linear_polarization: Statement = None
    cross_polarization: Ratio | None = None
    distance: Length = 3.0

    @model_validator(mode="after")
    def _factor_has_its_unit(self) -> Self:
        # The two differ by 51.5 dB, and calibration sheets of loops use both.
        if self.type == "loop" and self.factor and not self.factor_unit:
            raise WrongKey("factor_unit", tr('a loop\'s factor needs its unit; expected "dB(S/m)" or "dB(1/m)"'))
        if self.type != "loop" and self.factor_unit == "dB(S/m)":
            raise WrongKey("factor_unit", tr('found "dB(S/m)", which only a loop has; expected "dB(1/m)"'))
        return self

    @property
    def unit_offset_db(self) -> float:
        """What to take off the declared factor, to have a loop's in dB(S/m) and any other in dB(1/m)."""
        return FREE_SPACE_DB if self.type == "loop" and self.factor_unit == "dB(1/m)" else 0.0

    def factor_db(self, hz: Array) -> Array:
        assert self.factor is not None
        return self.factor.over(hz) - self.unit_offset_db
