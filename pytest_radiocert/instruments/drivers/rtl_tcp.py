"""An RTL-SDR dongle behind `rtl_tcp`, as an analyser. Its level is not calibrated, so it serves only a pre-check."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import field_validator

from ...analysis.fft_analyzer import Take, over_frequency, over_time
from ...analysis.recording import Iq, decibels
from ...analysis.trace import SAMPLE, VIDEO, Array, Sweep, Trace
from ...config.bench import InstrumentEntry
from ...config.model import Model
from ...config.quantities import quantity
from ...errors import BenchError, OverloadError
from ...messages import joined, tr
from ...units import show
from ..abilities import Abilities, steps_hz
from ..base import Identity, Services
from ..roles import ArmedAnalyzer
from ..sample_stream import SIMULATED_STEPS, Code, SampleStream, SocketStream

#: By the type in the greeting: the tuner's name, and what it covers.
_TUNERS = {
    1: ("E4000", (52e6, 1100e6)),
    2: ("FC0012", (22e6, 948e6)),
    3: ("FC0013", (22e6, 1100e6)),
    4: ("FC2580", (146e6, 308e6)),
    5: ("R820T", (24e6, 1766e6)),
    6: ("R828D", (24e6, 1766e6)),
}
#: What full scale is called with a gain of 0 dB. A real dongle may be 10 dB or more from this.
_FULL_SCALE_DBM = -10.0
#: In shares of the sample rate: up to where the band is flat, and how far zero span is tuned off the DC line.
_FLAT, _OFF_CENTER = 0.39, 0.125
#: Fewer samples are lost at a lower rate, so zero span takes the lowest of these that is three times the RBW.
#: The first has blocks of nearly half a second, so it is used only where no sample may be lost.
_SLOW_RATE, _EASY_RATE = 300_000, 1_024_000
#: Each tuning of a span is watched for at least this long.
_LEAST_WATCH_S = 0.2
#: A piece of this many samples is clipped if so many of its values are at a rail.
_CLIP_PIECE, _CLIP_COUNT = 2048, 10
_ZERO_SAMPLES = 16384


class RtlTcpOptions(Model):
    #: The tuner takes the nearest of its own steps.
    gain: Annotated[float, quantity("dB", 0, 50)] = 20.7
    sample_rate: Annotated[float, quantity("Hz")] = 2_048_000.0
    #: How fast the dongle's crystal runs, as `rtl_test -p` shows it.
    ppm_error: Annotated[float, quantity("ppm", -300, 300)] = 0.0
    swap_iq: bool = False
    #: Before the run, have the dongle send a counter for a second, which shows even a few lost samples.
    counter_check: bool = False

    @field_validator("sample_rate")
    @classmethod
    def _has_rate(cls, hz: float) -> float:
        # The dongle would keep its old rate without a word.
        if not (225_001 <= hz <= 300e3 or 900_001 <= hz <= 2.4e6):
            raise ValueError(tr("expected over 225 kHz and up to 300 kHz, or over 900 kHz and up to 2.4 MHz"))
        return float(round(hz))


class RtlTcp(ArmedAnalyzer):
    Options = RtlTcpOptions
    options: RtlTcpOptions  # type: ignore[assignment]
    models = "|".join(name for name, _ in _TUNERS.values()) + "|unknown"
    needs_calibration = False
    max_input_dbm = 0.0
    family = Abilities(
        frequency_range_hz=(22e6, 1766e6),
        most_points=100_001,
        longest_sweep_s=4000.0,
        most_attenuation_db=0.0,
        attenuation_step_db=0.0,
        triggers=(VIDEO,),
        gates=(),
        calibrated=False,
    )

    def __init__(self, name: str, entry: InstrumentEntry, options: Any, services: Services) -> None:
        super().__init__(name, entry, options, services)
        self._log, self._simulated = services.log, services.streams.get(name)
        self._stream: SampleStream | None = None
        self._sent: dict[Code, int] = {}
        self._fast = 1 + self.options.ppm_error * 1e-6
        #: As it is asked for in the present sweep.
        self._rate = round(self.options.sample_rate)

    @classmethod
    def abilities_with(cls, options: Any) -> Abilities:
        return replace(cls.family, rbws_hz=steps_hz((1, 3), 100, options.sample_rate / 2))

    def identify(self) -> Identity:
        stream = self._opened()
        serial = "SIMULATED" if stream.gain_steps == SIMULATED_STEPS else ""
        return Identity("RTL-SDR", _TUNERS.get(stream.tuner, ("unknown",))[0], serial, f"gain {self.options.gain:g} dB")

    def frequency_range_hz(self, identity: Identity) -> tuple[float, float] | None:
        return dict(_TUNERS.values()).get(identity.model, self.abilities.frequency_range_hz)

    def prepare(self) -> None:
        if self.options.counter_check:
            with self._streaming(100_000_000, test_mode=True) as stream:
                counts = np.frombuffer(stream.read(2 * self._rate), np.uint8)
            if breaks := np.count_nonzero(np.diff(counts) != 1):
                raise BenchError(
                    tr(
                        "{name}: the dongle's counter broke {breaks} times in a second, so it loses samples.",
                        name=self.name,
                        breaks=breaks,
                    )
                )

    def put_back(self) -> None:
        """Hang up, as the server takes one client at a time."""
        stream, self._stream, self._sent = self._stream, None, {}
        if stream:
            stream.close()

    def sweep(self, sweep: Sweep, meanwhile: Callable[[], object] | None = None) -> Trace:
        if lacking := joined(self.abilities.lacks(sweep), " "):
            raise BenchError(joined((self.name, lacking), ": "))
        low_hz, high_hz = self.entry.frequency_range or self.frequency_range_hz(self.identify()) or (0, math.inf)
        if not low_hz <= sweep.start_hz <= sweep.stop_hz <= high_hz:
            raise BenchError(
                tr(
                    "{name} covers only {low} to {high}.",
                    name=self.name,
                    low=show(low_hz, "Hz"),
                    high=show(high_hz, "Hz"),
                )
            )
        if sweep.span_hz and sweep.trigger:
            raise BenchError(tr("{name} has a trigger only in zero span.", name=self.name))
        sweep = replace(
            sweep, vbw_hz=sweep.video_hz, attenuation_db=0.0, reference_dbm=self._full_dbm, preamplifier=None
        )
        self.last_sweep = sweep = sweep if sweep.span_hz else replace(sweep, time_s=sweep.time_s or 0.1)
        # A gap in the samples changes no spectrum.
        whole = not sweep.span_hz and "lost samples" not in sweep.tolerates
        lower_rates = () if sweep.span_hz else (_SLOW_RATE, _EASY_RATE) if whole else (_EASY_RATE,)
        self._rate = min([round(self.options.sample_rate), *(one for one in lower_rates if one >= 3 * sweep.rbw_hz)])
        power = (self._over_span if sweep.span_hz else self._in_zero_span)(sweep, meanwhile or (lambda: None))
        with self._link() as stream:
            lost_s = stream.lost_s() if whole else 0.0
        # Nothing is known of a level under that of rounding to 8 bits.
        least = (1 / 128) ** 2 / 6 * sweep.rbw_hz / self._rate_hz * (1e-3 if sweep.detector == SAMPLE else 1)
        return Trace(sweep.axis_hz(), decibels(np.maximum(power, least)) + self._full_dbm, sweep, lost_s=lost_s)

    def count_hz(self, sweep: Sweep) -> float:
        raise BenchError(tr("{name} has no frequency counter, and its crystal is no reference.", name=self.name))

    @property
    def _rate_hz(self) -> float:
        return self._rate * self._fast

    @property
    def _full_dbm(self) -> float:
        return _FULL_SCALE_DBM - self.options.gain

    def _in_zero_span(self, sweep: Sweep, meanwhile: Callable[[], object]) -> Array:
        level_dbm, offset_hz = sweep.trigger.level_dbm if sweep.trigger else None, _OFF_CENTER * self._rate_hz
        trigger = None if level_dbm is None else 10 ** ((level_dbm - self._full_dbm) / 10)
        with self._tuned(sweep.center_hz - offset_hz, sweep) as take:
            meanwhile()
            return _held(sweep, lambda: over_time(take, self._rate_hz, sweep, offset_hz, trigger))

    def _over_span(self, sweep: Sweep, meanwhile: Callable[[], object]) -> Array:
        """Each tuning gives only what lies above its DC line and below the band's edge, so no point is made up.

        All of that is watched at once, for at least as long as a swept filter would stay on one frequency.
        """
        hz, power, half_hz = sweep.axis_hz(), np.empty(sweep.points), sweep.step_hz / 2
        first_hz = min(max(3 * sweep.rbw_hz, 0.01 * self._rate_hz), 0.05 * self._rate_hz) + half_hz
        room_hz = _FLAT * self._rate_hz - sweep.rbw_hz / 2 - half_hz - first_hz
        if room_hz < 0:
            raise BenchError(
                tr(
                    "{name}: points {step} apart are wider than one tuning. Use more points.",
                    name=self.name,
                    step=show(sweep.step_hz, "Hz"),
                )
            )
        dwell_s = (sweep.time_s or 0) * min(max(sweep.step_hz, sweep.rbw_hz) / sweep.span_hz, 1)
        watch_s = max(dwell_s, _LEAST_WATCH_S / sweep.averages)
        for part in np.array_split(np.arange(sweep.points), math.ceil(sweep.points / (1 + room_hz // sweep.step_hz))):
            tuned_hz = (hz[part[0]] + hz[part[-1]] - room_hz) / 2 - first_hz
            with self._tuned(tuned_hz, sweep) as take:
                if not part[0]:
                    meanwhile()
                power[part] = _held(
                    sweep, partial(over_frequency, take, self._rate_hz, sweep, hz[part] - tuned_hz, watch_s)
                )
        return power

    @contextmanager
    def _tuned(self, hz: float, sweep: Sweep) -> Iterator[Take]:
        clipped = False

        def take(count: int) -> Iq:
            nonlocal clipped
            codes = np.frombuffer(stream.read(2 * count), np.uint8)
            if not clipped and (codes.min() == 0 or codes.max() == 255):
                at_rail = np.flatnonzero((codes == 0) | (codes == 255))
                clipped = np.bincount(at_rail // (2 * _CLIP_PIECE)).max() >= _CLIP_COUNT
            values = (codes.reshape(-1, 2)[:, ::-1].ravel() if self.options.swap_iq else codes).astype(np.float32)
            values -= 127.4
            values /= 128
            return values.view(np.complex64)

        with self._streaming(round(hz / self._fast)) as stream:
            # The DC line is measured afresh. No frequency of the sweep lies on it, so no signal goes with it.
            zero = np.average(take(_ZERO_SAMPLES), weights=np.hanning(_ZERO_SAMPLES)).astype(np.complex64)
            yield lambda count: take(count) - zero
        if clipped and "clipping" not in sweep.tolerates:
            raise OverloadError(
                tr(
                    "{name}: the dongle is clipping, which falsifies level and bandwidth. Lower its gain from "
                    "{gain:g} dB in the bench file, add an attenuator, or move the device further away.",
                    name=self.name,
                    gain=self.options.gain,
                )
            )

    def _opened(self) -> SampleStream:
        if self._stream is None:
            self._stream = self._simulated or SocketStream(self.name, self.entry.resource or "", self.entry.timeout)
        return self._stream

    @contextmanager
    def _link(self) -> Iterator[SampleStream]:
        """The connection, which is given up after any error."""
        try:
            yield self._opened()
        except BaseException:
            self.put_back()
            raise

    @contextmanager
    def _streaming(self, hz: int, test_mode: bool = False) -> Iterator[SampleStream]:
        """The server keeps the last client's settings, so a new connection sends them all."""
        wanted = {
            Code.RATE: self._rate,
            Code.MANUAL_GAIN: 1,
            Code.GAIN: round(10 * self.options.gain),
        }
        wanted |= dict.fromkeys(
            (Code.DIGITAL_AGC, Code.CORRECTION, Code.DIRECT_SAMPLING, Code.OFFSET_TUNING, Code.BIAS_TEE), 0
        )
        wanted |= {Code.TEST_MODE: int(test_mode), Code.FREQUENCY: hz}
        with self._link() as stream:
            if not stream.keeps_up():
                # The server has queued old samples, or dropped some. It starts afresh for a new client.
                self._log(self.name, "!", "the samples are behind the clock; connecting again")
                self.put_back()
        with self._link() as stream:
            changes = {code: value for code, value in wanted.items() if self._sent.get(code) != value}
            for code, value in changes.items():
                self._log(self.name, ">", f"{code.name} {value}")
            stream.start(changes)
            self._sent = wanted
            yield stream
            stream.stop()


def _held(sweep: Sweep, once: Callable[[], Array]) -> Array:
    power = once()
    for _ in range(sweep.averages - 1):
        power = np.maximum(power, once()) if sweep.max_hold else power + once()
    return power if sweep.max_hold else power / sweep.averages


DRIVER = RtlTcp
