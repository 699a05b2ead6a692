"""The measuring receiver as a test sees it: behind a transducer, and reading in that transducer's unit."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Self, TypeVar

import numpy as np

from ..analysis.trace import Array, Trace
from ..config.bench import BenchFile, PathEntry
from ..errors import BenchError, InvalidMeasurement, LinkError, OverloadError
from ..instruments.receiver import LOG_AVERAGE, LOG_VIDEO_HZ, PEAK, TIME_DOMAIN_HZ, Receiver, Scan, Weighting
from ..messages import joined, text_of, tr
from ..plan import Route
from .bench import Bench
from .paths import loss_db

T = TypeVar("T")
DBUV, DBUA, DBUV_M, DBUA_M = "dBµV", "dBµA", "dBµV/m", "dBµA/m"
_RERANGE_DB, _MOST_ATTENUATION_DB = 10.0, 60.0
_TOP_REFERENCE_DBM = 30.0
_FEWEST_POINTS = 101
#: A filter is swept no faster than this many of its time constants for each bandwidth.
_SETTLING = 3.0
#: A long hold takes slower sweeps rather than more, as the pause after each is not known.
_MOST_SWEEPS = 500
#: The longest dwell that a time-domain scan takes. A longer one is made of several.
_LONGEST_DWELL_S = 100.0


def unit_problem(name: str, path: PathEntry, unit: str) -> str | None:
    """Why a path cannot give readings in a unit. A plain cable, with neither `factor` nor `unit`, gives dBµV."""
    if path.factor is None and path.unit is None and unit == DBUV:
        return None
    if path.unit != unit:
        found = f'unit = "{path.unit}"' if path.unit else tr("no `unit`")
        return tr('paths.{name} has {found}, but its transducer must give "{unit}"', name=name, found=found, unit=unit)
    if path.factor is None:
        return tr("paths.{name} has no `factor`; give the transducer's factor from its calibration", name=name)
    for table in path.factor.tables:
        if table.gives in ("dBµA", "dBµA/m") and unit.startswith(DBUV):
            return tr(
                'paths.{name} must give "{unit}", but its factor {table} gives {gives}',
                name=name,
                unit=unit,
                table=table.name,
                gives=table.gives,
            )
    return None


class PortReceiver:
    """The `receiver` fixture. It connects `<port>_to_receiver`, and adds that path's loss and transducer factor.

    Without `bandwidth_hz`, the standard one for the frequency is used. With `attenuation_db`, that attenuation is
    kept and an overload is an error; without, it is raised until the overload ends.
    """

    def __init__(self, bench: Bench, port: str = "output", unit: str = DBUV) -> None:
        self.bench, self.port, self.unit = bench, port, unit
        self.driver = bench.instrument("receiver", Receiver)
        self.path = f"{port}_to_receiver"
        #: What the next measurement starts with.
        self.attenuation_db = self.driver.options.attenuation
        #: Surrounds each try at a measurement, and is given its seconds. It is for a device that cannot run for long.
        self.around_each: Callable[[float], AbstractContextManager[object]] = nullcontext

    def at(self, port: str, unit: str = DBUV) -> Self:
        """The same receiver behind another transducer, which must give `unit`."""
        return type(self)(self.bench, port, unit)

    def scan(
        self,
        start_hz: float,
        stop_hz: float,
        weighting: Weighting = PEAK,
        *,
        bandwidth_hz: float | None = None,
        dwell_s: float = 0.0,
        sweeps: int = 1,
        hold_s: float = 0.0,
        attenuation_db: float | None = None,
    ) -> Trace:
        """The highest levels of at least `sweeps` sweeps and `hold_s`, spending `dwell_s` in each bandwidth."""
        bandwidth_hz = bandwidth_hz or Receiver.standard_bandwidth_hz((start_hz + stop_hz) / 2)
        video_hz, widths = _video_hz(weighting, bandwidth_hz), (stop_hz - start_hz) / bandwidth_hz
        time_s = max(widths * max(dwell_s, _SETTLING / min(bandwidth_hz, video_hz)), hold_s / _MOST_SWEEPS, 0.01)
        scan = Scan.between(
            start_hz,
            stop_hz,
            weighting=weighting,
            rbw_hz=bandwidth_hz,
            vbw_hz=video_hz,
            points=min(max(math.ceil(2 * widths) + 1, _FEWEST_POINTS), self.driver.max_points),
            time_s=time_s,
            averages=max(sweeps, math.ceil(hold_s / time_s)),
            max_hold=True,
        )
        return self._measure(scan, attenuation_db)

    @property
    def cover_loss_db(self) -> float:
        """The most that `cover` reads low of a line between two steps, in a Gaussian filter."""
        return 0.4 if self.driver.time_domain else 1.6

    def cover_s(self, span_hz: float, bandwidth_hz: float, dwell_s: float) -> float:
        """How long `cover` takes."""
        return dwell_s * math.ceil(span_hz / (TIME_DOMAIN_HZ if self.driver.time_domain else bandwidth_hz / 2))

    def cover(
        self, start_hz: float, stop_hz: float, weighting: Weighting, *, bandwidth_hz: float, dwell_s: float
    ) -> Trace:
        """Give every frequency this detector for the whole dwell: by a time-domain scan, or else in steps.

        The steps are half a bandwidth. For the peak detector, a sweep that is as slow does the same.
        """
        if self.driver.time_domain and weighting != LOG_AVERAGE:
            count = math.ceil(dwell_s / _LONGEST_DWELL_S)
            scan = Scan.between(start_hz, stop_hz, weighting=weighting, rbw_hz=bandwidth_hz, time_s=dwell_s / count)
            return self._at_once(scan, count)
        if weighting == PEAK or self.driver.manual:
            return self.scan(start_hz, stop_hz, weighting, bandwidth_hz=bandwidth_hz, dwell_s=2 * dwell_s)
        hz = np.linspace(start_hz, stop_hz, math.ceil(2 * (stop_hz - start_hz) / bandwidth_hz) + 1)
        steps = [self.follow(one, weighting, bandwidth_hz=bandwidth_hz, dwell_s=dwell_s) for one in hz.tolist()]
        sweep = replace(steps[-1].sweep, center_hz=(start_hz + stop_hz) / 2, span_hz=stop_hz - start_hz, points=len(hz))
        return replace(steps[-1], hz=hz, levels=np.array([step.levels.max() for step in steps]), sweep=sweep)

    def read(
        self,
        hz: float,
        weighting: Weighting,
        *,
        dwell_s: float = 1.0,
        bandwidth_hz: float | None = None,
        attenuation_db: float | None = None,
    ) -> float:
        """The highest indication at one frequency within `dwell_s`."""
        return self.follow(
            hz, weighting, dwell_s=dwell_s, bandwidth_hz=bandwidth_hz, attenuation_db=attenuation_db
        ).peak()[1]

    def follow(
        self,
        hz: float,
        weighting: Weighting,
        *,
        dwell_s: float,
        points: int = _FEWEST_POINTS,
        bandwidth_hz: float | None = None,
        attenuation_db: float | None = None,
    ) -> Trace:
        """The indication at one frequency against time."""
        bandwidth_hz = bandwidth_hz or Receiver.standard_bandwidth_hz(hz)
        scan = Scan(
            center_hz=hz,
            span_hz=0,
            weighting=weighting,
            rbw_hz=bandwidth_hz,
            vbw_hz=_video_hz(weighting, bandwidth_hz),
            points=min(points, self.driver.max_points),
            time_s=dwell_s,
        )
        return self._measure(scan, attenuation_db)

    def apd(self, hz: float, time_s: float, *, attenuation_db: float | None = None) -> dict[float, float]:
        """The level in 1 MHz that is exceeded for 0.1, 0.01, 0.001 and 0.0001 of the time."""
        levels = self._ranged(lambda db: self.driver.apd(hz, time_s, db), time_s, attenuation_db)
        added_db = float(self._added_db(np.array([hz]))[0])
        return {share: level + added_db for share, level in levels.items()}

    def _measure(self, scan: Scan, attenuation_db: float | None) -> Trace:
        trace = self._ranged(
            lambda db: self.driver.scan(
                replace(scan, attenuation_db=db, reference_dbm=min(db - 10, _TOP_REFERENCE_DBM))
            ),
            (scan.time_s or 0) * scan.averages,
            attenuation_db,
        )
        return replace(trace, levels=trace.levels + self._added_db(trace.hz), unit=self.unit, path=self.path)

    def _at_once(self, scan: Scan, count: int) -> Trace:
        """The highest of so many time-domain scans in a row."""

        def take(db: float) -> Trace:
            traces = [self.driver.scan_at_once(replace(scan, attenuation_db=db)) for _ in range(count)]
            return replace(traces[0], levels=np.max([trace.levels for trace in traces], axis=0))

        trace = self._ranged(take, self.cover_s(scan.span_hz, scan.rbw_hz, count * (scan.time_s or 0)), None)
        return replace(trace, levels=trace.levels + self._added_db(trace.hz), unit=self.unit, path=self.path)

    def _added_db(self, hz: Array) -> Array:
        path = self.bench.file.paths[self.path]
        return loss_db(path, hz) + (path.factor.over(hz) if path.factor else 0.0)

    def _ranged(self, measure: Callable[[float], T], time_s: float, fixed_db: float | None) -> T:
        if problem := unit_problem(self.path, self.bench.paths.connect(self.path), self.unit):
            raise BenchError(problem)
        link_failed = False
        while True:
            try:
                with self.around_each(time_s):
                    return measure(self.attenuation_db if fixed_db is None else fixed_db)
            except OverloadError:
                if fixed_db is not None or self.attenuation_db + _RERANGE_DB > _MOST_ATTENUATION_DB:
                    raise
                self.attenuation_db += _RERANGE_DB
            except LinkError as error:
                if link_failed:
                    raise
                link_failed = True
                self.bench.report("retry", text=text_of(error))

    @staticmethod
    def problems(file: BenchFile, uses: Iterable[tuple[Route, str]]) -> Iterator[str]:
        """For `Suite.check_bench`: each route's path must have that unit, and a factor over all of the route."""
        for route, unit in uses:
            if (path := file.paths.get(route.path)) is None:
                continue
            if problem := unit_problem(route.path, path, unit):
                yield problem
            elif path.factor:
                try:
                    path.factor.over(np.array([route.start_hz, route.stop_hz]))
                except InvalidMeasurement as error:
                    yield joined((f"paths.{route.path}.factor", error), ": ")


def _video_hz(weighting: Weighting, bandwidth_hz: float) -> float:
    return LOG_VIDEO_HZ if weighting == LOG_AVERAGE else 3 * bandwidth_hz
