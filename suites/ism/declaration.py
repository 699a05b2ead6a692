"""dut.toml for ISM equipment: what follows from its tables together."""

from typing import Self

from pydantic import Field, model_validator

from pytest_radiocert.config.declaration import Declaration
from pytest_radiocert.config.model import WrongKey

from .sections import (
    TYPES,
    EmissionTest,
    Equipment,
    InSitu,
    Load,
    LoadKind,
    MainsPort,
    Radiated,
    Setup,
    WiredPort,
    require,
)
from .simulation import Behaviour

_SMALL = "a boundary of at most 1.2 m in diameter and 1.5 m in height"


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
    def heats_water(self) -> bool:
        """Whether it is run as an oven (別添 六), whatever its category."""
        return self.load_kind == "microwave-oven"

    @property
    def water_litres(self) -> float:
        return self.load.water_litres if self.load else 1.0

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

    def distance_m(self, arrangement: str) -> float:
        """From the boundary to the antenna, at a test site."""
        own = {"magnetic": self.magnetic_distance_m, "microwave": self.radiated.microwave_distance}
        return own.get(arrangement, self.radiated.distance)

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
            require(self, "load", "to choose the load conditions of 別添")
        if self.is_a("microwave-oven") and not self.heats_water:
            raise WrongKey("load.kind", f'found "{self.load_kind}", expected "microwave-oven" for this category')
        if self.heats_water and self.equipment.rf_output is None:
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
