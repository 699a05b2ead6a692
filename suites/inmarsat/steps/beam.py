"""The EIRP of a built-in antenna's carrier, by substitution (十七 4)."""

import math
from dataclasses import dataclass, replace
from functools import partial

from pytest_radiocert.api.measuring import power_sum_dbm
from pytest_radiocert.api.radiated import Maximum, Search, Site, Substituted, maximize, substitute
from pytest_radiocert.api.recording import Figure, tr

from .station import Station

#: The measuring antenna is scanned this far above and below the device's (十七 4(4)).
SCAN_M = 0.5
#: So many traces are averaged as power (十七 2).
_AVERAGES = 10


class _Searches(dict[float, Search]):
    """The session's last search for the beam at each frequency."""


@dataclass(frozen=True)
class Beam:
    """The carrier at its maximum."""

    #: One for each polarisation.
    parts: list[Substituted]
    figure: Figure | None

    @property
    def eirp_dbm(self) -> float:
        return power_sum_dbm(part.eirp_dbm for part in self.parts)  # 十七 6(2)

    @property
    def best(self) -> Maximum:
        return max((part.maximum for part in self.parts), key=lambda maximum: maximum.level)


def heights_m(site: Site) -> tuple[float, float]:
    return site.entry.table_height - SCAN_M, site.entry.table_height + SCAN_M


def measure_beam(station: Station, site: Site, reuse: bool = False) -> Beam:
    """With `reuse`, an earlier case's direction stands if the level there is still the same."""
    hz = station.frequency
    searches = site.bench.remembered(_Searches)
    earlier = searches.get(hz) if reuse else None
    # 十七 4(1) to (4)
    searches[hz] = maximize(site, station.carrier_dbm, hz, site.polarizations(hz), heights_m(site), earlier=earlier)
    maxima = site.remeasured(searches[hz].maxima, partial(_averaged_dbm, station))
    parts = substitute(site, maxima, also_hz=station.radio.test_frequencies)  # 十七 4(5) to (9)
    parts = [_attenuated(station, site, part) if part.short_db else part for part in parts]
    return Beam(parts, searches[hz].figure({p.maximum.polarization: p.factor_db - 30 for p in parts}, "EIRP (dBW)"))


def _averaged_dbm(station: Station, attenuation_db: float | None = None) -> float:
    return power_sum_dbm(station.carrier_dbm(attenuation_db) for _ in range(_AVERAGES)) - 10 * math.log10(_AVERAGES)


def _attenuated(station: Station, site: Site, part: Substituted) -> Substituted:
    """十七 6(4): the analyser's input attenuator brings the device's level down to the generator's highest."""
    driver = station.analyzer.driver
    step_db = driver.attenuation_step_db
    attenuation_db = min(step_db * round(part.short_db / step_db), driver.max_attenuation_db)
    [again] = substitute(site, site.remeasured([part.maximum], partial(_averaged_dbm, station, attenuation_db)))
    remark = tr(
        "the generator fell {short_db:.1f} dB short, so E is read through {attenuation_db:g} dB of attenuation "
        "(十七 6(4))",
        short_db=again.short_db,
        attenuation_db=attenuation_db,
    )
    return replace(again, remark=remark)
