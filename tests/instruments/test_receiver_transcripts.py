"""The words that each receiver driver sends, and the replies that it must refuse."""

import pytest

from pytest_radiocert.errors import BenchError
from pytest_radiocert.instruments.receiver import AVERAGE, LOG_AVERAGE, PEAK, QUASI_PEAK


def in_order(wanted, sent):
    rest = iter(sent)
    return all(command in rest for command in wanted)


def test_rs_esr(receiver_rig):
    bench = receiver_rig("rs-esr")
    assert in_order(["*RST", ":INST:SEL SAN", ":INP:PRES:STAT ON"], bench.sent())
    bench.receiver.read(1.234567e6, QUASI_PEAK)
    first = [":BAND:TYPE CISP", ":FREQ:SPAN 0", ":FREQ:CENT 1234567", ":BAND 9000", ":SWE:TIME 1", ":DET QPE"]
    assert in_order([*first, ":INP:ATT 10", ":INIT:IMM"], bench.sent())
    bench.receiver.read(1.234567e6, AVERAGE)
    assert bench.sent() == [":DET CAV", "*CLS", ":INIT:IMM"]
    bench.receiver.scan(150e3, 30e6, AVERAGE)
    assert ":DET AVER" in bench.sent()
    bench.receiver.scan(4.89e9, 4.91e9, LOG_AVERAGE, sweeps=5)
    weighted = [":BAND 1000000", ":BAND:VID 10", ":DISP:TRAC1:MODE MAXH", ":DET POS", ":SWE:COUN 5"]
    assert in_order([*weighted, ":BAND:VID:TYPE LOG"], bench.sent())
    bench.receiver.apd(4.9e9, 30)
    sent = bench.sent()
    assert in_order([":CALC:STAT:CCDF ON", ":FREQ:CENT 4900000000", ":CALC:STAT:NSAM 75000000"], sent)
    assert sent.count(":INIT:IMM") == 4


def test_keysight_emi(receiver_rig):
    bench = receiver_rig("keysight-emi")
    assert in_order(["*RST", ":CONF:SAN", ":EMC:STAN CISP"], bench.sent())
    bench.receiver.read(123.4e6, QUASI_PEAK)
    first = [":FREQ:CENT 123400000", ":BAND:RES 120000", ":SWE:TIME 1", ":DET:TRAC1 QPE", ":AVER:TYPE SCAL"]
    assert in_order([*first, ":POW:ATT 10", ":INIT:IMM"], bench.sent())
    bench.receiver.read(123.4e6, AVERAGE)
    assert bench.sent() == [":DET:TRAC1 EAV", ":AVER:TYPE SCAL", "*CLS", ":INIT:IMM"]
    bench.receiver.scan(4.89e9, 4.91e9, LOG_AVERAGE, sweeps=5)
    weighted = [":BAND:RES 1000000", ":BAND:VID 10", ":DET:TRAC1 POS", ":AVER:TYPE LOG", ":TRAC1:TYPE MAXH"]
    assert in_order([*weighted, ":AVER:COUN 5"], bench.sent())
    bench.receiver.apd(4.9e9, 30)
    assert in_order([":CONF:PST", ":PST:BAND 1000000", ":PST:SWE:TIME 0.01", ":PST:SWE:CYCL 750"], bench.sent())


def answering(monkeypatch, driver, query, reply):
    """Make the instrument give another reply to one query."""
    ask = driver.ask
    monkeypatch.setattr(
        driver,
        "ask",
        lambda *queries: [reply if q == query else r for q, r in zip(queries, ask(*queries), strict=True)],
    )


@pytest.mark.parametrize(
    ("driver", "query", "reply", "weighting"),
    [
        ("rs-esr", ":BAND:TYPE?", "NORM", PEAK),
        ("rs-esr", ":DET?", "AVER", QUASI_PEAK),
        ("rs-esr", ":BAND:VID?", "30", LOG_AVERAGE),
        ("keysight-emi", ":EMC:STAN?", "NONE", PEAK),
        ("keysight-emi", ":AVER:TYPE?", "LOG", AVERAGE),
        ("keysight-emi", ":BAND:VID?", "6", LOG_AVERAGE),
    ],
)
def test_a_setting_that_did_not_take_is_an_error(receiver_rig, monkeypatch, driver, query, reply, weighting):
    receiver = receiver_rig(driver).receiver
    answering(monkeypatch, receiver.driver, query, reply)
    with pytest.raises(BenchError, match=reply):
        receiver.read(100e6, weighting)


@pytest.mark.parametrize(("reply", "message"), [("-62.5", "relative to its mean"), ("-999", "has no result")])
def test_a_distribution_that_would_read_low_is_an_error(receiver_rig, monkeypatch, reply, message):
    receiver = receiver_rig("rs-esr").receiver
    answering(monkeypatch, receiver.driver, ":CALC:STAT:CCDF:X1? P0_01", reply)
    with pytest.raises(BenchError, match=message):
        receiver.apd(4.9e9, 1)
