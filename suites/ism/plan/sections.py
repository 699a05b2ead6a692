"""The tables of dut.toml, each with the checks that need no other."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from pytest_radiocert.api.declaring import Hertz, HertzRange, Length, Line, Metres, Model, Purpose, WrongKey, quantity
from pytest_radiocert.api.recording import joined, show, tr

from .designated import TYPES, type_name, types_of

Conductor = Literal["L", "N", "L1", "L2", "L3"]
LoadKind = Literal[
    "capacitive-therapy",
    "inductive-therapy",
    "microwave-therapy",
    "ultrasonic-therapy",
    "industrial",
    "microwave-oven",
    "robot",
    "other",
]
#: The period of what follows the mains, and the method's hold above 1 GHz (第二 五3(5)).
MAINS_CYCLE_S, FULL_HOLD_S = 0.02, 120.0


def _name(text: str) -> str:
    if not (text.isascii() and text.replace("-", "").replace("_", "").isalnum()):
        raise ValueError(tr("expected letters, digits, - and _ only, as it becomes part of a test's id"))
    return text


def _distinct(names: Iterable[str]) -> Iterable[str]:
    if len(set(names)) < len(list(names)):
        raise ValueError(tr("expected each name once"))
    return names


Name = Annotated[str, AfterValidator(_name)]
Names = Annotated[tuple[Name, ...], AfterValidator(_distinct)]


def require(table: Model, key: str, why: str) -> None:
    if getattr(table, key) in (None, ""):
        raise WrongKey(key, tr("this key is required {why}, but it is missing", why=why))


class EmissionTest(Purpose):
    purpose: Literal["emission"] = "emission"  # type: ignore[assignment]


class Equipment(Model):
    category: Literal[
        "processing",
        "non-processing",
        "microwave-oven",
        "induction-cooker",
        "ultrasonic",
        "electrodeless-lamp",
        "wireless-power",
        "vehicle-wireless-power",
        "robot-wireless-power",
    ]
    residential: bool | None = None
    frequency: Hertz
    input_power: Annotated[float, quantity("VA", positive=True)] | None = None
    rf_output: Annotated[float, quantity("W", positive=True)] | None = None
    medical: bool = False
    magnetron: bool = False
    disturbance: Literal["carrier", "fluctuating"] | None = None
    harmonic_bands: tuple[HertzRange, ...] | None = None
    placement: Literal["table-top", "floor-standing", "hand-held"]
    diameter: Length
    height: Length
    radiating_height: Length | None = None
    diagonal: Length | None = None
    modes: Annotated[Names, Field(min_length=1)] = ("normal",)
    period: Annotated[float, quantity("s", 0, 3600)] = MAINS_CYCLE_S
    stable: bool = False
    radio_bands: tuple[HertzRange, ...] = ()

    @property
    def small(self) -> bool:
        """Whether the law lets it be measured at 3 m in place of 10 m."""
        return self.diameter <= 1.2 and self.height <= 1.5

    @property
    def hold_s(self) -> float:
        """At each position above 1 GHz (第二 五3(5))."""
        return 20.0 if self.stable else FULL_HOLD_S

    @model_validator(mode="after")
    def _fits_its_category(self) -> Self:
        if not types_of(self.category):
            require(self, "residential", tr("to choose the limits"))
            if not self.residential:
                require(self, "input_power", tr("to choose the limits"))
            if self.category == "processing" and self.frequency > 400e6:
                require(self, "disturbance", tr("for equipment that works above 400 MHz"))
            return self
        name, kinds = type_name(self.category, self.frequency), list(types_of(self.category).values())
        other = tr('({clause}); outside that, the category is "processing" or "non-processing"', clause=kinds[0].clause)
        if name is None:
            bands_hz = sorted(band for kind in kinds for band in kind.bands_hz)
            expected = joined(
                (tr("{low} to {high}", low=show(low, "Hz", 6), high=show(high, "Hz", 6)) for low, high in bands_hz),
                " or ",
            )
            raise WrongKey(
                "frequency",
                tr(
                    "found {frequency}, expected {expected} {other}",
                    frequency=show(self.frequency, "Hz", 6),
                    expected=expected,
                    other=other,
                ),
            )
        require(self, "rf_output", tr("for this category"))
        if (self.rf_output or 0) > TYPES[name].most_w:
            raise WrongKey(
                "rf_output", tr("expected at most {most} {other}", most=show(TYPES[name].most_w, "W"), other=other)
            )
        if self.category == "induction-cooker":
            require(self, "diagonal", tr("for an induction cooker"))
        return self


class Load(Model):
    kind: LoadKind
    description: Line | None = None
    tunable: bool = False
    low_power: bool = False
    rated_together: bool = True
    extra: Names = ()
    water_litres: float = Field(default=1.0, ge=0.1, le=1000)


class MainsPort(Model):
    name: Name = "mains"
    lines: Annotated[tuple[Conductor, ...], Field(min_length=1), AfterValidator(_distinct)]
    voltage_probe: bool = False
    reason: Line | None = None

    @model_validator(mode="after")
    def _probe_has_a_reason(self) -> Self:
        if self.voltage_probe:
            require(self, "reason", tr("to say why the equipment does not work through an AMN (第二 一1(2))"))
        return self


class WiredPort(Model):
    name: Name
    cable: Literal["unshielded", "shielded", "coaxial", "unbalanced"]
    pairs: int | None = Field(default=None, ge=1)
    probes: bool = False
    reason: Line | None = None
    aan: Annotated[str, StringConstraints(pattern=r"^aan(_[a-z0-9]+)?$")] = "aan"

    @property
    def by_probes(self) -> bool:
        """第二 二1(2) to (4)."""
        return self.probes or self.cable == "unbalanced" or (self.cable == "unshielded" and (self.pairs or 0) > 4)

    @model_validator(mode="after")
    def _transducer_follows(self) -> Self:
        if self.cable == "unshielded":
            require(self, "pairs", tr("for an unshielded cable"))
            if self.probes and (self.pairs or 0) <= 4:
                require(self, "reason", tr("to say why the equipment does not work through an AAN (第二 二1(2))"))
        return self


class Radiated(Model):
    site: Literal["semi-anechoic", "open-area", "fully-anechoic"] = "semi-anechoic"
    distance: Length = 10.0
    magnetic_distance: Length | None = None
    microwave_distance: Annotated[float, quantity("m", 3, 10)] = 3.0
    beamwidth: Annotated[float, quantity("°", 1, 170)] | None = None
    weighting: Literal["log-average", "apd"] = "log-average"
    horizontal_loop: bool = False
    loop_diameter: Length = 2.0
    directions: Names = ()


class SubRange(Model):
    """A part of a field's range with a path of its own, and so its own antenna, preamplifier and filter."""

    transducer: Annotated[str, StringConstraints(pattern=r"^(loop|antenna|horn)(_[a-z0-9]+)?$")]
    range: HertzRange
    beamwidth: Annotated[float, quantity("°", 1, 170)] | None = None

    @property
    def kind(self) -> str:
        return self.transducer.partition("_")[0]


class FinalList(Model):
    #: Each gets a final reading in every case whose range holds it.
    frequencies: tuple[Annotated[float, quantity("Hz", 9e3, 18e9)], ...] = ()


class InSitu(Model):
    directions: Annotated[Names, Field(min_length=1)]
    boundary: Metres | None = None
    survey_distance: Length = 3.0
    distance: Length | None = None
    reason: Line | None = None

    @model_validator(mode="after")
    def _distance_has_a_reason(self) -> Self:
        if self.distance:
            require(self, "reason", tr("to say what hinders a measurement at the legal distance (第二 六3(5))"))
        if self.survey_distance > min(self.distance or 30, 30) / 3:
            raise WrongKey(
                "survey_distance", tr("expected at most a third of the measuring distance, and at most 10 m")
            )
        return self


class Setup(Model):
    """The set-up as it was measured with a rule. What is left out goes to the operator's checklist."""

    pallet: Metres | None = None
    conducted_table: Length | None = None
    ground_distance: Length | None = None
    radiated_table: Length | None = None
    amn_distance: Length | None = None
    metal_distance: Length | None = None
    bundle: Metres | None = None
    earth_lead_spacing: Metres | None = None
    foil_width: Length | None = None
    current_probe_distance: Length | None = None
    probe_spacing: Length | None = None
    loop_height: Length | None = None
    antenna_clearance: Length | None = None
    visible_cable: Length | None = None
    absorber_shadow: Metres | None = None
    in_situ_height: Length | None = None
    pipe_length: Length | None = None
