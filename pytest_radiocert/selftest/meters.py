"""A measuring receiver, a power meter and a counter against the known tone."""

from functools import partial

from ..instruments.receiver import (
    AVERAGE,
    DBUV_AT_0_DBM,
    LOG_AVERAGE,
    LOG_VIDEO_HZ,
    PEAK,
    QUASI_PEAK,
    Receiver,
    Scan,
    Weighting,
)
from ..instruments.roles import Counter, PowerMeter
from ..instruments.swept_receiver import APD
from ..messages import tr
from ..units import dbm, show
from .spectrum import width_hz
from .tone import KnownTone
from .trial import Outcome, Trial, Untested

_WEIGHTINGS: tuple[Weighting, ...] = (PEAK, QUASI_PEAK, AVERAGE, LOG_AVERAGE)
#: The meter of the quasi-peak and average detectors settles within this time.
_DWELL_S = 2.0


def check_receiver(trial: Trial, name: str) -> None:
    tone, driver = KnownTone(trial, name), trial.bench.instrument(name, Receiver)
    # The quasi-peak detector is defined up to 1 GHz.
    hz = min(tone.hz, 900e6)

    def scan(hz: float, rbw_hz: float, weighting: Weighting = PEAK, widths: float = 0, db: float = 10) -> Scan:
        return Scan(
            center_hz=hz,
            span_hz=widths * rbw_hz,
            weighting=weighting,
            rbw_hz=rbw_hz,
            vbw_hz=LOG_VIDEO_HZ if weighting == LOG_AVERAGE else 3 * rbw_hz,
            time_s=0.1 if weighting == PEAK else _DWELL_S,
            attenuation_db=db,
            reference_dbm=db - 10,
        )

    def level(hz: float, weighting: Weighting) -> Outcome:
        with tone.on(hz) as true_dbm:
            trace = driver.scan(scan(hz, Receiver.standard_bandwidth_hz(hz), weighting))
        return tone.judge_level(trace.peak()[1] - DBUV_AT_0_DBM, true_dbm)

    def width(rbw_hz: float) -> Outcome:
        with tone.on(hz):
            found_hz = width_hz(driver.scan(scan(hz, rbw_hz, widths=4)), 6.02)
        return abs(found_hz / rbw_hz - 1) <= 0.17, tr("It is {found} wide at 6 dB.", found=show(found_hz, "Hz", 3))

    def attenuation() -> Outcome:
        low_db, high_db = (driver.scan(scan(hz, 120e3, db=db)).mean_db() for db in (10, 30))
        return abs(high_db - low_db - 20) <= 3, tr(
            "From 10 to 30 dB the noise rises by {rise_db:.1f} dB.", rise_db=high_db - low_db
        )

    def distribution() -> Outcome:
        with tone.on(hz) as true_dbm:
            levels = [dbuv - DBUV_AT_0_DBM for dbuv in driver.apd(hz, 0.1, 10).values()]
        return tone.judge_level(max(levels, key=lambda read_dbm: abs(read_dbm - true_dbm)), true_dbm)

    def time_domain() -> Outcome:
        with tone.on(hz) as true_dbm:
            trace = driver.scan_at_once(scan(hz, Receiver.standard_bandwidth_hz(hz), widths=40))
        return tone.judge_level(trace.peak()[1] - DBUV_AT_0_DBM, true_dbm)

    check = partial(trial.check, name)
    for one_hz in tone.frequencies_hz:
        check(tr("level at {hz}", hz=show(one_hz, "Hz")), partial(level, one_hz, PEAK), essential=True)
    for weighting in _WEIGHTINGS[1:]:
        check(tr("{weighting} detector", weighting=weighting), partial(level, hz, weighting))
    for rbw_hz in (9e3, 120e3):
        check(tr("width of the {rbw} filter", rbw=show(rbw_hz, "Hz")), partial(width, rbw_hz))
    check(tr("attenuation steps"), attenuation)
    check(APD, distribution, needed=trial.demands.needs(APD))
    check(tr("time-domain scan"), lambda: time_domain() if driver.time_domain else _absent())
    trial.skip(
        name, tr("response to pulses"), tr("It needs a calibrated pulse generator. The ism_site suite measures it.")
    )


def _absent() -> Outcome:
    raise Untested(tr("The unit does not have it."))


def check_power_meter(trial: Trial, name: str) -> None:
    tone, meter = KnownTone(trial, name), trial.bench.instrument(name, PowerMeter)

    def zero() -> Outcome:
        meter.zero()
        read_w = meter.read_w(tone.hz)
        # A thermal sensor's noise stays under this.
        return abs(read_w) <= 1e-6, tr("With no signal it reads {read_nw:.1f} nW.", read_nw=read_w * 1e9)

    def level(hz: float) -> Outcome:
        with tone.on(hz) as true_dbm:
            return tone.judge_level(dbm(max(meter.read_w(hz), 1e-15)), true_dbm)

    trial.check(name, tr("zero"), zero)
    for hz in tone.frequencies_hz:
        trial.check(name, tr("level at {hz}", hz=show(hz, "Hz")), partial(level, hz))


def check_counter(trial: Trial, name: str) -> None:
    tone, counter = KnownTone(trial, name), trial.bench.instrument(name, Counter)

    def count(hz: float) -> Outcome:
        with tone.on(hz + 1234):
            return tone.judge_frequency(counter.count_hz(hz), hz + 1234)

    for hz in tone.frequencies_hz:
        trial.check(name, tr("count at {hz}", hz=show(hz, "Hz")), partial(count, hz))
