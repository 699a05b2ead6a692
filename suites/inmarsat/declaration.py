"""What an Inmarsat terminal's dut.toml declares."""

from typing import Annotated, Self

from pydantic import Field, StrictBool, model_validator

from pytest_radiocert.api.declaring import (
    Decibels,
    Declaration,
    Environment,
    Hertz,
    Line,
    Model,
    OffsetHertz,
    Text,
    WrongKey,
    quantity,
)
from pytest_radiocert.api.planning import voltages
from pytest_radiocert.api.recording import show, tr
from pytest_radiocert.api.simulating import BurstSimulation, Character, Spur

from .plan.radio import Cycle, Mode, Radio

Dbc = Annotated[float, quantity("dBc", -200, 0)]
Degrees = Annotated[float, quantity("°", 0, 360)]


class Unit(Environment):
    """One housing of split equipment, with its own range of use (四 4(5))."""

    name: Annotated[str, Field(pattern=r"^[A-Za-z0-9_]{1,20}$")]


class Submitted(Model):
    """An occupied bandwidth that somebody else measured (六 6)."""

    source: Line
    mode: Text
    frequency: Hertz
    voltage: Annotated[float, quantity("V", positive=True)] | None = None
    occupied_bandwidth: Hertz


class DirectedSpur(Spur):
    azimuth: Degrees | None = None


class Sideband(Character):
    offset: OffsetHertz
    level: Dbc


class Truth(BurstSimulation):
    frequency_error: OffsetHertz = 25.0
    drift_per_volt: OffsetHertz = 2.0
    drift_per_degree: OffsetHertz = -1.2
    oscillator_unit: str | None = None
    vibration_shift: OffsetHertz = 6.0
    power_error: Decibels = 0.2
    bandwidth_factor: float = Field(default=1.0, gt=0, le=100)
    rate_error: Annotated[float, quantity("ppm")] = 1.5
    link_connects: StrictBool = True
    least_voltage: Annotated[float, quantity("V", positive=True)] | None = None
    harmonics: tuple[Dbc, ...] = (-66.0, -72.0)
    sidebands: tuple[Sideband, ...] = ()
    spurs: tuple[DirectedSpur, ...] = ()
    secondary: tuple[DirectedSpur, ...] = (DirectedSpur.model_construct(frequency=1.4e9, level=-68.0, azimuth=None),)
    burst: Cycle | None = None
    beamwidth: Annotated[float, quantity("°", 10, 360)] = 70.0
    azimuth: Degrees = 25.0


class Terminal(Declaration):
    radio: Radio
    units: tuple[Unit, ...] = ()
    third_party: tuple[Submitted, ...] = ()
    simulation: Truth = Field(default_factory=Truth)

    @property
    def secondary_as_eirp(self) -> bool:
        """Whether the limit on secondary emission is a table of EIRP, and not a power into a dummy antenna."""
        radio = self.radio
        return radio.variant == "G1D" or (not radio.has_general_secondary_limit and "secondary_eirp" in self.limits)

    def submitted(self, hz: float, volts: float | None, mode: Mode) -> Submitted | None:
        return next((data for data in self.third_party if self._case_of(data) == (hz, volts, mode.name)), None)

    def _case_of(self, data: Submitted) -> tuple[float, float | None, str]:
        return data.frequency, data.voltage or (self.supply.rated if self.supply else None), data.mode

    @model_validator(mode="after")
    def _gain_can_be_taken_out(self) -> Self:
        # The main beam's gain, taken off an emission far from the band, would hide it.
        if self.radio.built_in and not self.secondary_as_eirp and not self.radio.gain.tables:
            raise WrongKey(
                "radio.antenna_gain",
                tr(
                    "expected a table over frequency, as the gain at each secondary emission is taken out (十九 4(2)ク)"
                ),
            )
        return self

    @model_validator(mode="after")
    def _units_differ(self) -> Self:
        names = [unit.name for unit in self.units]
        if len(names) == 1 or len(set(names)) < len(names):
            raise WrongKey("units", tr("expected two or more, each with a name of its own"))
        if self.simulation.oscillator_unit not in (None, *names):
            raise WrongKey("simulation.oscillator_unit", tr("expected the name of one of [[units]]"))
        return self

    @model_validator(mode="after")
    def _submitted_data_fit_a_case(self) -> Self:
        cases = [self._case_of(data) for data in self.third_party]
        for number, case in enumerate(cases, 1):
            choices: tuple[tuple[str, list[object], str], ...] = (
                ("frequency", [*self.radio.test_frequencies], "Hz"),
                ("voltage", [*voltages(self)] or [None], "V"),
                ("mode", [mode.name for mode in self.radio.modes], ""),
            )
            for found, (key, known, unit) in zip(case, choices, strict=True):
                if found not in known:
                    listed = ", ".join(show(one, unit, 10) if isinstance(one, float) else str(one) for one in known)
                    raise WrongKey(
                        f"third_party[{number}].{key}", tr("expected one that is tested: {listed}", listed=listed)
                    )
            if case in cases[: number - 1]:
                raise WrongKey(f"third_party[{number}]", tr("found a second entry for one frequency, voltage and mode"))
        return self
