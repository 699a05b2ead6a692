"""For each cell of a band, an upper bound on what one detector reads there at the worst place."""

import numpy as np

from pytest_radiocert.api.measuring import Array, Weighting

from .peaks import EXCURSION_DB, Mask, Yardstick, envelope
from .places import Places
from .sensor import Sensor
from .survey import MARGIN_CELLS, Survey, stretches

#: Within this share of its frequency, a source and the floor under it keep their lobes.
_SAME_LOBES = 0.05
#: Two cells have one pattern if their difference varies by no more than this from place to place.
_SAME_PATTERN_DB, _SAME_SOURCE_DB = 3.0, 1.0
#: The places that are compared: those within this of either cell's highest.
_TOP_DB = 6.0
#: An emission with less than this share of a level's power is lost in that level's scatter.
_LEAST_SHARE = 0.1


class Bounds:
    """It starts from the peak survey, since no detector reads more than the peak detector."""

    def __init__(self, survey: Survey, yardstick: Yardstick, sensor: Sensor, places: Places) -> None:
        self.survey, self.line, self.limit = survey, yardstick.line, yardstick.over_cells(survey.trace.hz)
        self.weighting: Weighting = "peak" if self.line.detector == "mean" else self.line.detector
        #: What the steps in frequency can lose, and with it those between the places.
        self._loss_db = sensor.receiver.cover_loss_db
        self._allowance_db = places.slack_db + self._loss_db
        self._quiet = ~survey.shows(sensor)
        self.hz = survey.trace.hz
        #: For each place and cell: the detector's level where that was taken, and otherwise the peak.
        self.levels = survey.levels.copy()
        #: The cells that have been scanned with the detector.
        self.weighted = np.full(len(self.hz), self.weighting == "peak")
        #: The cells whose emission had drifted or paused by then. They keep their peak.
        self.gone = np.zeros(len(self.hz), dtype=bool)
        self.bound = self._bound()

    def _bound(self) -> Array:
        """The highest level of each cell, plus the allowance for a maximum between the places.

        The part of a level that is the same at every place is noise or an ambient signal, and cannot be higher in
        between. So the allowance is added only to the part that varies. A cell with none is `flat`.
        """
        self.top: Array = self.levels.max(axis=0)
        allowed: Array = self.top + self._allowance_db
        self.flat: Mask = np.zeros(len(self.hz), dtype=bool)
        if len(self.levels) == 1:
            return allowed
        if self.weighting == "peak":
            # The peaks of noise scatter too much to be taken off. What shows nothing over them cannot be maximised.
            self.flat = self._quiet
            return np.where(self.flat, self.top, allowed)
        varying = np.maximum(1 - 10 ** ((self.levels.min(axis=0) - self.top) / 10), _LEAST_SHARE)
        self.flat = self.weighted & (varying < 2 * _LEAST_SHARE)
        lowered = np.maximum(allowed + 10 * np.log10(varying), self.top + self._loss_db)
        return np.where(self.weighted & ~self.gone, lowered, allowed)

    @property
    def open(self) -> Mask:
        return self.bound > self.limit

    @property
    def shows(self) -> Mask:
        """The cells that show an emission of the equipment, and not only noise or an ambient signal."""
        if self.weighting == "peak" or not self.weighted.any():
            return ~self._quiet
        # A weighting detector shows lines that lie under the peaks of the noise.
        floor = -envelope(-np.where(self.weighted, self.top, np.inf), 10)
        return np.asarray(~self._quiet | (self.weighted & (self.top > floor + EXCURSION_DB / 2)))

    def detector_of(self, index: int) -> Weighting:
        """What a cell's levels were read with."""
        return self.weighting if self.weighted[index] and not self.gone[index] else "peak"

    def refine(self, sensor: Sensor, places: Places, wanted: Mask) -> None:
        """Scan these cells with the detector at every place. A peak scan then shows that they have not gone quiet."""
        parts = stretches(sensor, self.survey.band, wanted)
        if not parts or self.weighting == "peak":
            return
        for row, place in enumerate(places.coarse):
            places.go(place)
            for cells in parts:
                band, before = self.survey.band.part(cells), self.survey.levels[row, cells]
                levels, after = sensor.cover(band, self.weighting).levels, sensor.cover(band).levels
                gone = envelope(after, MARGIN_CELLS) < before - EXCURSION_DB
                gone &= before + self._allowance_db > self.limit[cells]
                self.levels[row, cells] = np.where(gone, np.maximum(before, levels), levels)
                self.gone[cells] |= gone
        for cells in parts:
            self.weighted[cells] = True
        self.bound = self._bound()

    def raise_to(self, row: int, cells: slice, levels: Array) -> None:
        """Take in a longer look with the detector from one place."""
        self.levels[row, cells] = np.maximum(self.levels[row, cells], levels)
        self.bound = self._bound()

    def learn(self, index: int, level: float, excess_db: float) -> None:
        """Take in a cell's final reading, which is within the limit.

        It was the worst within a bandwidth, so it bounds the cells there that show the same source. Further off, a cell
        keeps its own level, and takes only the gain that maximising brought, if its pattern is the same.
        """
        hz, own = self.hz[index], self.levels[:, index : index + 1]
        reach_hz = max(hz * _SAME_LOBES, self.survey.band.bandwidth_hz)
        near = np.arange(*self.hz.searchsorted((hz - reach_hz, hz + reach_hz)))
        near = near[self.weighted[near] & ~self.gone[near]]
        if self.detector_of(index) == self.weighting and len(near):
            levels = self.levels[:, near]
            top = levels.max(axis=0)
            compared = (levels > top - _TOP_DB) | (own > own.max() - _TOP_DB)
            apart = levels - own
            spread = np.where(compared, apart, -np.inf).max(axis=0) - np.where(compared, apart, np.inf).min(axis=0)
            gained = top + max(0.0, level - own.max()) + spread + self._loss_db
            bound = np.where(spread <= _SAME_PATTERN_DB, gained, np.inf)
            same = (np.abs(near - index) <= 1) & (spread <= _SAME_SOURCE_DB)
            bound[same] = np.minimum(bound[same], self.limit[near[same]] + excess_db)
            self.bound[near] = np.minimum(self.bound[near], bound)
        self.bound[index] = self.limit[index] + excess_db
