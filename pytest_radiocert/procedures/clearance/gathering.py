"""From the cells of each band to a result: its emissions, and for every range its bound and how that was got."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...analysis.trace import Array, Sweep, Trace
from ...messages import tr
from ...record.figures import Cleared
from ...units import show
from .cover import Cover, hills
from .emission import Emission
from .result import Clearance, noise_doubt
from .sources import Source

#: The worst value that is reported is within the second figure of the truth, if that is within the first of the limit.
MATTERS_DB, SLACK_DB = 10.0, 0.8


#: A lost emission has been found again if a peak near it comes within this of what it was.
_FOUND_DB = 6.0


@dataclass(frozen=True)
class Lost:
    """A peak over the limit that a closer look did not find. It was then looked for within `reach_hz`, if at all."""

    cover: Cover
    hz: float
    dbm: float
    trace: Trace
    reach_hz: float | None

    @property
    def found(self) -> bool:
        near = self.cover.between(self.hz - (self.reach_hz or 0), self.hz + (self.reach_hz or 0))
        # Noise reads lower in a narrower filter.
        narrower_db = 10 * np.log10(np.maximum(1, self.trace.sweep.rbw_hz / self.cover["peak_rbw"][near]))
        return self.reach_hz is not None and bool((self.cover["peak"][near] + narrower_db).max() > self.dbm - _FOUND_DB)


def gathered(covers: Sequence[Cover], lost: Sequence[Lost], source: Source) -> Clearance:
    emissions = [emission for cover in covers for emission in _doubted(cover, list(_emissions(cover)), source)]
    gone = tr("it was gone on a second look, so its mean power could not be measured")
    emissions += [Emission(one.hz, one.dbm, one.trace, one.cover.band, blind=gone) for one in lost if not one.found]
    return Clearance(
        tuple(sorted(emissions, key=lambda emission: -emission.dbm)),
        tuple(_drawn(cover) for cover in covers),
        tuple(one for cover in covers for one in _ranges(cover)),
        tuple(source.highest_by_port()),
    )


def _values(cover: Cover) -> Array:
    return np.where(cover.final, cover["level"], cover["bound"])


def _emissions(cover: Cover) -> Iterator[Emission]:
    values, final = _values(cover), cover.final
    unlimited = np.isnan(cover["limit"])
    excess = np.where(unlimited, values - 1000, values - cover["limit"])

    def emission(top: int) -> Emission:
        evidence = cover.evidence[cover["evidence"][top]]
        hz, signal = float(cover["hz"][top]), bool(cover["signal"][top])
        found = Emission(hz, float(values[top]), evidence.trace, cover.band, evidence.how, distinct=signal)
        is_mean = evidence.basis in ("mean", "averaged")
        return replace(found, is_bound=not evidence.final, conditions=evidence.conditions, is_mean=is_mean)

    def top_of(first: int, after: int) -> Emission:
        """The envelope and a sum are flat around a line, so the trace's own top says where that is."""
        top = first + int(np.argmax(excess[first:after]))
        flat = first + np.flatnonzero(excess[first:after] >= excess[top] - 0.1)
        flat = flat[(cover["limit"][flat] == cover["limit"][top]) | unlimited[flat]]
        return replace(emission(top), hz=float(cover["hz"][flat[np.argmax(cover["raw"][flat])]]))

    left_open = np.array([one.blind is not None for one in cover.evidence])[cover["evidence"]]
    for index in np.unique(cover["evidence"][left_open]).tolist():
        cells = cover["evidence"] == index
        ranges = cover.ranges(cells)
        low, high = show(ranges[0][0], "Hz", 7), show(ranges[-1][1], "Hz", 7)
        blind = tr(
            "the range from {start} to {stop} is not cleared: {reason}",
            start=low,
            stop=high,
            reason=cover.evidence[index].blind,
        )
        yield replace(emission(int(np.argmax(np.where(cells, excess, -np.inf)))), blind=blind)
    # Noise is listed only where it is the worst that there is, or over the limit.
    listed, worst = final & (cover["signal"] | (excess > 0)), -np.inf
    for start, stop in cover.runs(listed):
        valley_db = 3.0 if cover.evidence[cover["evidence"][start]].basis in ("mean", "averaged") else 10.0
        for first, after in hills(values[start:stop], valley_db):
            worst = max(worst, float(excess[start + first : start + after].max()))
            yield top_of(start + first, start + after)
    if (rest := ~listed & ~left_open).any():
        top = int(np.argmax(np.where(rest, excess, -np.inf)))
        matters = excess[top] > (worst if final[top] else max(worst + SLACK_DB, -MATTERS_DB))
        if matters or not (listed.any() or left_open.any()):
            yield emission(top)
    # A part of the band that has no limit must not go unnoticed.
    if unlimited.any() and not unlimited.all() and not (unlimited & listed).any():
        yield emission(int(np.argmax(np.where(unlimited, values, -np.inf))))


def _doubted(cover: Cover, emissions: list[Emission], source: Source) -> list[Emission]:
    """Those over the limit are held against the bench's own noise, worst first, until one has failed for certain."""
    band, levels_dbm = cover.band, cover.limit_at(np.array([one.hz for one in emissions])).tolist()
    over = [(one.dbm - limit, n) for n, (one, limit) in enumerate(zip(emissions, levels_dbm, strict=True))]
    for _, index in sorted((pair for pair in over if pair[0] > 0), reverse=True):
        if (one := emissions[index]).blind:
            continue
        # The noise is swept over 20 RBWs. Under the band, an analyser may be AC coupled or a table may have ended.
        hz = float(np.clip(one.hz, band.start_hz + 10 * band.rbw_hz, band.stop_hz))
        sweep = Sweep(center_hz=hz, span_hz=0, rbw_hz=band.rbw_hz)
        doubt = noise_doubt(source, sweep, one.dbm, levels_dbm[index], band.widening_db + 10.0 * band.peak)
        emissions[index] = replace(one, doubt=doubt)
        if doubt is None:
            break
    return emissions


def _drawn(cover: Cover) -> Trace:
    first, band = cover.evidence[0].trace, cover.band
    if len(cover.evidence) == 1 and len(first.hz) == len(cover.cells):
        return replace(first, levels=_values(cover))
    sweep = replace(first.sweep, center_hz=(band.start_hz + band.stop_hz) / 2, span_hz=band.stop_hz - band.start_hz)
    sweep = replace(sweep, rbw_hz=band.reference_hz or band.rbw_hz, points=max(2, len(cover.cells)))
    hz, levels = (cover.edges[1:] + cover.edges[:-1]) / 2, _values(cover)
    return replace(first, hz=np.r_[band.start_hz, hz, band.stop_hz], levels=np.pad(levels, 1, "edge"), sweep=sweep)


def _ranges(cover: Cover) -> Iterator[Cleared]:
    """One entry for each way in which a part of the band was cleared."""
    keys = [(one.basis, one.trace.sweep.rbw_hz) for one in cover.evidence]
    ways = list(dict.fromkeys(keys))
    way_of = np.array([ways.index(key) for key in keys])[cover["evidence"]]
    for index, (basis, rbw_hz) in enumerate(ways):
        if (cells := way_of == index).any():
            excess = cover.excess("bound")[cells].max()
            margin_db = float(-excess) if np.isfinite(excess) else None
            yield Cleared(tuple(cover.ranges(cells)), basis, rbw_hz, float(cover["bound"][cells].max()), margin_db)
