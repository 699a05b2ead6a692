"""The two searches of chapters 五 and 六: the spurious domain, and the out-of-band domain."""

from dataclasses import replace

from pytest_radiocert.analysis.trace import Sweep, Trace
from pytest_radiocert.bench.ports import PortAnalyzer
from pytest_radiocert.procedures.emissions import Emission, Survey, summed, survey
from pytest_radiocert.procedures.listing import judge_emissions
from pytest_radiocert.procedures.search import SearchBand
from pytest_radiocert.record.recorder import Recorder
from pytest_radiocert.units import dbm

from . import limits
from .bands import IN_BAND_HZ, OUT_OF_BAND_HZ
from .repeater import Repeater
from .signals import Channel

_SEARCH_RBW_HZ, _NARROW_RBW_HZ = 100e3, 1e3
#: 注3 leaves out ±3 MHz around the carrier. Around the assigned frequency, that is less by the carrier's tolerance.
_LEFT_OUT_HZ = IN_BAND_HZ - limits.FREQUENCY_TOLERANCE_HZ


def judge_spurious_domain(
    channel: Channel, bands: list[SearchBand], repeater: Repeater, analyzer: PortAnalyzer, record: Recorder
) -> None:
    """五 4(1) to (4): a peak search, then the mean in zero span of whatever reads over the limit."""
    # A sum can be over the limit only if one port is over its share of it.
    share_dbm = dbm((record.limit(limits.UNWANTED_EMISSION).upper or 0) / len(repeater.outputs))
    ports, surveys = [repeater.watch(analyzer, port) for port in repeater.outputs], []
    for port in ports:
        with repeater.transmitting(port, channel):
            surveys.append(survey(port, bands, share_dbm))
    emissions = summed(surveys)  # 五 5(3)
    judge_emissions(record, "unwanted_emission", limits.UNWANTED_EMISSION, emissions, surveys, ports[-1])


def judge_out_of_band_domain(channel: Channel, repeater: Repeater, analyzer: PortAnalyzer, record: Recorder) -> None:
    """五 4(5): the peak of the search is the result."""
    ports = [repeater.watch(analyzer, port) for port in repeater.outputs]

    def search(rbw_hz: float) -> list[Survey]:
        surveys = []
        for port in ports:
            with repeater.transmitting(port, channel):
                surveys.append(_peaks(_sides(port, channel, rbw_hz)))
        return surveys

    surveys = search(_SEARCH_RBW_HZ)
    if not record.limit(limits.SPURIOUS_EMISSION).admits(summed(surveys)[0].watts):
        surveys = search(_NARROW_RBW_HZ)  # 五 6(4)
    emissions = summed(surveys)  # 五 5(3)
    judge_emissions(record, "spurious_emission", limits.SPURIOUS_EMISSION, emissions, surveys, ports[-1])


def _sides(analyzer: PortAnalyzer, channel: Channel, rbw_hz: float) -> list[Trace]:
    """The out-of-band domain below the carrier, and above it."""
    below = channel.hz - OUT_OF_BAND_HZ, channel.hz - _LEFT_OUT_HZ
    above = channel.hz + _LEFT_OUT_HZ, channel.hz + OUT_OF_BAND_HZ
    if rbw_hz == _NARROW_RBW_HZ:
        points = min(5001, analyzer.max_points)
        return [analyzer.sweep(Sweep.between(*side, rbw_hz=rbw_hz, points=points)) for side in (below, above)]
    whole = analyzer.sweep(Sweep(center_hz=channel.hz, span_hz=2 * OUT_OF_BAND_HZ, rbw_hz=rbw_hz))  # 五 2(6)
    # A point holds the peak of its whole interval, so every point whose interval reaches into a side counts.
    half_hz = whole.sweep.step_hz / 2
    return [whole.within(start_hz - half_hz, stop_hz + half_hz) for start_hz, stop_hz in (below, above)]


def _peaks(sides: list[Trace]) -> Survey:
    peaks = [Emission(*side.peak(), side, _SEARCH_RBW_HZ) for side in sides]
    if sides[0].sweep.rbw_hz < _SEARCH_RBW_HZ / 2:
        peaks = [replace(peak, how="peak with an RBW of 1 kHz") for peak in peaks]
    return Survey(tuple(sides), tuple(sorted(peaks, key=lambda peak: -peak.dbm)))
