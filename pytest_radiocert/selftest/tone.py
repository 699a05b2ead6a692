"""The known tone: a generator, cabled to the instrument under test."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..bench.paths import ends, least_loss_db
from ..errors import RadiocertError
from ..instruments.roles import Analyzer, Generator
from ..messages import text_of, tr
from ..units import show
from .trial import Outcome, Trial, Untested

#: The level wanted at the instrument, and the most that the generator is ever set to.
_ARRIVING_DBM, _MOST_DBM = -20.0, -10.0
#: A receiver with no calibrated level has no attenuator either, and clips early.
_FAINT_DBM = -55.0
#: What a generator is taken to cover where the bench file does not say.
GENERATOR_HZ = (10e6, 3e9)
#: A cable whose loss is not stated may lose this much.
_UNSTATED_LOSS_DB = 2.0
#: Two references that the bench file says nothing of may differ by this much.
_REFERENCES_PPM = 5.0


class KnownTone:
    def __init__(self, trial: Trial, sink: str, source: str = "generator") -> None:
        """Have the cable connected. If there is no tone to be had, each check that needs one is untested."""
        self.trial, self.sink, self.source, self.name = trial, sink, source, f"{source}_to_{sink}"
        bench = trial.bench
        self._missing: str | None = None
        if source not in trial.usable or bench.instruments[source].manual:
            self._missing = tr("It needs a {source} with a remote link.", source=source)
        elif self.name not in bench.paths:
            self._missing = tr("The bench file has no [paths.{name}].", name=self.name)
        elif bench.file.paths[self.name].manual and not trial.attended:
            self._missing = tr(
                "There is no terminal, so nobody can connect the {source} to the {sink}.", source=source, sink=sink
            )
        else:
            try:
                bench.paths.connect(self.name)
            except RadiocertError as error:
                self._missing = text_of(error)
        self.frequencies_hz = self._frequencies_hz()
        #: The frequency of the checks that need only one.
        self.hz = min(self.frequencies_hz, key=lambda hz: abs(np.log(hz / 500e6)))

    def _frequencies_hz(self) -> list[float]:
        """Three over the range that the plan uses the instrument in, as far as it and the generator reach."""
        bench = self.trial.bench
        generator = bench.file.instruments.get(self.source)
        low, high = (generator and generator.frequency_range) or GENERATOR_HZ
        own, identity = bench.instruments[self.sink], bench.identities.get(self.sink)
        if covers := own.entry.frequency_range or (identity and own.frequency_range_hz(identity)):
            low, high = max(low, covers[0]), min(high, covers[1])
        routes = [r for case in bench.plan.possible().values() for r in case.routes if ends(r.path)[1] == self.sink]
        used = [hz for route in routes for hz in (route.start_hz, route.stop_hz)] or [low, high]
        # The sweeps around the tone must stay inside the range, and above an AC-coupled input's lowest frequency.
        first, last = np.clip([min(used), max(used)], min(max(1.1 * low, 50e6), 0.9 * high), 0.9 * high)
        return sorted({float(f"{hz:.3g}") for hz in np.geomspace(first, last, 3)})

    @property
    def generator(self) -> Generator:
        if self._missing:
            raise Untested(self._missing)
        return self.trial.bench.instrument(self.source, Generator)

    def level_dbm(self, hz: float) -> float:
        """The level at the instrument while the tone is on."""
        return self._setting_dbm() - self.trial.bench.file.paths[self.name].net_loss_db(hz)

    def reserve_db(self) -> float:
        """How much stronger the tone may be made, with neither the generator nor the instrument over the safe level."""
        return max(min(_MOST_DBM - self._setting_dbm(), _MOST_DBM - _ARRIVING_DBM), 0)

    def _setting_dbm(self) -> float:
        if self._missing:
            raise Untested(self._missing)
        sink = self.trial.bench.instruments[self.sink]
        arriving_dbm = _FAINT_DBM if isinstance(sink, Analyzer) and not sink.abilities.calibrated else _ARRIVING_DBM
        return min(arriving_dbm + least_loss_db(self.trial.bench.file.paths[self.name]), _MOST_DBM)

    @contextmanager
    def on(self, hz: float | None = None, lower_db: float = 0.0, waveform: str | None = None) -> Iterator[float]:
        """Yield the level at the instrument. The generator is off afterwards, whatever happens."""
        generator, hz = self.generator, hz or self.hz
        try:
            generator.emit(hz, self._setting_dbm() - lower_db, waveform)
            yield self.level_dbm(hz) - lower_db
        finally:
            generator.off()

    def judge_level(self, read_dbm: float, true_dbm: float) -> Outcome:
        tolerance_db = self.trial.tolerance_db
        cable_db = _UNSTATED_LOSS_DB if self.name in self.trial.unstated else 0.0
        right = -tolerance_db - cable_db <= read_dbm - true_dbm <= tolerance_db
        return right, tr("A tone of {true_dbm:.2f} dBm reads {read_dbm:.2f} dBm.", true_dbm=true_dbm, read_dbm=read_dbm)

    def within_hz(self, hz: float) -> float:
        """How far two honest instruments can disagree on a frequency."""
        stated = [self.trial.bench.file.instruments[name].reference_accuracy for name in (self.source, self.sink)]
        return 2 + hz * 1e-6 * sum(_REFERENCES_PPM / 2 if ppm is None else abs(ppm) for ppm in stated)

    def judge_frequency(self, read_hz: float, true_hz: float) -> Outcome:
        right = abs(read_hz - true_hz) <= self.within_hz(true_hz)
        return right, tr(
            "A tone of {true} is counted {off_hz:+.1f} Hz off.", true=show(true_hz, "Hz", 7), off_hz=read_hz - true_hz
        )
