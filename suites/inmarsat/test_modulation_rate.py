import pytest

from pytest_radiocert.analysis.symbol_rate import symbol_rate

from . import limits

#: So many symbols give the rate to about 1 ppm or better. A slow mode is cut short at a time instead.
SYMBOLS, LONGEST_S, SAMPLES_PER_SYMBOL = 20_000, 100.0, 5


@pytest.mark.item("変調信号の送信速度", "Modulation rate", clause="九, 十八")
def test_modulation_rate(dut, frequency, voltage, mode, station, operator, record):
    check, clause = dut.radio.rate_check, limits.rate_clause(dut.radio)
    if check.by == "document":  # 九 4(3)
        note = f"the bit rate by {check.document}"
        assert record.confirm("rate_confirmed", check.conforms, clause, status="law", origin="declared", note=note)
        return
    station.transmit(frequency, mode)
    if check.by == "link":  # 九 4(2)
        connects = operator.agrees("link", f"Does the external tester connect to the device in {mode.name} (回線接続)?")
        assert record.confirm("rate_confirmed", connects, clause, status="law", origin="entered", note="the link check")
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
        doubt = f"the rate is known only to ±{spread_ppm:.2g} ppm, which reaches across the limit"
    return record.judge("rate_error", error_ppm, limit, doubt=doubt, note=f"from I/Q samples, ±{spread_ppm:.2g} ppm")
