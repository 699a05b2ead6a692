"""dut.toml for ISM equipment."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from pytest_radiocert.config.declaration import Declaration, Purpose
from pytest_radiocert.config.model import Model, WrongKey
from pytest_radiocert.config.quantities import Hertz, Line, Metres, Rising, Watts, quantity
from pytest_radiocert.units import show

from .simulation import Behaviour

Length = Annotated[float, quantity("m", positive=True)]
Range = Annotated[tuple[Hertz, Hertz], Rising]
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
#: The working frequencies and the most RF output of each designated or confirmed type, and the clause.
TYPES = {
    "microwave-oven": (2400e6, 2500e6, 2e3, "施行規則 第46条の7第1項第1号"),
    "induction-cooker": (20.05e3, 100e3, 10e3, "施行規則 第46条の7第1項第2号"),
    "ultrasonic": (10e3, 50e3, 5e3, "施行規則 第46条の2第1項第6号"),
}
_SMALL = "a boundary of at most 1.2 m in diameter and 1.5 m in height"


def _name(text: str) -> str:
    if not (text.isascii() and text.replace("-", "").replace("_", "").isalnum()):
        raise ValueError("expected letters, digits, - and _ only, as it becomes part of a test's id")
    return text


def _distinct(names: Iterable[str]) -> Iterable[str]:
    if len(set(names)) < len(list(names)):
        raise ValueError("expected each name once")
    return names


Name = Annotated[str, AfterValidator(_name)]
Names = Annotated[tuple[Name, ...], AfterValidator(_distinct)]


def _require(table: Model, key: str, why: str) -> None:
    if getattr(table, key) in (None, ""):
        raise WrongKey(key, f"this key is required {why}, but it is missing")


class EmissionTest(Purpose):
    purpose: Literal["emission"] = "emission"  # type: ignore[assignment]


class Equipment(Model):
    category: Literal["processing", "non-processing", "microwave-oven", "induction-cooker", "ultrasonic"]
    residential: bool | None = None
    frequency: Hertz
    input_power: Annotated[float, quantity("VA", positive=True)] | None = None
    rf_output: Watts | None = None
    medical: bool = False
    magnetron: bool = False
    disturbance: Literal["carrier", "fluctuating"] | None = None
    harmonic_bands: tuple[Range, ...] | None = None
    placement: Literal["table-top", "floor-standing", "hand-held"]
    diameter: Length
    height: Length
    diagonal: Length | None = None
    modes: Annotated[Names, Field(min_length=1)] = ("normal",)
    period: Annotated[float, quantity("s", 0, 2)] = 0.02
    stable: bool = False
    radio_bands: tuple[Range, ...] = ()

    @property
    def small(self) -> bool:
        """Whether the law lets it be measured at 3 m in place of 10 m."""
        return self.diameter <= 1.2 and self.height <= 1.5

    @model_validator(mode="after")
    def _fits_its_category(self) -> Self:
        if self.category not in TYPES:
            _require(self, "residential", "to choose the limits")
            if not self.residential:
                _require(self, "input_power", "to choose the limits")
            if self.category == "processing" and self.frequency > 400e6:
                _require(self, "disturbance", "for equipment that works above 400 MHz")
            return self
        low_hz, high_hz, most_w, clause = TYPES[self.category]
        other = f'({clause}); outside that, the category is "processing"'
        if not low_hz <= self.frequency <= high_hz:
            expected = f"{show(low_hz, 'Hz')} to {show(high_hz, 'Hz')}"
            raise WrongKey("frequency", f"found {show(self.frequency, 'Hz')}, expected {expected} {other}")
        _require(self, "rf_output", "for this category")
        if (self.rf_output or 0) > most_w:
            raise WrongKey("rf_output", f"expected at most {show(most_w, 'W')} {other}")
        if self.category == "induction-cooker":
            _require(self, "diagonal", "for an induction cooker")
        return self


class Load(Model):
    kind: LoadKind
    description: Line | None = None
    tunable: bool = False
    low_power: bool = False
    rated_together: bool = True
    extra: Names = ()


class MainsPort(Model):
    name: Name = "mains"
    lines: Annotated[tuple[Conductor, ...], Field(min_length=1), AfterValidator(_distinct)]
    voltage_probe: bool = False
    reason: Line | None = None

    @model_validator(mode="after")
    def _probe_has_a_reason(self) -> Self:
        if self.voltage_probe:
            _require(self, "reason", "to say why the equipment does not work through an AMN (第二 一1(2))")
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
            _require(self, "pairs", "for an unshielded cable")
            if self.probes and (self.pairs or 0) <= 4:
                _require(self, "reason", "to say why the equipment does not work through an AAN (第二 二1(2))")
        return self


class Radiated(Model):
    site: Literal["semi-anechoic", "open-area", "fully-anechoic"] = "semi-anechoic"
    distance: Length = 10.0
    magnetic_distance: Length | None = None
    microwave_distance: Annotated[float, quantity("m", 3, 10)] = 3.0
    beamwidth: Annotated[float, quantity("°", 1, 170)] | None = None
    weighting: Literal["log-average", "apd"] = "log-average"
    horizontal_loop: bool = False
    directions: Names = ()


class InSitu(Model):
    directions: Annotated[Names, Field(min_length=1)]
    boundary: Metres | None = None
    survey_distance: Length = 3.0
    distance: Length | None = None
    reason: Line | None = None

    @model_validator(mode="after")
    def _distance_has_a_reason(self) -> Self:
        if self.distance:
            _require(self, "reason", "to say what hinders a measurement at the legal distance (第二 六3(5))")
        if self.survey_distance > min(self.distance or 30, 30) / 3:
            raise WrongKey("survey_distance", "expected at most a third of the measuring distance, and at most 10 m")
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


class Ism(Declaration):
    test: EmissionTest = Field(default_factory=EmissionTest)
    equipment: Equipment
    load: Load | None = None
    mains: tuple[MainsPort, ...] | None = None
    wired: tuple[WiredPort, ...] | None = None
    radiated: Radiated = Field(default_factory=Radiated)
    in_situ: InSitu | None = None
    setup: Setup = Field(default_factory=Setup)
    simulation: Behaviour = Field(default_factory=Behaviour)

    @property
    def item(self) -> int | None:
        """The item (号) of 設備規則 第65条第1項. None for a designated or confirmed type."""
        equipment, processing = self.equipment, self.equipment.category == "processing"
        if equipment.category in TYPES:
            return None
        if equipment.residential:
            return 1 if processing else 2
        if self.in_situ is None:
            return 3 if processing else 4
        return 5 if processing else 6 if (equipment.input_power or 0) > 20e3 else 7

    @property
    def load_kind(self) -> LoadKind:
        return self.load.kind if self.load else "microwave-oven" if self.is_a("microwave-oven") else "other"

    @property
    def in_large_loop(self) -> bool:
        """A small induction cooker is measured by the current in loops of 2 m around it."""
        return self.is_a("induction-cooker") and (self.equipment.diagonal or 0) < 1.6

    @property
    def magnetic_distance_m(self) -> float:
        return self.radiated.magnetic_distance or self._magnetic_distances_m[0]

    @property
    def above_1_ghz(self) -> bool:
        """Whether the law has a limit for it there."""
        if self.item == 3:
            return self.equipment.frequency > 400e6 and self.equipment.disturbance == "carrier"
        return self.equipment.frequency > 400e6 and (self.item == 1 or self.is_a("microwave-oven"))

    def is_a(self, category: str) -> bool:
        return self.equipment.category == category

    @property
    def _magnetic_distances_m(self) -> tuple[float, ...]:
        if self.item in (2, 4):
            return (10, 3, 30) if self.item == 4 else (10, 3)
        return (10,) if self.item == 3 or self.is_a("ultrasonic") else (3,)

    @model_validator(mode="after")
    def _load_is_known(self) -> Self:
        if not self.is_a("microwave-oven") and not self.is_a("induction-cooker"):
            _require(self, "load", "to choose the load conditions of 別添")
        if self.is_a("microwave-oven") and self.load_kind != "microwave-oven":
            raise WrongKey("load.kind", f'found "{self.load_kind}", expected "microwave-oven" for this category')
        if self.load_kind == "microwave-oven" and self.equipment.rf_output is None:
            raise WrongKey("equipment.rf_output", "this key is required to time the water changes, but it is missing")
        return self

    @model_validator(mode="after")
    def _can_be_measured_there(self) -> Self:
        if self.in_situ is None:
            self._check_ports()
            self._check_site()
        elif self.item not in (5, 6, 7):
            raise WrongKey("in_situ", "the law has limits in situ only for non-residential equipment of no listed type")
        elif self.item == 5 and self.in_situ.boundary is None:
            raise WrongKey("in_situ.boundary", "this key is required to work out the distance, but it is missing")
        return self

    def _check_ports(self) -> None:
        for key in ("mains", "wired"):
            if (ports := getattr(self, key)) is None:
                raise WrongKey(key, f"this key is missing; list the ports as [[{key}]], or write {key} = [] for none")
            if len({port.name for port in ports}) < len(ports):
                raise WrongKey(key, "found two ports with the same name")

    def _check_site(self) -> None:
        radiated, equipment = self.radiated, self.equipment
        far = radiated.site == "fully-anechoic"
        if far and equipment.placement != "table-top":
            raise WrongKey("radiated.site", "a fully anechoic room is for table-top equipment only (第二 四1(1))")
        for key, found, allowed in (
            ("distance", radiated.distance, (3,) if far else (10, 3, 30) if self.item == 4 else (10, 3)),
            ("magnetic_distance", self.magnetic_distance_m, self._magnetic_distances_m),
        ):
            if found not in allowed:
                expected = " or ".join(f"{metres:g} m" for metres in allowed)
                raise WrongKey(f"radiated.{key}", f"found {found:g} m, expected {expected} for this equipment and site")
            if found == 3 and (len(allowed) > 1 or (far and key == "distance")) and not equipment.small:
                raise WrongKey(f"radiated.{key}", f"3 m is allowed only for equipment with {_SMALL}")
        if self.above_1_ghz and radiated.beamwidth is None:
            raise WrongKey("radiated.beamwidth", "this key is required above 1 GHz (第二 五2(10)), but it is missing")
        if self.above_1_ghz and radiated.directions:
            raise WrongKey("radiated.directions", "above 1 GHz the equipment must be on a turntable (第二 五2(4))")
