"""The simulated equipment, and the transducers around it. It knows its own physics, and no limit."""

import math
from collections.abc import Iterable, Mapping
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from pytest_radiocert.api.declaring import Correction
from pytest_radiocert.api.instruments import DBUV_AT_0_DBM
from pytest_radiocert.api.radiated import wavenumber
from pytest_radiocert.api.simulating import Bursts, DeviceModel, Radiator, Signal, World, beam, dipole, impulses, ratio

from ..declaration import Ism
from .keys import Source

#: The field in dBµV/m at 3 m from an EIRP of 0 dBm.
_FIELD_DB = 95.23
_SWITCHING_HZ, _CLOCK_HZ = 67e3, 48e6
#: How much quieter each load condition is than full power.
_QUIETER_DB = {"half": 3.0, "half-detuned": 3.0, "middle": 3.0, "low": 10.0, "standby": 10.0}
#: A hand on the case closes the common-mode circuit.
_HAND_DB = 4.0
#: The current in a 2 m loop in dBµA, over the field at 3 m in dBµA/m, for a small source on its axis.
_LARGE_LOOP_DB = 19.0
_WATER_J_PER_K = 4186.0
#: A person notices a cycle that is this slow.
_NOTICED_S = 30.0


def _comb(step_hz: float, harmonics: Iterable[int], first_db: float, slope_db: float, zero_db: float) -> list[Signal]:
    return [Signal(n * step_hz, ratio(first_db - slope_db * math.log10(n) - zero_db)) for n in harmonics]


def _axial_field(hz: float, distance_m: float) -> float:
    """The power of a small loop's field, on its axis near by and in its plane far off, in any unit."""
    kr = float(wavenumber(np.array(hz))) * distance_m
    return (4 + 4 * kr**2 + kr**4) / distance_m**6


class SimulatedEquipment(DeviceModel):
    def __init__(self, dut: Ism) -> None:
        super().__init__()
        self.dut, self.truth = dut, dut.simulation
        self._ran_s = self._since_s = self._heated_s = 0.0
        self._boiled = False
        #: Where the operator last put the antenna in situ.
        self._placed: Mapping[str, Any] = {}
        louder_db, zero_db = self.truth.louder, DBUV_AT_0_DBM
        slices_hz = np.geomspace(100e3, 32e6, 13).tolist()
        self._supply = _comb(_SWITCHING_HZ, range(1, 30, 2), 58 + louder_db, 20, zero_db)
        # The rectifier's diodes snap twice in each cycle of the mains.
        self._supply += [
            impulses(0.02e-6 * ratio(louder_db / 2) * (150e3 / low) ** 0.3, 100, low, high)
            for low, high in pairwise(slices_hz)
        ]
        self._stray = _comb(_SWITCHING_HZ, range(1, 12, 2), 35 + louder_db, 25, zero_db)
        self._clock = _comb(_CLOCK_HZ, (1, 3, 5), 27 + louder_db, 5, _FIELD_DB)

    def attach(self, world: World) -> None:
        super().attach(world)
        self._site_entry = world.site.entry
        for name, path in world.bench.paths.items():
            port, factor = name.partition("_to_")[0], path.factor or Correction()
            if path.unit == "dBµV/m":
                world.emitters[port] = partial(self._with_ambient, world.emitters[port], factor)
            else:
                world.emitters[port] = partial(self._at_connector, port, factor)
        world.topics |= {
            "setup": self._arrange,
            "place": self._place,
            "water": self._fresh_water,
            "rule": lambda key: _answer(key not in self.truth.broken_rules),
            "running": lambda: _answer(self._running),
            "even": lambda period_s: _answer(self._known_period_s() <= period_s),
            "period": self._known_period_s,
            "steady": self._steady,
            "seek_maximum": self._seek_maximum,
            "comes_back": lambda hz: _answer(self._running),
            "repeats": self._period_at,
            "from_radio": lambda hz: _answer(self._from_radio(hz)),
        }

    def act(self, action: str, values: Mapping[str, Any]) -> None:
        self._count()
        super().act(action, values)

    def emit(self, port: str) -> list[Signal]:
        """What a transducer picks up, in its own unit: as dBm, the level less 107 dB."""
        if port.startswith("loop"):
            return self._at_loop() + [self._signal(source) for source in self.truth.ambient_magnetic]
        if port.startswith("large_loop"):
            return self._scaled(self._magnetic(), _LARGE_LOOP_DB - (0 if port.endswith("z") else 15))
        if port.startswith(("amn", "voltage_probe")):
            line = self.setup.get("line") or port.removeprefix("amn_").upper()
            hand_db = _HAND_DB * (self.dut.equipment.placement == "hand-held")
            own = self._active(self.truth.mains, line, self.setup.get("mains_port"))
            return self._scaled(self._supply + [self._signal(source) for source in own], hand_db - (line == "N"))
        own = self._active(self.truth.wired, self.setup.get("wired_port"))
        to_current_db = 20 * math.log10(self.truth.impedance) if port == "current_probe" else 0
        return self._scaled(self._supply + [self._signal(source) for source in own], -to_current_db)

    def radiate(self) -> list[Radiator]:
        radiators = [Radiator(self._scaled(self._clock, 0), dipole((0.3, 0.6, 0.7)))]
        for source in self._active(self.truth.electric):
            turn = math.radians(source.azimuth)
            # Below 1 GHz a slanted cable radiates, and above it a slot.
            pattern = dipole((-math.sin(turn), math.cos(turn), 0.7))
            if source.beamwidth or source.frequency > 1e9:
                pattern = beam(
                    source.beamwidth or 90, source.azimuth, "vertical", back_db=-25 if source.beamwidth else -15
                )
            radiators.append(Radiator(self._scaled([self._signal(source, _FIELD_DB)], 0), pattern))
        return [radiator for radiator in radiators if radiator.signals]

    def _signal(self, source: Source, zero_db: float = DBUV_AT_0_DBM) -> Signal:
        """A source as a signal whose level in dBm is its own less `zero_db`."""
        bursts = Bursts(((0.0, source.duty / 100 / source.rate),), 1 / source.rate) if source.rate else None
        if source.drift:
            self._count()
        return Signal(
            source.frequency + source.drift * self._ran_s, ratio(source.level - zero_db), source.width, bursts
        )

    def _known_period_s(self) -> float:
        period_s = _slowest_s(self._sources)
        return period_s if self.truth.cycle_known and period_s >= _NOTICED_S else 0.0

    def _period_at(self, hz: float) -> float:
        """As a person times it on the receiver's meter, which does not follow anything faster than a second."""
        period_s = _slowest_s(source for source in self._sources if _is_near(source.frequency, source.width, hz))
        return period_s if period_s >= 1 else 0.0

    def _seek_maximum(self, hz: float, turned: bool, heights_m: tuple[float, float] | None) -> None:
        """As a person does: table and mast by turns, to the nearest 5° and 5 cm."""
        site = self.world.site

        def power_at(azimuth_deg: float, height_m: float) -> float:
            site.azimuth_deg, site.height_m = azimuth_deg, height_m
            signals = self._at_loop() if "loop" in self.setup else site.received(np.zeros_like, None)
            return sum(signal.mw for signal in signals if _is_near(signal.hz, signal.width_hz, hz))

        azimuths = range(0, 360, 5) if turned else [site.azimuth_deg]
        heights = np.arange(heights_m[0], heights_m[1] + 1e-6, 0.05).tolist() if heights_m else [site.height_m]
        azimuth_deg, height_m = site.azimuth_deg, site.height_m
        for _ in range(2):
            azimuth_deg = max(azimuths, key=partial(power_at, height_m=height_m))
            height_m = max(heights, key=partial(power_at, azimuth_deg))
        site.azimuth_deg, site.height_m = azimuth_deg, height_m

    @property
    def _sources(self) -> tuple[Source, ...]:
        truth = self.truth
        return (*truth.mains, *truth.wired, *truth.magnetic, *truth.electric)

    def _magnetic(self) -> list[Signal]:
        return self._stray + [self._signal(source) for source in self._active(self.truth.magnetic)]

    def _at_loop(self) -> list[Signal]:
        site = self.world.site
        for motor in site.motors:
            motor()
        orientation, turn = (
            self._placed.get("orientation") or self.setup.get("loop"),
            math.radians(site.azimuth_deg - 45),
        )
        shares = {"coaxial": math.cos(turn) ** 2, "coplanar": math.sin(turn) ** 2 / 4}
        share = max(shares.get(orientation or "", 0.0), 0.01)
        return [
            signal.scaled(share * _axial_field(signal.hz, site.distance_m) / _axial_field(signal.hz, 3))
            for signal in self._scaled(self._magnetic(), 0)
        ]

    def _at_connector(self, port: str, factor: Correction) -> list[Signal]:
        return _less(self.emit(port), factor)

    def _with_ambient(self, received: Any, factor: Correction) -> list[Signal]:
        return [*received(), *_less([self._signal(source) for source in self.truth.ambient_electric], factor)]

    def _active(self, sources: Iterable[Any], *here: str | None) -> list[Any]:
        return [source for source in sources if source.only in (None, *self.values.values(), *here)]

    def _scaled(self, signals: list[Signal], by_db: float) -> list[Signal]:
        if not self._running:
            return []
        factor = ratio(by_db - _QUIETER_DB.get(self.values.get("load", ""), 0.0))
        return [signal.scaled(factor) for signal in signals]

    @property
    def _running(self) -> bool:
        self._count()
        stopped = self.truth.stops_after is not None and self._ran_s >= self.truth.stops_after
        return self.action == "transmit" and self.world.powered and not stopped

    def _count(self) -> None:
        passed_s, self._since_s = self.world.clock.now() - self._since_s, self.world.clock.now()
        if self.action == "transmit":
            self._ran_s += passed_s
            self._heated_s += passed_s
            heat_j = self._heated_s * (self.dut.equipment.rf_output or 0)
            self._boiled |= 20 + heat_j / (_WATER_J_PER_K * self.dut.water_litres) >= 100

    def _steady(self) -> str:
        self._count()
        return _answer(not self._boiled and not (self.truth.overheats and self._ran_s))

    def _fresh_water(self) -> str:
        answer = self._steady()
        self._heated_s, self._boiled = 0.0, False
        return answer

    def _from_radio(self, hz: float) -> bool:
        return any(source.radio and _is_near(source.frequency, source.width, hz) for source in self._sources)

    def _arrange(self, setup: Mapping[str, str]) -> None:
        self.setup, site, radiated = setup, self.world.site, self.dut.radiated
        site.distance_m = self.dut.distance_m(setup["arrangement"])
        # Above 1 GHz absorbers cover the floor.
        absorbed = {"kind": "fully-anechoic"} if setup["arrangement"] == "microwave" else {}
        site.entry = self._site_entry.model_copy(update=absorbed)
        site.source_height_m = self.dut.radiating_heights_m[1] if absorbed else site.entry.table_height
        if "direction" in setup:
            site.azimuth_deg = 360 * radiated.directions.index(setup["direction"]) / len(radiated.directions)

    def _place(self, direction: str, orientation: str, distance_m: float, height_m: float) -> None:
        site, directions = self.world.site, self.dut.in_situ.directions if self.dut.in_situ else ()
        self._placed = {"orientation": orientation}
        site.azimuth_deg = 360 * directions.index(direction) / len(directions)
        site.distance_m, site.height_m = distance_m, height_m
        if orientation in ("vertical", "horizontal"):
            site.polarization = orientation


def _is_near(center_hz: float, width_hz: float, hz: float) -> bool:
    return abs(center_hz - hz) <= width_hz / 2 + hz / 500


def _slowest_s(sources: Iterable[Source]) -> float:
    return 1 / min((source.rate for source in sources if source.rate), default=math.inf)


def _less(signals: list[Signal], factor: Correction) -> list[Signal]:
    factors_db = factor.held(np.array([signal.hz for signal in signals])).tolist()
    return [signal.scaled(ratio(-db)) for signal, db in zip(signals, factors_db, strict=True)]


def _answer(yes: bool) -> str:
    return "y" if yes else "n"
