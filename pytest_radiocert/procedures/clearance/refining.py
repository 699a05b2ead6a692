"""From a band that nothing is known of to one that is cleared: bound cheaply, and refine all that is not cleared."""

import math
from collections.abc import Sequence

from ...analysis.bursts import Timing
from ...bench.sweeper import Sweeper
from ...limits import Limit, LimitLine
from ..search import SearchBand
from . import strays
from .band_work import BandWork
from .gathering import gathered
from .result import Clearance
from .sources import Ports, Source


def clear(
    source: Source | Sweeper,
    bands: Sequence[SearchBand],
    limit: Limit | LimitLine,
    timing: Timing | None = None,
    *,
    within_db: float = 0.0,
    watch: bool = True,
) -> Clearance:
    """Show that every frequency of the bands is under a limit on power, or find what is over it.

    `limit` is the one in force, and `timing` is the carrier's, as measured. A signal that comes within `within_db` of
    the limit has its mean power measured too. With `watch`, a conducted search ends with a look for emissions that
    keep a time of their own, which takes some seconds for each band.
    """
    source = source if isinstance(source, Source) else Ports([source])
    source.begin()
    groups = [
        [BandWork(source, band, limit, timing, within_db, group) for band in group]
        for group in source.groups(bands)
        if group
    ]
    every = [band for group in groups for band in group]
    _refine(source, groups, timing)
    if watch and not source.directional:
        _follow_strays(source, every, timing)
    source.end()
    return gathered([band.cover for band in every], [one for band in every for one in band.lost], source)


def _refine(source: Source, groups: Sequence[Sequence[BandWork]], timing: Timing | None) -> None:
    """Sweep and measure until no band needs more."""
    every = [band for group in groups for band in group]
    while True:
        for group in groups:
            while _sweep_once(source, group):
                pass
        _find_rivals(every)
        wanted = [(band, stretch) for band in every for stretch in band.to_measure()]
        if not wanted:
            break
        for measured in source.measure([stretch for _, stretch in wanted], timing):
            next(band for band in every if band.cover.band is measured.stretch.band).take(measured)


def _follow_strays(source: Source, bands: Sequence[BandWork], timing: Timing | None) -> None:
    """Watch the bands, and clear again around whatever their sweeps were too quick for."""
    found = {band: band.strays_met() for band in bands}
    # Sweeps that wait this long for each burst have seen all that a watch can.
    if timing is None or timing.dwell_s < strays.WATCH_S:
        watches = [(band, one) for band in found for one in strays.watches(band.cover, source.abilities)]
        measured = [(band, one) for band in found for one in strays.measured_in_bursts(band.cover, timing)]
        # One turn at the ports serves both.
        sweeps = [one.in_zero_span(source.abilities, strays.WATCH_S) for _, one in measured]
        traces = iter(source.watch([*(one.sweep for _, one in watches), *sweeps]))
        for band, watch in watches:
            found[band] += watch.strays(next(traces), band.cover)
        for band, emission in measured:
            if timing and strays.misses_bursts(next(traces), timing):
                found[band].append(emission)
    for band, its in found.items():
        if its:
            slower = strays.slower(timing, source.watch([one.in_zero_span(source.abilities) for one in its]))
            band.wait_for(its, slower)
            _refine(source, [[band]], slower)


def _find_rivals(bands: Sequence[BandWork]) -> None:
    """Of the bands with one reference bandwidth, only the worst emission is worth the time to name it."""
    worst: dict[float, float] = {}
    for band in bands:
        worst[band.width_hz] = max(worst.get(band.width_hz, -math.inf), band.worst_db)
    for band in bands:
        band.rival_db = worst[band.width_hz]


def _sweep_once(source: Source, bands: Sequence[BandWork]) -> bool:
    """All that the bands need next, in one turn through the views. False if they need no more sweeps."""
    _find_rivals(bands)
    requests = [(band, request) for band in bands for request in band.to_sweep()]
    for everywhere in (True, False):
        if these := [(band, request) for band, request in requests if request.everywhere == everywhere]:
            seen = source.look([request.sweep for _, request in these], everywhere)
            for (band, request), one in zip(these, seen, strict=True):
                band.absorb(request, one)
    return bool(requests)
