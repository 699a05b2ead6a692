"""A wired port's voltage by the capacitive probe is lowered by the current's margin (第二 二3(7))."""

from dataclasses import replace

import numpy as np

from pytest_radiocert.api.limits import LimitLine
from pytest_radiocert.api.measuring import Array

from .band_search import Relief
from .finals import Finder
from .peaks import Yardstick
from .tuning import Tuner

MOST_CORRECTION_DB = 6.0


def current_margin(current: Finder) -> Relief:
    """It holds once `current` has been cleared."""

    def column(line: LimitLine) -> int:
        return [one.detector for one in current.task.lines].index(line.detector)

    def at_least_db(line: LimitLine, hz: Array) -> Array:
        margin_db = np.zeros(len(hz))
        for search in current.searches:
            bounds, within = search.first[column(line)], (hz >= search.hz[0]) & (hz <= search.hz[-1])
            own_db = np.where(np.isfinite(bounds.limit), bounds.limit - bounds.bound, 0)
            margin_db[within] = np.interp(hz[within], search.hz, own_db.clip(0, MOST_CORRECTION_DB))
        return margin_db

    def read_db(line: LimitLine, hz: float, bandwidth_hz: float) -> float:
        amperes = current.searches[0].first[column(line)]
        band = replace(current.bands[0], bandwidth_hz=bandwidth_hz).around(hz, bandwidth_hz / 2)
        level = Tuner(current.sensor, band, Yardstick(amperes.line), hz).read(amperes.weighting)
        upper = amperes.line.at(hz).upper
        return 0.0 if upper is None else min(upper - level, MOST_CORRECTION_DB)

    return Relief(at_least_db, read_db, "第二 二3(7)")
