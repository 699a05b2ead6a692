import pytest

from pytest_radiocert.api.recording import tr

from . import limits
from .steps.symbol_rate import symbol_rate

#: So many symbols give the rate to about 1 ppm or better. A slow mode is cut short at a time instead.
SYMBOLS, LONGEST_S, SAMPLES_PER_SYMBOL = 20_000, 100.0, 5


@pytest.mark.item("変調信号の送信速度", "Modulation rate", clause="九, 十八")
def test_modulation_rate(dut, frequency, voltage, mode, station, operator, record):
    check, clause = dut.radio.rate_check, limits.rate_clause(dut.radio)
    if check.by == "document":  # 九 4(3)
        note = tr("the bit rate by {document}", document=check.document)
        assert record.confirm("rate_confirmed", check.conforms, clause, status="law", origin="declared", note=note)
        return
    station.transmit(frequency, mode)
    if check.by == "link":  # 九 4(2)
        connects = operator.agrees(
            "link", tr("Does the external tester connect to the device in {name} (回線接続)?", name=mode.name)
        )
        assert record.confirm(
            "rate_confirmed", connects, clause, status="law", origin="entered", note=tr("the link check")
        )
    else:  # 九 4(1)
        assert judge_rate(dut.radio, frequency, mode, station.analyzer, record)


def judge_rate(radio, frequency, mode, analyzer, record):
    nominal_hz, limit = mode.symbol_rate_hz, record.limit(limits.rate_error(radio))
    # Wide enough for the signal wherever its tolerance lets it lie.
    rate_hz = max(SAMPLES_PER_SYMBOL * nominal_hz, 2500.0 if mode.modulation == "FSK" else 5000.0)
    capture = analyzer.capture_iq(frequency, rate_hz, round(rate_hz * min(SYMBOLS / nominal_hz, LONGEST_S)))
    found = symbol_rate(capture, nominal_hz)
    error_ppm, spread_ppm = (found.hz / nominal_hz - 1) * 1e6, 2 * found.uncertainty_hz / nominal_hz * 1e6
    doubt = None
    if limit.known and abs(limit.margin(error_ppm)) < spread_ppm:
        doubt = tr(
            "the rate is known only to ±{spread_ppm:.2g} ppm, which reaches across the limit", spread_ppm=spread_ppm
        )
    return record.judge(
        "rate_error",
        error_ppm,
        limit,
        doubt=doubt,
        note=tr("from I/Q samples, ±{spread_ppm:.2g} ppm", spread_ppm=spread_ppm),
    )
