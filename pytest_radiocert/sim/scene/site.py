"""The simulated test site: what stands on the turntable, and what the antenna on the mast receives of it."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ...analysis.correction import Correction
from ...analysis.trace import Array
from ...bench.paths import ends
from ...config.bench import BenchFile
from ...config.site import AntennaEntry, SiteEntry
from .propagation import Pattern, beam, coupling, dipole, isotropic
from .signals import Radiator, Signal

#: The gain in dBi of a 50 Ω antenna is 20 log(f / MHz) - its factor - this.
_FACTOR_DB = 29.78
#: The simulated operator does not point the substitution antenna exactly at the mast.
_SUBSTITUTE_DEG = 20.0


def _pattern(antenna: AntennaEntry | None, polarization: str, azimuth_deg: float = 0.0) -> Pattern:
    """A beam if the bench file gives its width, else a dipole's pattern."""
    circular = antenna is not None and antenna.polarization == "circular"
    if antenna and antenna.beamwidth:
        return beam(antenna.beamwidth, azimuth_deg, "circular" if circular else polarization)
    if circular:
        return isotropic("circular")
    turn = math.radians(azimuth_deg)
    return dipole((0, 0, 1) if polarization == "vertical" else (-math.sin(turn), math.cos(turn), 0))


class SimulatedSite:
    def __init__(
        self,
        bench: BenchFile,
        radiated: Callable[[], list[Radiator]],
        fed: Callable[[], list[Signal]],
        now: Callable[[], float] = lambda: 0.0,
    ) -> None:
        """`radiated` gives what the device radiates, and `fed` what goes into the substitution antenna."""
        self._radiated, self._fed = radiated, fed
        self.entry = entry = bench.site or SiteEntry(kind="semi-anechoic")
        self.azimuth_deg, self.height_m, self.polarization = 0.0, entry.heights[0], "horizontal"
        self.distance_m, self.source_height_m = entry.distance, entry.table_height
        self.on_table = "device"
        #: The time that the operator takes for one steady turn, and since when the table has been turning.
        self.turn_s, self._now = 24.0, now
        self._turning_s: float | None = None
        self.antenna = entry.antennas[0] if entry.antennas else None
        self.substitute = entry.substitutes[0] if entry.substitutes else None
        self.substitute_polarization = "vertical"
        #: Signals from outside, as they are at the antenna's connector.
        self.ambient: list[Signal] = []
        #: What the site adds to the ideal one's coupling, in dB, at each frequency.
        self.error_db: Callable[[Array], Array | float] = lambda hz: 0.0
        #: Each brings one positioner up to the present time.
        self.motors: list[Callable[[], None]] = []
        #: What leaves each antenna's connector.
        self.emitters: dict[str, Callable[[], list[Signal]]] = {}
        self.emitters["antenna"] = lambda: self.received(self._antenna_gain_db, self.antenna)
        for name, path in bench.paths.items():
            if path.factor and path.unit == "dBµV/m":
                self.emitters[ends(name)[0]] = partial(self.received, partial(_gain_db, path.factor), None)
        #: What the simulated operator can do here.
        self.topics: dict[str, Callable[..., float | str | None]] = {
            "turntable": self._turn_to,
            "turntable_turning": lambda: setattr(self, "_turning_s", self._now()),
            "turntable_stop": lambda: self._turn_to(self.azimuth_deg),
            "turntable_peak": self._turn_to_peak,
            "mast": partial(self._set, "height_m"),
            "turntable_at": lambda: self.azimuth_deg,
            "mast_at": lambda: self.height_m,
            "polarization": partial(self._set, "polarization"),
            "antenna": self._mount,
            "substitute": self._substitute,
            "device_back": lambda: self._set("on_table", "device"),
        }

    def received(self, gain_db: Callable[[Array], Array], antenna: AntennaEntry | None) -> list[Signal]:
        """The signals at the connector of an antenna on the mast."""
        for motor in self.motors:
            motor()
        if self._turning_s is not None:
            turned_s, self._turning_s = self._now() - self._turning_s, self._now()
            self.azimuth_deg = (self.azimuth_deg + 360 * turned_s / self.turn_s) % 360
        signals, facing = list(self.ambient), _pattern(antenna, self.polarization)
        for sent, pattern in self._sources():
            if not sent:
                continue
            hz = np.array([signal.hz for signal in sent])
            shares = 10 ** ((gain_db(hz) + self.error_db(hz)) / 10) * coupling(
                hz,
                pattern,
                facing,
                azimuth_deg=self.azimuth_deg,
                source_height_m=self.source_height_m,
                height_m=self.height_m,
                distance_m=self.distance_m,
                floor=self.entry.has_floor,
            )
            signals += [signal.scaled(share) for signal, share in zip(sent, shares.tolist(), strict=True)]
        return signals

    def _sources(self) -> list[tuple[list[Signal], Pattern]]:
        if self.on_table == "device":
            return [(list(r.signals), r.pattern) for r in self._radiated()]
        fed, gain = self._fed(), self.substitute.gain if self.substitute else Correction()
        sent = [signal.scaled(float(10 ** (gain.held(np.array([signal.hz]))[0] / 10))) for signal in fed]
        return [(sent, _pattern(self.substitute, self.substitute_polarization, _SUBSTITUTE_DEG))]

    def _antenna_gain_db(self, hz: Array) -> Array:
        return (self.antenna.gain if self.antenna else Correction()).held(hz)

    def _set(self, what: str, to: float | str) -> None:
        setattr(self, what, to)

    def _turn_to(self, to: float) -> None:
        self.azimuth_deg, self._turning_s = to, None

    def _turn_to_peak(self, meter: Callable[[], float]) -> float:
        """As a person does: once round with an eye on the level, and then to and fro, to the nearest 5°."""

        def level_at(azimuth_deg: int) -> float:
            self._turn_to(azimuth_deg % 360)
            return meter()

        best = max(range(0, 360, 10), key=level_at)
        best = max((best, best - 5, best + 5), key=level_at)
        self._turn_to(best % 360)
        return self.azimuth_deg

    def _mount(self, name: str) -> None:
        self.antenna = next(antenna for antenna in self.entry.antennas if antenna.name == name)

    def _substitute(self, name: str, polarization: str) -> None:
        self.on_table, self.substitute_polarization = "substitute", polarization
        self.substitute = next(antenna for antenna in self.entry.substitutes if antenna.name == name)


def _gain_db(factor: Correction, hz: Array) -> Array:
    return np.asarray(20 * np.log10(hz / 1e6) - factor.held(hz) - _FACTOR_DB)
