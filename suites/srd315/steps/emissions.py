"""The search for emissions, at a connector or all around a built-in antenna (五 4(2)), and its rows in the record."""

from dataclasses import replace

import numpy as np

from pytest_radiocert.api.emissions import Clearance, Emission, Ports
from pytest_radiocert.api.limits import LimitLine
from pytest_radiocert.api.measuring import Array
from pytest_radiocert.api.radiated import AllAround, Radiated
from pytest_radiocert.api.recording import tr

from .device_on_bench import Unit

#: The estimate is the result only if it is this far under the limit (五 4(2)イ(オ)).
_ESTIMATE_DB = 10.0
#: The search looks from each of these, so that no emission hides in a null of the pattern or of the floor.
_AZIMUTHS_DEG, _HEIGHTS_M = (0.0, 60.0, 120.0, 180.0, 240.0, 300.0), (1.05, 1.5, 2.0)
#: The best of those places is taken to be within 10 dB of free space. The method's formula has 4.7 dB of that.
_UNSEEN_DB = 5.3


def estimate_dbm(level_dbm: Array | float, gain_db: Array | float, hz: Array | float) -> Array:
    """五 4(2)イ(エ) as printed: PSA - GSA + LFA - 13.3 + 20 log F. The level has LFA in it already."""
    return np.asarray(level_dbm - gain_db - 13.3 + 20 * np.log10(hz / 1e6))


def source_of(unit: Unit, line: LimitLine, transmitting: bool) -> Ports | AllAround:
    """The device as it is seen, in EIRP. `line` is the limit in force.

    The search leaves the carrier out, so a transmitter is checked again before anything can start its test mode anew.
    """
    site, linear = unit.site, unit.radio.polarization == "linear"
    if site is None:
        return Ports([unit.eirp], then=unit.require_carrier if transmitting else None)
    # 五 6(3) adds 3 dB where the polarisation is not linear, and 四 6(3) adds V and H.
    added_db = 0.0 if linear or transmitting else 3.0
    note = tr("estimated (五 4(2)イ(エ))")
    method = Radiated(
        azimuths_deg=_AZIMUTHS_DEG,
        heights_m=_HEIGHTS_M,
        estimate_db=lambda hz: estimate_dbm(0.0, site.antenna_for(float(np.mean(hz))).gain.over(hz), hz),
        unseen_db=_UNSEEN_DB,
        summed=transmitting and not linear,
        added_db=lambda hz: np.full(len(hz), added_db),
        estimate_stands=(lambda hz: line.levels(hz) - _ESTIMATE_DB, note),
        step_deg=30.0,
        earlier=unit.searches,
        also=unit.carrier_maxima if transmitting else (),
        carrier=(unit.channel.frequency, unit.aim) if transmitting else None,
    )
    return AllAround(site, unit.analyzer, method)


def above_1ghz(emission: Emission) -> bool:
    """The record gives the highest emission up to 1 GHz, and the highest above (五 5)."""
    return emission.hz > 1e9


def margin_db(found: Clearance, line: LimitLine) -> float:
    """That of the worst emission. A bound on the noise is none."""
    signals = [one for one in found.emissions if one.distinct or one.blind] or found.emissions
    return -max(one.excess_db(line) for one in signals)


def worst_of(searches: list[Clearance], line: LimitLine) -> Clearance:
    """Repeated measurements as one, drawn as the worst of them. What any of them left open stays."""
    emissions = tuple(emission for found in searches for emission in found.emissions)
    return replace(min(searches, key=lambda found: margin_db(found, line)), emissions=emissions)
