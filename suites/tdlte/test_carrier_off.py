import math
from dataclasses import replace

import pytest

from pytest_radiocert.procedures.emissions import noise_doubt
from pytest_radiocert.procedures.substitution import power_sum_dbm
from pytest_radiocert.units import show

from . import carrier_off, limits
from .gate import BetweenBursts
from .power import reference_dbm
from .sweeps import HOT_DB, sweep_all


@pytest.mark.item("搬送波を送信していないときの電力", "Carrier-off power", clause="12")
def test_carrier_off(dut, uplink, voltage, ports, terminal, record):
    analyzers, layout = terminal.transmit(uplink, ports), uplink.channel.layout
    limit = record.limit(limits.carrier_off(layout))
    measure = in_zero_span if layout in dut.method.zero_span_widths else gated
    power_dbm, details = measure(terminal, uplink, analyzers, limit)
    terminal.confirm(uplink, analyzers)
    assert record.judge("carrier_off_power", power_dbm, limit, **details)


def gated(terminal, uplink, analyzers, limit):
    layout = uplink.channel.layout
    between = [BetweenBursts.on(analyzer, uplink.frame) for analyzer in analyzers]
    [search] = sweep_all(between, [carrier_off.search_sweep(uplink.frame)])  # 12.4.1
    # The thresholds that 12.4.1 prints are rounded, three of them to the wrong side. The limit itself decides.
    converted = replace(search, levels=search.levels + carrier_off.conversion_db(layout))
    hz, power_dbm = converted.peak()
    if limit.admits(power_dbm):
        return power_dbm, {"at_hz": hz, "trace": converted, "note": "peak in the search, converted"}

    over_hz, factor = converted.hz[converted.levels > limit.upper], analyzers[0].driver.noise_bandwidth_factor
    power_dbm, trace = carrier_off.detailed(between, layout.occupied_hz, over_hz, factor)  # 12.4.2
    widening_db = 10 * math.log10(layout.occupied_hz / (trace.sweep.rbw_hz * factor))
    doubt = None
    if not limit.admits(power_dbm):
        ports_db = 10 * math.log10(len(analyzers))
        doubt = noise_doubt(between[0], replace(trace.sweep, span_hz=0), power_dbm, limit.upper, widening_db + ports_db)
    return power_dbm, {"at_hz": trace.sweep.center_hz, "trace": trace, "note": "power sum in 30 kHz", "doubt": doubt}


def in_zero_span(terminal, uplink, analyzers, limit):
    """12.6.2."""
    powers_dbm, elsewhere = [], []
    for analyzer in analyzers:
        sensitive = analyzer.at(analyzer.port, analyzer.expected_dbm - HOT_DB)
        ratio_db, trace = carrier_off.off_to_on(sensitive, uplink)
        elsewhere.append(carrier_off.quiet_levels(sensitive, uplink))
        powers_dbm.append(reference_dbm(terminal, uplink, analyzer) + ratio_db)
    in_band = {hz: power_sum_dbm([levels[hz] for levels in elsewhere]) for hz in elsewhere[0]}
    power_dbm, hz, doubt = power_sum_dbm(powers_dbm), max(in_band, key=in_band.get), None
    if not limit.admits(power_dbm):
        # The highest sample of noise-like leakage lies some 8 dB over its mean, which is what 12.4.2 judges.
        doubt = "the short cut of 12.6.2 reads peaks, noise included"
    elif not limit.admits(in_band[hz]):
        doubt = f"12.6.2 does not apply: the pauses show up to {in_band[hz]:.1f} dBm near {show(hz, 'Hz', 5)}"
    doubt = doubt and f"{doubt}; take this width out of method.zero_span_widths"
    return power_dbm, {"trace": trace, "note": "off-to-on ratio in zero span", "doubt": doubt}
