"""The substitution method (置換法): Po = Ps + Gs - LF, with the generator matched to the device's reading E.

While the substitution antenna is on the table, the generator steps through a ladder of levels around E. A later
reading at that frequency is then within 1 dB of a rung, so it is matched and corrected without another swap.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

from ..analysis.trace import SAMPLE, Sweep
from ..bench.ports import PortAnalyzer
from ..errors import BenchError, InvalidMeasurement
from ..instruments.positioners import BOTH, Polarization
from ..messages import joined, tr
from ..plan import Feed, Tone
from ..units import show
from .maximum import maximize
from .site import ANTENNA, FEEDER, SUBSTITUTE, Maximum, Site, choose

#: The level of a plain carrier at the measuring antenna's connector, in dBm, given its frequency.
ReadCarrier = Callable[[float], float]

#: 「E」に近い値 (±1 dB以内).
MATCH_DB = 1.0
_RUNG_DB = 1.5
#: The ladder's reach above and below the readings in hand.
_ABOVE_DB, _BELOW_DB = 18.0, 30.0
#: The antenna is pointed with at least this much from the generator, so that noise plays no part.
_POINTING_DBM = -20.0
#: A rung whose loss differs from the pointing level's by more than this is bent by noise, or by compression.
_STRAIGHT_DB = 0.5
_SEEN_DB = 10.0
#: Frequencies this near each other, as a fraction, count as the same.
_SAME = 1e-3


@dataclass(frozen=True)
class Substituted:
    """The EIRP of one maximum, as `substitute` found it."""

    maximum: Maximum
    eirp_dbm: float
    #: Whether the generator came within 1 dB of the reading.
    matched: bool
    #: The arithmetic, for the record.
    arithmetic: str
    #: How far the generator's highest output fell short of the reading, if by more than 1 dB.
    short_db: float = 0.0
    #: What the record adds where the generator did not match the reading.
    remark: str = ""

    @property
    def note(self) -> str:
        return joined([self.arithmetic, self.remark])

    @property
    def factor_db(self) -> float:
        """換算値: from the level at the measuring antenna's connector to EIRP."""
        return self.eirp_dbm - self.maximum.level


@dataclass(frozen=True)
class _Ladder:
    #: The maximum that it was taken for, and the reading function.
    around: Maximum
    receiver: str
    gain_db: float
    feeder_db: float
    #: The generator's output and the reading, rising.
    rungs: tuple[tuple[float, float], ...]
    #: The readings for which another visit would give nothing better.
    reach: tuple[float, float]

    def serves(self, maximum: Maximum, receiver: str) -> bool:
        alike = _alike(maximum, self.around) and receiver == self.receiver
        return alike and self.reach[0] <= maximum.level <= self.reach[1]

    def apply(self, maximum: Maximum) -> Substituted:
        output_dbm, reading_dbm = min(self.rungs, key=lambda rung: abs(rung[1] - maximum.level))
        off_db = maximum.level - reading_dbm
        ps_dbm = output_dbm + off_db
        remark = ""
        arithmetic = tr(
            "substitution: Ps {ps_dbm:.2f} dBm + Gs {gain_db:.2f} dBi - LF {feeder_db:.2f} dB",
            ps_dbm=ps_dbm,
            gain_db=self.gain_db,
            feeder_db=self.feeder_db,
        )
        if off_db > MATCH_DB:
            remark = tr(
                "the generator fell {off_db:.1f} dB short, which the receiver's linearity bridges", off_db=off_db
            )
        elif off_db < -MATCH_DB:
            remark = tr("the reading is too near the noise to match, so this is an upper bound")
        eirp_dbm, short_db = ps_dbm + self.gain_db - self.feeder_db, off_db if off_db > MATCH_DB else 0.0
        return Substituted(maximum, eirp_dbm, abs(off_db) <= MATCH_DB, arithmetic, short_db, remark)


class _Ladders(list[_Ladder]):
    """Those that have been taken in this session."""


def power_sum_dbm(levels_dbm: Iterable[float]) -> float:
    """V + H: the sum of the powers."""
    return 10 * math.log10(sum(10 ** (level / 10) for level in levels_dbm))


def substitute(
    site: Site,
    maxima: Sequence[Maximum],
    read: ReadCarrier | None = None,
    also_hz: Iterable[float] = (),
    receiver: str = "analyzer",
) -> list[Substituted]:
    """The EIRP of each maximum, whose level is in dBm at the measuring antenna's connector.

    The device is swapped once at most, and is left as it was. If it is swapped, the frequencies `also_hz` are
    taken too, for the cases to come. `receiver` names the instrument behind `read`.
    """
    ladders = site.bench.remembered(_Ladders)

    def known(maximum: Maximum) -> Substituted | None:
        if (stored := site.entry.conversion) and stored.covers(maximum.hz, maximum.hz):
            table = getattr(stored, maximum.polarization)
            factor_db = table.at(maximum.hz)
            note = tr("stored conversion factor {factor_db:.2f} dB ({table})", factor_db=factor_db, table=table)
            return Substituted(maximum, maximum.level + factor_db, True, note)
        return next((ladder.apply(maximum) for ladder in ladders if ladder.serves(maximum, receiver)), None)

    if wanted := [maximum for maximum in maxima if known(maximum) is None]:
        covered = [hz for hz in also_hz if any(one.covers(hz, hz) for one in site.entry.substitutes)]
        for hz in covered:
            nearest = min(maxima, key=lambda maximum: (round(abs(maximum.hz - hz), -6), -maximum.level))
            ahead = [replace(nearest, hz=hz, polarization=p) for p in sorted({m.polarization for m in maxima})]
            wanted += [maximum for maximum in ahead if known(maximum) is None]
        with _device_away(site):
            ladders += _visit(site, wanted, read or _analyzer_reading(site), receiver)
    if any(ladder.serves(maximum, receiver) for ladder in ladders for maximum in maxima):
        # The result rests on the feeder, even if an earlier case used it.
        site.bench.paths.used[FEEDER] = None
    results = [known(maximum) for maximum in maxima]
    assert all(results)
    return [result for result in results if result]


def _alike(one: Maximum, other: Maximum) -> bool:
    return one.polarization == other.polarization and math.isclose(one.hz, other.hz, rel_tol=_SAME)


def _analyzer_reading(site: Site) -> ReadCarrier:
    def read(hz: float) -> float:
        sweep = Sweep(center_hz=hz, span_hz=0, rbw_hz=10e3, detector=SAMPLE, points=401, time_s=0.02)
        return PortAnalyzer(site.bench, ANTENNA, -20.0).sweep(sweep).mean_db()

    return read


@contextmanager
def _device_away(site: Site) -> Iterator[None]:
    """After an error the device stays off, and the next case's `Site` has it brought back."""
    bench, device = site.bench, site.bench.device
    mode, volts = device.mode, device.volts
    bench.feed_nothing()
    device.power_off()
    try:
        yield
    finally:
        bench.feed_nothing()
    site.bring_device_back()
    device.power_on(volts)
    device.warm_up()
    if mode:
        device.act(*mode)


def _visit(site: Site, wanted: Sequence[Maximum], read: ReadCarrier, receiver: str) -> Iterator[_Ladder]:
    """Grouped by substitution antenna and polarisation, which the operator has to set."""
    antennas = site.entry.substitutes
    chosen = {maximum: choose(antennas, "substitutes", maximum.hz, maximum.hz) for maximum in wanted}
    left = sorted(wanted, key=lambda m: (antennas.index(chosen[m]), m.polarization, m.hz))
    standing = None
    while left:
        first, antenna = left[0], chosen[left[0]]
        # The device's next orientation may well exchange the two polarisations' levels.
        levels = [maximum.level for maximum in wanted if math.isclose(maximum.hz, first.hz, rel_tol=_SAME)]
        left = [maximum for maximum in left if not _alike(maximum, first)]
        site.bench.feed_nothing()
        if standing != (antenna.name, first.polarization):
            site.put_substitute(antenna, first.polarization)
            standing = (antenna.name, first.polarization)
        yield _climb(site, first, (min(levels) - _BELOW_DB, max(levels) + _ABOVE_DB), read, receiver)


class _Substitute:
    """The substitution antenna on the table, fed at one frequency."""

    def __init__(self, site: Site, hz: float, read: ReadCarrier) -> None:
        if FEEDER not in site.bench.file.paths:
            raise BenchError(tr("the bench file has no [paths.{feeder}]", feeder=FEEDER))
        self._site, self._hz, self._read = site, hz, read
        self._antenna = choose(site.entry.substitutes, "substitutes", hz, hz)
        self.gain_db, self.feeder_db = self._antenna.gain.at(hz), site.bench.file.paths[FEEDER].net_loss_db(hz)

    def reading_at(self, output_dbm: float) -> float:
        self._site.bench.feed(Feed(SUBSTITUTE, (Tone(self._hz, output_dbm - self.feeder_db),)))
        return self._read(self._hz)

    def point(self, output_dbm: float, polarization: Polarization, heights_m: tuple[float, float] | None) -> float:
        """Find the maximum, and give the loss from the generator's output to the reading there."""
        site, hz, step_deg = self._site, self._hz, min(30.0, (self._antenna.beamwidth or 360) / 2)
        site.mount(hz)
        self.reading_at(output_dbm)
        # A poorly pointed substitution antenna needs more power, which can only raise the result.
        read = partial(self._read, hz)
        best = maximize(site, read, hz, [polarization], heights_m, step_deg, may_lean=False, trusted=True).best
        site.bench.feed_nothing()
        if best.level - self._read(hz) < _SEEN_DB:
            raise InvalidMeasurement(
                tr(
                    "the substitution antenna is not received at {hz}; check the generator's cable",
                    hz=show(hz, "Hz", 7),
                )
            )
        loss_db, name = output_dbm - best.level, self._antenna.name
        factor_db = round(loss_db + self.gain_db - self.feeder_db, 3)
        site.bench.report("substitution", hz=hz, polarization=polarization, antenna=name, conversion_db=factor_db)
        return loss_db


def _climb(site: Site, around: Maximum, reach: tuple[float, float], read: ReadCarrier, receiver: str) -> _Ladder:
    fed, most_dbm = _Substitute(site, around.hz, read), site.entry.generator_max
    guess_dbm = around.level + float(site.estimate_db(np.array([around.hz]))[0]) - fed.gain_db + fed.feeder_db
    pointing_dbm = min(max(guess_dbm, _POINTING_DBM), most_dbm)
    loss_db = fed.point(pointing_dbm, around.polarization, around.heights_m)
    rungs = {pointing_dbm: pointing_dbm - loss_db}
    # Outwards from the pointing level, so that the first bent rung ends each half.
    for step_db, end_dbm in ((_RUNG_DB, min(reach[1] + loss_db, most_dbm)), (-_RUNG_DB, reach[0] + loss_db)):
        for output_dbm in np.arange(pointing_dbm + step_db, end_dbm + step_db, step_db).clip(max=most_dbm).tolist():
            if abs(output_dbm - (reading_dbm := fed.reading_at(output_dbm)) - loss_db) > _STRAIGHT_DB:
                if step_db > 0 and reading_dbm < reach[1] - _ABOVE_DB:
                    raise InvalidMeasurement(
                        tr("the receiving path is compressed at {reading_dbm:.1f} dBm", reading_dbm=reading_dbm)
                    )
                break
            rungs[output_dbm] = reading_dbm
    ladder = tuple(sorted(rungs.items()))
    # Under a bent rung there is only noise, and over the generator's top nothing more to be had.
    low_dbm = -math.inf if ladder[0][1] > reach[0] + MATCH_DB else reach[0]
    high_dbm = math.inf if ladder[-1][0] >= most_dbm else max(ladder[-1][1] + MATCH_DB, reach[1] - _ABOVE_DB)
    return _Ladder(around, receiver, fed.gain_db, fed.feeder_db, ladder, (low_dbm, high_dbm))


def conversion_factors(site: Site, frequencies_hz: Sequence[float]) -> dict[Polarization, dict[float, float]]:
    """換算値 in dB at each frequency, for `site.conversion`. The substitution antenna stays on the table."""
    factors: dict[Polarization, dict[float, float]] = {polarization: {} for polarization in BOTH}
    antennas, output_dbm = site.entry.substitutes, min(_POINTING_DBM, site.entry.generator_max)
    chosen = {hz: choose(antennas, "substitutes", hz, hz) for hz in frequencies_hz}
    for antenna, polarization in product(antennas, BOTH):
        if its_hz := [hz for hz in frequencies_hz if chosen[hz] is antenna]:
            site.put_substitute(antenna, polarization)
        for hz in its_hz:
            fed = _Substitute(site, hz, _analyzer_reading(site))
            factors[polarization][hz] = fed.point(output_dbm, polarization, None) + fed.gain_db - fed.feeder_db
    return factors
