"""What the dut.toml of a site and its equipment declares."""

from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pytest_radiocert.api.declaring import Control, Decibels, Declaration, Purpose, Simulation, WrongKey, quantity
from pytest_radiocert.api.recording import tr

from .plan.declared_equipment import (
    Aan,
    Amn,
    Antenna,
    ArtificialHand,
    CapacitiveProbe,
    Cmad,
    CurrentProbe,
    VoltageProbe,
)
from .plan.declared_receiver import Receiver
from .plan.declared_site import Site
from .plan.survey_checks import check_surveys
from .plan.surveys import Survey, surveys_of

#: The keys that hold lists of equipment.
EQUIPMENT = ("amn", "voltage_probe", "capacitive_probe", "artificial_hand", "aan", "cmad", "antenna", "current_probe")
Factor = Annotated[float, Field(gt=0.01, lt=100)]


class Validation(Purpose):
    purpose: Literal["validation"] = "validation"  # type: ignore[assignment]


class Truth(Simulation):
    receiver_gain_error: Decibels = 0.2
    receiver_tuning_error: Annotated[float, quantity("%", -10, 10)] = 0.0
    receiver_bandwidth_ratio: Factor = 1.0
    receiver_discharge_ratio: Factor = 1.0
    receiver_meter_ratio: Factor = 1.0
    receiver_vswr: Annotated[float, Field(ge=1, lt=100)] = 1.6
    receiver_noise_figure: Annotated[float, quantity("dB", 0, 100)] = 20.0
    receiver_if_rejection: Decibels = 75.0
    receiver_image_rejection: Decibels = 70.0
    amn_inductance: Annotated[float, quantity("H", positive=True)] = 49e-6
    amn_isolation: Decibels = 55.0
    aan_resistance: Annotated[float, quantity("ohm", positive=True)] = 153.0
    aan_imbalance: Decibels = 0.5
    cmad_resistance: Annotated[float, quantity("ohm", positive=True)] = 2400.0
    wall_reflection: Annotated[float, quantity("dB", -300, 0)] = -18.0
    excess_loss: Decibels = 0.0


class Facility(Declaration):
    test: Validation = Field(default_factory=Validation)
    control: Control = Field(default_factory=lambda: Control(kind="none"))
    receiver: Receiver | None = None
    amn: tuple[Amn, ...] = ()
    voltage_probe: tuple[VoltageProbe, ...] = ()
    capacitive_probe: tuple[CapacitiveProbe, ...] = ()
    artificial_hand: tuple[ArtificialHand, ...] = ()
    aan: tuple[Aan, ...] = ()
    cmad: tuple[Cmad, ...] = ()
    antenna: tuple[Antenna, ...] = ()
    current_probe: tuple[CurrentProbe, ...] = ()
    site: Site | None = None
    simulation: Truth = Field(default_factory=Truth)

    @cached_property
    def surveys(self) -> list[Survey]:
        return surveys_of(self.site, {antenna.name: antenna for antenna in self.antenna})

    @model_validator(mode="after")
    def _can_be_validated(self) -> Self:
        if not (self.site or self.receiver or any(getattr(self, key) for key in EQUIPMENT)):
            raise WrongKey("site", tr("there is nothing to validate; expected [site], [receiver] or the like"))
        if self.supply:
            raise WrongKey("supply", tr("a site has no device to power"))
        for key in EQUIPMENT:
            names = [one.name for one in getattr(self, key)]
            if len(set(names)) < len(names):
                raise WrongKey(key, tr("found two with the same name; the record must be able to tell them apart"))
        check_surveys(self.surveys)
        return self
