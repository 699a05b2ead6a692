import math
from dataclasses import replace

import pytest

from pytest_radiocert.api.emissions import noise_doubt
from pytest_radiocert.api.measuring import power_sum_dbm
from pytest_radiocert.api.recording import show, tr

from . import limits
from .steps import carrier_off
from .steps.gate import measure_pause, sensitive
from .steps.power import reference_dbm
from .steps.sweeps import sweep_all


@pytest.mark.item("搬送波を送信していないときの電力", "Carrier-off power", clause="12")
def test_carrier_off(dut, uplink, voltage, ports, terminal, record):
    analyzers, layout = terminal.transmit_for_emissions(uplink, ports), uplink.channel.layout
    limit = record.limit(limits.carrier_off(layout))
    if layout in dut.method.zero_span_widths:
        power_dbm, details = in_zero_span(terminal, uplink, analyzers, limit, record)
    else:
        pause = measure_pause(analyzers[0], uplink, terminal.timing.jitter_s)
        power_dbm, details = gated(layout, pause, list(map(sensitive, analyzers)), limit)
    terminal.confirm(uplink, analyzers)
    assert record.judge("carrier_off_power", power_dbm, limit, **details)


def gated(layout, pause, analyzers, limit):
    [search] = sweep_all(analyzers, [carrier_off.search_sweep(pause)])  # 12.4.1
    # The thresholds that 12.4.1 prints are rounded, three of them to the wrong side. The limit itself decides.
    converted = replace(search, levels=search.levels + carrier_off.conversion_db(layout))
    hz, power_dbm = converted.peak()
    if limit.admits(power_dbm):
        return power_dbm, {
            "at_hz": hz,
            "trace": converted,
            "note": tr("peak in the search, converted"),
            "reading": "peak",
        }

    leakage, doubt = carrier_off.worst_leakage(analyzers, pause, layout.occupied_hz, limit.upper), None  # 12.4.2
    rare = carrier_off.rare_leakage(analyzers, pause, search, limit.upper) if limit.admits(leakage.dbm) else None
    if rare and not limit.admits(rare[0]):
        return rare[0], {"at_hz": rare[1].sweep.center_hz, "trace": rare[1], "note": tr("mean in one pause's subframe")}
    sweep, when = leakage.trace.sweep, leakage.subframe
    if not limit.admits(leakage.dbm):
        filters = len(analyzers) * layout.occupied_hz / (sweep.rbw_hz * analyzers[0].driver.noise_bandwidth_factor)
        doubt = noise_doubt(analyzers[0], replace(sweep, span_hz=0), leakage.dbm, limit.upper, 10 * math.log10(filters))
    note = tr(
        "power sum in 30 kHz, {start_ms:.2f} to {end_ms:.2f} ms after the burst's start",
        start_ms=when.start_s * 1e3,
        end_ms=when.end_s * 1e3,
    )
    details = {"at_hz": sweep.center_hz, "figure": leakage.figure(limit.upper), "reading": "mean"}
    return leakage.dbm, {**details, "note": note, "doubt": doubt}


def in_zero_span(terminal, uplink, analyzers, limit, record):
    """12.6.2."""
    powers_dbm, elsewhere = [], []
    for analyzer in analyzers:
        ratio_db, trace = carrier_off.off_to_on(sensitive(analyzer), uplink)
        elsewhere.append(carrier_off.quiet_levels(sensitive(analyzer), uplink, terminal.timing.burst_s))
        powers_dbm.append(reference_dbm(terminal, uplink, analyzer) + ratio_db)
    in_band = {hz: power_sum_dbm([levels[hz] for levels in elsewhere]) for hz in elsewhere[0]}
    power_dbm, hz, doubt = power_sum_dbm(powers_dbm), max(in_band, key=in_band.get), None
    if limit.admits(power_dbm):
        finding = tr(
            "The pauses show up to {level_dbm:.1f} dBm near {frequency}. The short cut of 12.6.2 needs the rest of the "
            "band to be well under the limit of {limit_dbm:g} dBm.",
            level_dbm=in_band[hz],
            frequency=show(hz, "Hz", 5),
            limit_dbm=limit.upper,
        )
        width = {"channel_width": f"{uplink.channel.layout} MHz"}
        record.hold("method.zero_span_widths", limit.admits(in_band[hz]), finding, where=width)
    else:
        # The highest sample of noise-like leakage lies some 8 dB over its mean, which is what 12.4.2 judges.
        doubt = tr(
            "The short cut of 12.6.2 reads peaks, noise included. Take this width out of method.zero_span_widths."
        )
    return power_dbm, {"trace": trace, "note": tr("off-to-on ratio in zero span"), "doubt": doubt}
