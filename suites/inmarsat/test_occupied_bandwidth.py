import pytest

from pytest_radiocert.api.measuring import occupied_band, usual_rbw_hz
from pytest_radiocert.api.recording import Figure, show, tr

from . import limits
from .plan.modes import BITS_PER_SYMBOL

#: 99 % of a signal takes at least this share of its symbol rate. GMSK with a BT of 0.2 takes 0.79.
LEAST_WIDTH = 0.75


@pytest.mark.item("占有周波数帯幅", "Occupied bandwidth", clause="六, 十五")
def test_occupied_bandwidth(dut, frequency, voltage, mode, station, record):
    limit = limits.occupied_bandwidth(dut.radio, mode)
    if data := dut.submitted(frequency, voltage, mode):  # 六 6
        assert record.judge(
            "occupied_bandwidth", data.occupied_bandwidth, limit, origin="third-party", note=data.source
        )
        return
    station.transmit(frequency, mode)
    station.look.record_in(record)
    # 六 2(1): a span of three times the limit, and an RBW of at most 1 % of it that also resolves a slow mode.
    half_span_hz, rbw_hz = 1.5 * limit.upper, usual_rbw_hz(min(limit.upper / 100, max(mode.symbol_rate_hz / 20, 3)))
    trace = station.analyzer.sweep_over(
        frequency - half_span_hz, frequency + half_span_hz, station.timing, 5001, rbw_hz=rbw_hz
    )
    band = occupied_band(trace)  # 六 4(2) to (5)
    figure = Figure(traces=(trace,), edges=(band.lower_hz, band.upper_hz))
    doubt = doubt_on(band, trace, record.limit(limit), station)
    record.judge("occupied_bandwidth", band.width_hz, limit, figure=figure, doubt=doubt)
    if not doubt and mode.modulation != "FSK":
        hold_modulation(mode, band.width_hz, record)
    assert record.passed


def hold_modulation(mode, width_hz, record):
    """A denser modulation, or a slower mode, is narrower than the declared one can be, and has a narrower limit."""
    least_hz = LEAST_WIDTH * mode.bit_rate / BITS_PER_SYMBOL[mode.modulation]
    finding = tr(
        "The signal is {width} wide, and {name} needs at least {least}.",
        width=show(width_hz, "Hz", 3),
        name=mode.name,
        least=show(least_hz, "Hz", 3),
    )
    record.hold("radio.modes.modulation", width_hz >= least_hz, finding, where={"mode": mode.name})


def doubt_on(band, trace, limit, station):
    if not limit.admits(band.width_hz):
        # Noise only widens the band, so the 50 dB of 六 2(1) matter only to a result that is too wide.
        # 十五 2(1) says "well above"; at 40 dB the noise is under a tenth of the 0.5 %.
        clear_db, needed_db = trace.peak()[1] - station.analyzer.floor_dbm(trace.sweep), 40 if station.site else 50
        return (
            tr(
                "the signal is only {clear_db:.0f} dB over the noise, not {needed_db} dB",
                clear_db=clear_db,
                needed_db=needed_db,
            )
            if clear_db < needed_db
            else None
        )
    if max(trace.levels[0], trace.levels[-1]) > trace.peak()[1] - 20:
        return tr("the signal reaches the end of the span, so part of it was not counted")
    if band.width_hz < 4 * max(trace.sweep.rbw_hz, trace.sweep.step_hz):
        return tr("the signal is a plain carrier; check that the [control] commands set the modulation")
    return None
