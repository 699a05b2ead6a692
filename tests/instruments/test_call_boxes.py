"""One contract for both call boxes, and the commands that each sends."""

from dataclasses import replace

import pytest

from pytest_radiocert.errors import BenchError, InvalidMeasurement
from pytest_radiocert.instruments.call_box import Call, Carrier, channel_number
from pytest_radiocert.sim import bench as simulator
from tests.instruments.wires import wired
from tests.rig import open_bench
from tests.support import table_of

ONE = Call(
    band=42,
    carriers=(Carrier(3490e6, 20, 88, 12),),
    modulation="16QAM",
    tdd_configuration=2,
    expected_dbm=23,
    loss_db=40,
)
TWO = replace(ONE, carriers=(Carrier(3490e6, 20, 0, 100), Carrier(3504.4e6, 10, 0, 50)), modulation="64QAM")
each_driver = pytest.mark.parametrize("driver", ["rs-cmw500", "anritsu-mt882x"])


@pytest.fixture
def ready(tmp_path, monkeypatch):
    """A driver, the simulated terminal that it calls, the simulated call box, and the commands sent."""

    def ready(driver):
        made = []
        monkeypatch.setattr(
            "pytest_radiocert.job.connect.simulate", lambda *given: made.append(simulator.simulate(*given)) or made[0]
        )
        dut = table_of("suites/tdlte/examples/failing/frequency.toml")
        table = {
            "name": "a call box",
            "visa_library": "sim",
            "instruments": {"call_box": {"driver": driver}},
            "paths": {"output_to_call_box": {"loss": "40 dB"}},
        }
        bench, world, sent = open_bench(tmp_path, dut, table)
        world.set_supply(3.8)
        box = bench.instruments["call_box"]
        box.identify()
        box.make_safe()
        box.prepare()
        sent.clear()
        return box, world.device, made[0][1]["call_box"], sent

    return ready


def test_band_42_has_the_channels_41590_to_43589():
    assert [channel_number(42, hz) for hz in (3400e6, 3500e6, 3599.9e6)] == [41590, 42590, 43589]


@each_driver
def test_each_call_is_granted_as_asked_whatever_came_before(ready, driver):
    box, terminal, *_ = ready(driver)
    for call in (ONE, TWO, replace(ONE, tdd_configuration=6), replace(ONE, modulation="QPSK"), ONE):
        box.connect(call)
        grant = terminal.grant
        assert grant[:4] == (call.carriers, call.modulation, call.tdd_configuration, True)
        assert grant.most_dbm > 26


@each_driver
def test_frequency_error_has_its_sign(ready, driver):
    box, *_ = ready(driver)
    box.connect(ONE)
    assert box.frequency_error_hz() == pytest.approx(-450, abs=2)


@each_driver
def test_a_signal_that_cannot_be_analysed_gives_no_figure(ready, driver):
    box, terminal, *_ = ready(driver)
    box.connect(ONE)
    box.frequency_error_hz()
    terminal.emit = lambda port: []
    with pytest.raises(InvalidMeasurement, match="cannot analyse"):
        box.frequency_error_hz()
    terminal.world.set_supply(0)
    with pytest.raises(InvalidMeasurement, match="dropped its call"):
        box.frequency_error_hz()


@each_driver
def test_a_release_keeps_the_cell_so_that_the_next_call_is_quick(ready, driver):
    box, terminal, simulated, _ = ready(driver)
    box.connect(ONE)
    box.release()
    assert (terminal.grant, simulated.state["cell"]) == (None, True)
    began_s = box.clock.now()
    box.connect(replace(ONE, modulation="QPSK"))
    assert box.clock.now() - began_s < 1


@each_driver
def test_a_call_that_was_not_answered_in_time_cannot_come_up_after_its_release(ready, driver, monkeypatch):
    monkeypatch.setattr("pytest_radiocert.sim.call_box.ANSWER_S", 130.0)
    box, terminal, simulated, _ = ready(driver)
    with pytest.raises(InvalidMeasurement, match="did not answer"):
        box.connect(ONE)
    box.release()
    assert (terminal.grant, simulated.state["cell"]) == (None, False)


@each_driver
def test_making_safe_drops_the_call_and_switches_the_cell_off(ready, driver):
    box, terminal, simulated, _ = ready(driver)
    box.connect(TWO)
    simulated.errors.append((-113, "Undefined header"))
    box.make_safe()
    assert (terminal.grant, simulated.state["cell"]) == (None, False)


@each_driver
def test_a_call_box_that_has_gone_mute_is_still_told_to_switch_off(ready, driver):
    box, terminal, simulated, _ = ready(driver)
    box.connect(ONE)
    answer, box.link.timeout_s = simulated.answer, 0.01
    simulated.answer = lambda line: answer(line) and None
    with pytest.raises(BenchError):
        box.make_safe()
    assert (terminal.grant, simulated.state["cell"]) == (None, False)


@each_driver
def test_a_refused_setting_starts_no_call(ready, driver):
    box, terminal, *_ = ready(driver)
    with pytest.raises(BenchError, match="reported"):
        box.connect(replace(ONE, tdd_configuration=7))
    assert terminal.grant is None


def test_an_mt8820c_cannot_aggregate(ready):
    box, _, simulated, _ = ready("anritsu-mt882x")
    simulated.identity = ("ANRITSU", "MT8820C", "22.50")
    box.identify()
    with pytest.raises(BenchError, match="needs an MT8821C"):
        box.connect(TWO)


TRANSCRIPTS = {
    "rs-cmw500": """
        :SOUR:LTE:SIGN:CELL:STAT OFF
        :CONF:LTE:SIGN:PCC:DMOD TDD; :CONF:LTE:SIGN:CELL:PCC:ULDL 2; :CONF:LTE:SIGN:PCC:BAND OB42
        :CONF:LTE:SIGN:CELL:BAND:PCC:DL B200; :CONF:LTE:SIGN:RFS:PCC:CHAN:DL 42490; :CONF:LTE:SIGN:SCC:AMOD MAN
        :CONF:LTE:SIGN:RFS:PCC:EATT:INP 40.00; :CONF:LTE:SIGN:RFS:PCC:EATT:OUTP 40.00
        :CONF:LTE:SIGN:DL:PCC:RSEP:LEV -85; :CONF:LTE:SIGN:UL:PCC:PMAX 33; :CONF:LTE:SIGN:RFS:PCC:ENPM ULPC
        :CONF:LTE:SIGN:CONN:PCC:STYP UDCH; :CONF:LTE:SIGN:CONN:PCC:UDCH:UL 12,88,Q16,12
        :SOUR:LTE:SIGN:CELL:STAT ON; :CALL:LTE:SIGN:PSW:ACT CONN; :CONF:LTE:SIGN:UL:PCC:PUSC:TPC:SET MAXP
        :ROUT:LTE:MEAS:SCEN:CSP 'LTE Sig1'; :CONF:LTE:MEAS:MEV:REP SING; :CONF:LTE:MEAS:MEV:MSUB 0,10,2
        :CONF:LTE:MEAS:MEV:SCO:MOD 20; :INIT:LTE:MEAS:MEV
        :CALL:LTE:SIGN:PSW:ACT DISC; :SOUR:LTE:SIGN:CELL:STAT OFF
    """,
    "anritsu-mt882x": """
        LVL OFF
        CALLPROC ON; FRAMETYPE TDD; CHCODING RMC; TDDULDLCONF 2; BAND 42; BANDWIDTH 20MHZ; DLCHAN 42490
        MAXULPWR 33; ILVL -17.0; OLVL_EPRE -45.0; ULRB_START 0; ULRMC_RB 12; ULRB_START 88; ULIMCS 13
        LVL ON; CALLSA; TPCPAT ALL3
        MOD_MEAS ON; MOD_AVG 20; SWP
        CALLSO; LVL OFF
    """,
}


@each_driver
def test_transcript(ready, driver):
    def commands(lines):
        return [command.strip() for line in lines for command in line.split(";") if "?" not in command]

    box, *_, sent = ready(driver)
    box.connect(ONE)
    box.frequency_error_hz()
    box.make_safe()
    assert commands(sent) == commands(TRANSCRIPTS[driver].strip().splitlines())


@pytest.mark.parametrize(
    ("driver", "command", "key"),
    [
        ("rs-cmw500", ":CONF:LTE:SIGN:RFS:PCC:FOFF:UL 500", "uplink_frequency_offset"),
        ("rs-cmw500", ":CONF:LTE:SIGN:RFS:PCC:FOFF:DL -20", "downlink_frequency_offset"),
        ("anritsu-mt882x", "AWGNLVL ON", "added_noise"),
        ("anritsu-mt882x", "ULEXTLOSSW ON", "uplink_loss"),
    ],
)
def test_what_the_last_user_left_is_refused(driver, command, key):
    with wired("call_box", driver) as wire:
        assert wire.admit() == []
        wire.unit.receive(command)
        assert [key in problem for problem in wire.admit()] == [True]


def test_the_cmw_aligns_only_contiguous_carriers_and_measures_them_as_a_set(ready):
    box, _, simulated, sent = ready("rs-cmw500")
    box.connect(TWO)
    box.frequency_error_hz()
    assert ":CONF:LTE:SIGN:CAGG:SET PCC,SCC1,INV,INV,INV,INV,INV,INV" in sent
    assert any("CSP 'LTE Sig1','Set A'" in line for line in sent)
    box.connect(replace(TWO, carriers=(TWO.carriers[0], Carrier(3530e6, 10, 0, 50))))
    assert simulated.state["sets"].startswith("INV")
