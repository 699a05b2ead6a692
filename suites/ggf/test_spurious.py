from dataclasses import replace

import pytest

from pytest_radiocert.analysis.trace import Sweep
from pytest_radiocert.procedures.emissions import Emission, Survey, summed, survey
from pytest_radiocert.procedures.listing import judge_emissions
from pytest_radiocert.units import dbm

from . import limits
from .bands import IN_BAND_HZ, OUT_OF_BAND_HZ, unwanted_bands
from .signals import ISDB_T

pytestmark = pytest.mark.item("スプリアス発射又は不要発射の強度", "Spurious and unwanted emission", clause="五, 六")


def test_unwanted_emission(dut, channel, voltage, input_level, repeater, analyzer, record):
    """The spurious domain, modulated: 五 4(1) to (4), 六 4(1) to (5)."""
    repeater.relay(channel, ISDB_T, input_level)
    judge_spurious_domain(dut, channel, repeater, analyzer, record)
    assert record.passed


def test_unwanted_emission_second_signal(dut, channel, voltage, input_level, company, repeater, analyzer, record):
    """六 4(6) to (9). The second signal is a plain carrier, as 六 6(6) allows."""
    repeater.relay(channel, ISDB_T, input_level, company)
    judge_spurious_domain(dut, channel, repeater, analyzer, record)
    assert record.passed


def test_spurious_emission(dut, channel, voltage, input_level, repeater, analyzer, record):
    """The out-of-band domain, unmodulated: 五 4(5), 六 4(10) to (12)."""
    repeater.relay(channel, dut.radio.plain_waveform, input_level)
    judge_out_of_band_domain(channel, repeater, analyzer, record)
    assert record.passed


def test_spurious_emission_second_signal(channel, voltage, input_level, company, repeater, analyzer, record):
    """六 4(13) to (16): the channel is modulated, and the second signal is not."""
    repeater.relay(channel, ISDB_T, input_level, company)
    judge_out_of_band_domain(channel, repeater, analyzer, record)
    assert record.passed


def judge_spurious_domain(dut, channel, repeater, analyzer, record):
    # A sum can be over the limit only if one port is over its share of it.
    share_dbm = dbm(record.limit(limits.UNWANTED_EMISSION).upper / len(repeater.outputs))
    surveys = []
    for port in repeater.outputs:
        watching = repeater.watch(analyzer, port)
        repeater.check_output(watching, channel)
        surveys.append(survey(watching, unwanted_bands(dut, channel), lambda hz: share_dbm))
        # The search leaves the carrier out, so it would not show a transmitter that stopped half-way.
        repeater.check_output(watching, channel)
    judge_emissions(record, "unwanted_emission", limits.UNWANTED_EMISSION, summed(surveys), surveys, watching)


def judge_out_of_band_domain(channel, repeater, analyzer, record):
    share_dbm = dbm(record.limit(limits.SPURIOUS_EMISSION).upper / len(repeater.outputs))
    surveys = []
    for port in repeater.outputs:
        watching = repeater.watch(analyzer, port)
        repeater.check_output(watching, channel)
        search = Sweep(center_hz=channel.hz, span_hz=2 * OUT_OF_BAND_HZ, rbw_hz=100e3)  # 五 2(6)
        whole = watching.sweep(search)
        sides = [whole.within(0, channel.hz - IN_BAND_HZ), whole.within(channel.hz + IN_BAND_HZ, search.stop_hz + 1)]
        if max(side.peak()[1] for side in sides) > share_dbm:  # 五 6(4)
            sides = [narrowed(watching, side) for side in sides]
        repeater.check_output(watching, channel)
        peaks = sorted((Emission(*side.peak(), side, search.rbw_hz) for side in sides), key=lambda e: -e.dbm)
        surveys.append(Survey(tuple(sides), tuple(peaks)))
    judge_emissions(record, "spurious_emission", limits.SPURIOUS_EMISSION, summed(surveys), surveys, watching)


def narrowed(analyzer, side):
    """One side again with an RBW of 1 kHz, which takes the carrier's own noise out of the reading."""
    sweep = Sweep.between(side.hz[0], side.hz[-1], rbw_hz=1e3)
    return analyzer.sweep(replace(sweep, points=min(5001, analyzer.max_points)))
