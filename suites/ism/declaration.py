"""dut.toml for ISM equipment: what follows from its tables together."""

from typing import Self

from pydantic import Field, model_validator

from pytest_radiocert.api.declaring import Declaration, WrongKey
from pytest_radiocert.api.recording import joined, show, tr

from .model.keys import Behaviour
from .plan.designated import type_name
from .plan.sections import (
    EmissionTest,
    Equipment,
    FinalList,
    InSitu,
    Load,
    LoadKind,
    MainsPort,
    Radiated,
    Setup,
    SubRange,
    WiredPort,
    require,
)

#: The height of the table under equipment that does not stand on the floor.
_TABLE_M = 0.8
_SMALL = tr("a boundary of at most 1.2 m in diameter and 1.5 m in height")


class Ism(Declaration):
    test: EmissionTest = Field(default_factory=EmissionTest)
    equipment: Equipment
    load: Load | None = None
    mains: tuple[MainsPort, ...] | None = None
    wired: tuple[WiredPort, ...] | None = None
    radiated: Radiated = Field(default_factory=Radiated)
    sub_range: tuple[SubRange, ...] = ()
    final: FinalList = Field(default_factory=FinalList)
    in_situ: InSitu | None = None
    setup: Setup = Field(default_factory=Setup)
    simulation: Behaviour = Field(default_factory=Behaviour)

    @property
    def type(self) -> str | None:
        """Its name in `designated.TYPES`, if it is of a designated or confirmed type."""
        return type_name(self.equipment.category, self.equipment.frequency)

    @property
    def item(self) -> int | None:
        """The item (号) of 設備規則 第65条第1項. None for a designated or confirmed type."""
        equipment, processing = self.equipment, self.equipment.category == "processing"
        if self.type:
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
    def treats_patients(self) -> bool:
        return self.load_kind.endswith("-therapy")

    @property
    def medical(self) -> bool:
        return self.equipment.medical or self.treats_patients

    @property
    def heats_water(self) -> bool:
        """Whether it is run as an oven (別添 六), whatever its category."""
        return self.load_kind == "microwave-oven"

    @property
    def water_litres(self) -> float:
        return self.load.water_litres if self.load else 1.0

    @property
    def in_large_loop(self) -> bool:
        """A small induction cooker, and most lamps, are measured by the current in loops around them."""
        return self.type == "lamp" or (self.is_a("induction-cooker") and (self.equipment.diagonal or 0) < 1.6)

    @property
    def radiating_heights_m(self) -> tuple[float, float, float]:
        """Its bottom, its centre of radiation (第二 五2(5)) and its top, above the floor."""
        equipment = self.equipment
        bottom_m = 0.0 if equipment.placement == "floor-standing" else self.setup.radiated_table or _TABLE_M
        top_m = max(equipment.height, bottom_m)
        return bottom_m, equipment.radiating_height or (bottom_m + top_m) / 2, top_m

    def range_hz(self, kind: str) -> tuple[float, float]:
        """What the law limits of the field that a loop, an antenna or a horn takes."""
        if kind == "loop":
            return 150e3 if self.type in ("oven", "power_400khz", "power_6mhz") else 10e3, 30e6
        return (1e9, 18e9) if kind == "horn" else (30e6, 300e6 if self.type == "lamp" else 1e9)

    def parts(self, kind: str, within_hz: tuple[float, float] | None = None) -> list[SubRange]:
        """That range, or a part of it, by the transducers that share it."""
        start_hz, stop_hz = within_hz or self.range_hz(kind)
        own = sorted((part for part in self.sub_range if part.kind == kind), key=lambda part: part.range)
        whole = SubRange.model_construct(transducer=kind, range=(start_hz, stop_hz))
        cut = [(part, (max(part.range[0], start_hz), min(part.range[1], stop_hz))) for part in own or [whole]]
        return [part.model_copy(update={"range": hz}) for part, hz in cut if hz[0] < hz[1]]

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
        return (3,) if self.item == 1 or self.type in ("oven", "cooker", "lamp_13mhz", "lamp") else (10,)

    @model_validator(mode="after")
    def _load_is_known(self) -> Self:
        if self.type in (None, "ultrasonic"):
            require(self, "load", tr("to choose the load conditions of 別添"))
        if self.is_a("microwave-oven") and not self.heats_water:
            raise WrongKey(
                "load.kind",
                tr('found "{load_kind}", expected "microwave-oven" for this category', load_kind=self.load_kind),
            )
        if self.heats_water and self.equipment.rf_output is None:
            raise WrongKey(
                "equipment.rf_output", tr("this key is required to time the water changes, but it is missing")
            )
        return self

    @model_validator(mode="after")
    def _can_be_measured_there(self) -> Self:
        if self.in_situ is None:
            self._check_ports()
            self._check_site()
        elif self.item not in (5, 6, 7):
            raise WrongKey(
                "in_situ", tr("the law has limits in situ only for non-residential equipment of no listed type")
            )
        elif self.item == 5 and self.in_situ.boundary is None:
            raise WrongKey("in_situ.boundary", tr("this key is required to work out the distance, but it is missing"))
        return self

    @model_validator(mode="after")
    def _sub_ranges_leave_no_gap(self) -> Self:
        if len({part.transducer for part in self.sub_range}) < len(self.sub_range):
            raise WrongKey("sub_range", tr("found two with the same transducer"))
        for kind in sorted({part.kind for part in self.sub_range}):
            reach_hz, stop_hz = self.range_hz(kind)
            for low_hz, high_hz in [*(part.range for part in self.parts(kind)), (stop_hz, stop_hz)]:
                if low_hz > reach_hz:
                    raise WrongKey(
                        "sub_range",
                        tr(
                            "no {kind} covers {reach} to {low}",
                            kind=kind,
                            reach=show(reach_hz, "Hz"),
                            low=show(low_hz, "Hz"),
                        ),
                    )
                reach_hz = max(reach_hz, high_hz)
        return self

    def _check_ports(self) -> None:
        for key in ("mains", "wired"):
            if (ports := getattr(self, key)) is None:
                raise WrongKey(
                    key, tr("this key is missing; list the ports as [[{key}]], or write {key} = [] for none", key=key)
                )
            if len({port.name for port in ports}) < len(ports):
                raise WrongKey(key, tr("found two ports with the same name"))

    def _check_site(self) -> None:
        radiated, equipment = self.radiated, self.equipment
        far = radiated.site == "fully-anechoic"
        if far and equipment.placement != "table-top":
            raise WrongKey("radiated.site", tr("a fully anechoic room is for table-top equipment only (第二 四1(1))"))
        distances_m = (10,) if "power" in (self.type or "") else (10, 3, 30) if self.item == 4 else (10, 3)
        for key, found, allowed in (
            ("distance", radiated.distance, (3,) if far else distances_m),
            ("loop_diameter", radiated.loop_diameter, (2, 3, 4) if self.type == "lamp" else (2,)),
            ("magnetic_distance", self.magnetic_distance_m, self._magnetic_distances_m),
        ):
            if found not in allowed:
                expected = joined((f"{metres:g} m" for metres in allowed), " or ")
                raise WrongKey(
                    f"radiated.{key}",
                    tr(
                        "found {found:g} m, expected {expected} for this equipment and site",
                        found=found,
                        expected=expected,
                    ),
                )
            if (
                self.type != "lamp"
                and found == 3
                and (len(allowed) > 1 or (far and key == "distance"))
                and not equipment.small
            ):
                raise WrongKey(f"radiated.{key}", tr("3 m is allowed only for equipment with {small}", small=_SMALL))
        if self.above_1_ghz and not all(part.beamwidth or radiated.beamwidth for part in self.parts("horn")):
            raise WrongKey(
                "radiated.beamwidth", tr("this key is required above 1 GHz (第二 五2(10)), but it is missing")
            )
        if (equipment.radiating_height or 0) > equipment.height:
            raise WrongKey("equipment.radiating_height", tr("expected no more than equipment.height"))
        if self.above_1_ghz and radiated.directions:
            raise WrongKey("radiated.directions", tr("above 1 GHz the equipment must be on a turntable (第二 五2(4))"))
