"""The `rig` fixture: the receiver under test, fed by the bench's generators."""

import math

import numpy as np

from pytest_radiocert.api.instruments import (
    DBUV_AT_0_DBM,
    Impulses,
    KeyedCarrier,
    OverloadError,
    PulseGenerator,
    Receiver,
)
from pytest_radiocert.api.measuring import Array, Bench, InvalidMeasurement, PortGenerator, PortReceiver, Weighting
from pytest_radiocert.api.planning import Tone
from pytest_radiocert.api.recording import show, tr

RECEIVER, PULSE_GENERATOR = "receiver", "pulse_generator"
#: The method's reference of 2 mV e.m.f. is 1 mV across the input.
SINE_DBUV = 60.0
#: High enough to show a rejection of 40 dB well clear of the noise.
STRONG_DBUV = 90.0
#: A signal that reads this far from its level has not arrived.
_ABSENT_DB = 10.0
#: Three pulses at the slowest rates, and time for the meter to settle.
_PULSE_DWELL_S = 5.0
#: From a level that overloads a receiver with no attenuation down to its noise in 1 MHz.
_APD_LEVELS_DBUV = range(100, 19, -2)


def spot_hz(start_hz: float, stop_hz: float) -> Array:
    """Both ends of a range, and the 1, 2, 5 series between them."""
    series = np.outer(10.0 ** np.arange(4, 11), [1, 2, 5]).ravel()
    return np.union1d([start_hz, stop_hz], series[(series > start_hz) & (series < stop_hz)])


class ReceiverRig:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._generator, self._receiver = bench, PortGenerator(bench), PortReceiver(bench, "generator")

    def sine_dbuv(
        self,
        hz: float,
        level_dbuv: float,
        weighting: Weighting = "peak",
        tuned_hz: float | None = None,
        bandwidth_hz: float | None = None,
    ) -> float:
        """What the receiver shows for a sine that has this level at its connector."""
        tuned_hz = tuned_hz or hz
        self._feed(hz, level_dbuv)
        dwell_s = 0.1 if weighting == "peak" else 1.0
        reading = self._receiver.read(tuned_hz, weighting, dwell_s=dwell_s, bandwidth_hz=bandwidth_hz)
        return reading - self._cable_db(tuned_hz)

    def response_db(self, hz: list[float], tuned_hz: float, bandwidth_hz: float | None = None) -> Array:
        """The readings of a sine at other frequencies, against that of the same sine on tune."""
        on_tune, *others = (self.sine_dbuv(one, STRONG_DBUV, "peak", tuned_hz, bandwidth_hz) for one in (tuned_hz, *hz))
        _require(on_tune, STRONG_DBUV, tuned_hz)
        return np.array([reading - on_tune for reading in others])

    def tuning_error_percent(self, hz: float, range_hz: tuple[float, float]) -> float:
        """Where the receiver finds a sine, within 5 % of its true frequency."""
        self._feed(hz, STRONG_DBUV)
        start_hz, stop_hz = max(0.95 * hz, range_hz[0]), min(1.05 * hz, range_hz[1])
        found_hz, level = self._receiver.scan(start_hz, stop_hz, bandwidth_hz=Receiver.standard_bandwidth_hz(hz)).peak()
        _require(level - self._cable_db(hz), STRONG_DBUV, hz)
        return 100 * (found_hz / hz - 1)

    def reference_dbuv(self, hz: float, weighting: Weighting) -> float:
        """The reading of the 2 mV sine. The generator is off afterwards."""
        reading = self.sine_dbuv(hz, SINE_DBUV, weighting)
        self._generator.off()
        _require(reading, SINE_DBUV, hz)
        return reading

    def pulses_dbuv(self, hz: float, weighting: Weighting, signals: list[Impulses | KeyedCarrier]) -> list[float]:
        """The reading of each signal, as if the pulse generator's cable had no loss."""
        source, readings = self._bench.instrument(PULSE_GENERATOR, PulseGenerator), []
        receiver = self._receiver.at(PULSE_GENERATOR)
        self._bench.paths.connect(receiver.path)
        try:
            for signal in signals:
                source.emit(signal)
                readings.append(receiver.read(hz, weighting, dwell_s=_PULSE_DWELL_S))
        finally:
            source.off()
        return readings

    def apd_errors_db(self, hz: float) -> tuple[Array, Array]:
        """The levels of a sine, falling from the highest that does not overload, and the APD's error at each.

        The attenuation stays at 0 dB, since ranging would add to the dynamic range.
        """
        errors_db: dict[float, float] = {}
        for level_dbuv in _APD_LEVELS_DBUV:
            self._feed(hz, level_dbuv)
            try:
                reading = self._receiver.apd(hz, 0.1, attenuation_db=0)[0.1] - self._cable_db(hz)
            except OverloadError:
                # The levels that are left must span over 60 dB.
                if errors_db or level_dbuv <= _APD_LEVELS_DBUV[-1] + 62:
                    raise
                continue
            if not errors_db:
                _require(reading, level_dbuv, hz)
            errors_db[level_dbuv] = reading - level_dbuv
        return np.array(list(errors_db), float), np.array(list(errors_db.values()))

    def _cable_db(self, hz: float) -> float:
        """The generator makes up for the cable, so the receiver's own correction for it is taken off again."""
        return self._bench.file.paths[self._receiver.path].net_loss_db(hz)

    def _feed(self, hz: float, level_dbuv: float) -> None:
        self._generator.emit(Tone(hz, level_dbuv - DBUV_AT_0_DBM), port=RECEIVER)


def _require(reading_dbuv: float, level_dbuv: float, hz: float) -> None:
    if not math.isclose(reading_dbuv, level_dbuv, abs_tol=_ABSENT_DB):
        raise InvalidMeasurement(
            tr(
                "a sine of {level_dbuv:g} dBµV at {hz} reads {reading_dbuv:.1f} dBµV; check the cable from the "
                "generator, and the receiver's tuning",
                level_dbuv=level_dbuv,
                hz=show(hz, "Hz"),
                reading_dbuv=reading_dbuv,
            )
        )
