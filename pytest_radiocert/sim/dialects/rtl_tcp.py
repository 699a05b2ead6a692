"""An RTL-SDR dongle that looks at the scene: 8 bits, a DC line, an image, a crystal that is off, and stale blocks."""

import math
from collections.abc import Mapping
from functools import cache, lru_cache

import numpy as np

from ...analysis.recording import Iq
from ...instruments.sample_stream import BLOCK_BYTES, SIMULATED_STEPS, Code
from ...units import parse_quantity
from ..instrument import SimulatedInstrument
from ..scene.burst_timing import share_on
from ..scene.signals import Bursts, Signal, ratio
from ..scene.world import World

_BLOCK = BLOCK_BYTES // 2
#: Full scale with a gain of 0 dB. The driver does not know it.
_FULL_SCALE_DBM = -7.0
#: The tuner's noise at its input, and the converter's against full scale.
_NOISE_DBM_PER_HZ, _CONVERTER_DBFS = -166.0, -47.0
_AUTOMATIC_GAIN_DB, _IMAGE_DB, _DC = 49.6, -40.0, 0.004 - 0.002j
#: Bursts are placed to within so many samples.
_GRAIN = 16


@cache
def _noise() -> Iq:
    """Every block takes a stretch of this, as fresh noise would cost more than all else."""
    return (np.random.default_rng(0).standard_normal(16 * _BLOCK, np.float32) * np.float32(0.5**0.5)).view(np.complex64)


@lru_cache(maxsize=8)
def _waveform(parts: tuple[tuple[float, float, float], ...]) -> Iq:
    """One block of signals, given as offset and width in shares of the rate, and power. It repeats without a seam."""
    bins, rng = np.zeros(_BLOCK, complex), np.random.default_rng(1)
    for offset, width, power in parts:
        numbers = np.arange(round((offset - width / 2) * _BLOCK), round((offset + width / 2) * _BLOCK) + 1)
        passed = numbers[np.abs(numbers) < _BLOCK // 2]
        # The band's edges are 6 dB down.
        response = np.minimum(1, 3 - 5 * np.abs(passed) / _BLOCK)
        bins[passed] += math.sqrt(power / len(numbers)) * response * np.exp(2j * np.pi * rng.random(len(passed)))
    samples = np.fft.ifft(bins) * _BLOCK
    return np.asarray(samples + math.sqrt(ratio(_IMAGE_DB)) * samples.conj(), np.complex64)


class Dongle(SimulatedInstrument):
    """The loopback server paces `block` in real time. A simulated run reads it as a `SampleStream`."""

    tuner, gain_steps = 5, SIMULATED_STEPS

    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        self.settings: dict[int, int] = {Code.FREQUENCY: 100_000_000, Code.RATE: 2_048_000}
        declared = (world.bench.instruments[name].model_extra or {}).get("ppm_error", "0 ppm")
        #: The crystal is off by what the bench file declares.
        self.error_ppm = parse_quantity(declared, "ppm")
        self.at_s, self._rest = 0.0, b""

    def answer(self, line: str) -> None:
        """It has no language of lines."""

    def command(self, code: int, value: int) -> None:
        """A rate that the chip does not have leaves the old one, without a word."""
        if code != Code.RATE or 225_000 < value <= 300_000 or 900_000 < value <= 3_200_000:
            self.settings[code] = value

    def block_s(self, settings: Mapping[int, int]) -> float:
        return _BLOCK / (settings[Code.RATE] * self._fast(settings))

    def _fast(self, settings: Mapping[int, int]) -> float:
        correction = (settings.get(Code.CORRECTION, 0) + 2**31) % 2**32 - 2**31
        return 1 + (self.error_ppm - min(max(correction, -1000), 1000)) * 1e-6

    def block(self, settings: Mapping[int, int]) -> bytes:
        """The samples from `at_s` on, which then moves to their end."""
        start_s, length_s = self.at_s, self.block_s(settings)
        self.at_s += length_s
        if settings.get(Code.TEST_MODE):
            return bytes(range(256)) * (BLOCK_BYTES // 256)
        tuned_hz, rate_hz = settings[Code.FREQUENCY] * self._fast(settings), _BLOCK / length_s
        gain_db = settings.get(Code.GAIN, 0) / 10 if settings.get(Code.MANUAL_GAIN) else _AUTOMATIC_GAIN_DB
        per_mw = ratio(min(gain_db, _AUTOMATIC_GAIN_DB) - _FULL_SCALE_DBM)
        noise = ratio(_NOISE_DBM_PER_HZ) * rate_hz * per_mw + ratio(_CONVERTER_DBFS)
        samples = _noise()[self.world.rng.integers(7 * _BLOCK) :][:_BLOCK] * np.float32(math.sqrt(noise))
        together: dict[Bursts | None, list[Signal]] = {}
        for signal in (signal.at(start_s) for signal in self.world.arriving(self.name)):
            if abs(signal.hz - tuned_hz) < (rate_hz + signal.width_hz) / 2:
                together.setdefault(signal.bursts, []).append(signal)
        for bursts, signals in together.items():
            wave = _waveform(tuple(((s.hz - tuned_hz) / rate_hz, s.width_hz / rate_hz, s.mw * per_mw) for s in signals))
            if bursts is None:
                samples += wave
            elif (
                on := share_on(bursts, start_s + np.arange(_GRAIN / 2, _BLOCK, _GRAIN) / rate_hz, _GRAIN / rate_hz)
            ).any():
                samples += wave * np.repeat(np.sqrt(on).astype(np.float32), _GRAIN)
        samples *= 128
        samples += 128 * _DC + 127.9 * (1 + 1j)
        return np.clip(samples.view(np.float32), 0, 255).astype(np.uint8).tobytes()

    def keeps_up(self) -> bool:
        return True

    def start(self, settings: Mapping[Code, int]) -> None:
        for code, value in settings.items():
            self.command(code, value)
        self.world.clock.sleep(5 * self.block_s(self.settings))
        self.at_s, self._rest = self.world.clock.now(), b""

    def read(self, count: int) -> bytes:
        while len(self._rest) < count:
            self._rest += self.block(self.settings)
        self.world.clock.sleep(self.at_s - self.world.clock.now())
        data, self._rest = self._rest[:count], self._rest[count:]
        return data

    def stop(self) -> None:
        """Samples are made only when they are read."""

    def lost_s(self) -> float:
        return 0.0

    def close(self) -> None:
        """There is no connection."""


DIALECT = Dongle
