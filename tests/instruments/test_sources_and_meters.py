"""One contract for all the drivers of a role, and the commands that each sends."""

import pytest

from pytest_radiocert.errors import BenchError
from pytest_radiocert.instruments.base import builtin_drivers, find_driver
from pytest_radiocert.sim.scene.world import Signal
from tests.rig import bench, open_bench

HZ = 473142857.142857


def drivers(role):
    return [name for name in builtin_drivers() if (driver := find_driver(name, role, {})) and driver.role == role]


@pytest.fixture
def ready(tmp_path):
    def ready(role, driver, **options):
        table = bench(instruments={role: {"driver": driver, **options}}, paths={"source_to_counter": {"loss": "0 dB"}})
        table["paths"]["source_to_power_meter"] = {"loss": "0 dB"}
        opened, world, sent = open_bench(tmp_path, bench_table=table)
        world.emitters["source"] = list
        instrument = opened.instruments[role]
        instrument.identify()
        instrument.make_safe()
        instrument.prepare()
        sent.clear()
        return instrument, world, sent

    return ready


@pytest.mark.parametrize("driver", drivers("generator"))
def test_generator_contract(ready, driver):
    generator, world, _ = ready("generator", driver)
    generator.emit(HZ, -10, "isdbt")
    (signal,) = world.emitters["generator"]()
    assert (signal.hz, signal.mw, signal.width_hz) == pytest.approx((HZ, 0.1, 5.5724e6), rel=1e-5)
    assert abs(signal.hz - HZ) < 1e-3
    generator.emit(HZ, 0)
    assert world.emitters["generator"]() == [Signal(HZ, 1.0)]
    generator.make_safe()
    assert world.emitters["generator"]() == []


@pytest.mark.parametrize("driver", [name for name in drivers("generator") if name != "manual"])
def test_a_generator_stays_off_when_a_setting_is_refused(ready, driver):
    generator, world, _ = ready("generator", driver)
    with pytest.raises(BenchError, match=r"Data out of range|level limit of 30 dBm"):
        generator.emit(HZ, 50)
    assert world.emitters["generator"]() == []


def test_no_setting_is_sent_that_is_in_force(ready):
    generator, _, sent = ready("generator", "keysight-mxg")
    generator.emit(HZ, -10, "isdbt")
    sent.clear()
    generator.emit(HZ, -8, "isdbt")
    assert [line for line in sent if "?" not in line] == [":POW -8"]


def test_a_waveform_s_name_stays_text(ready):
    generator, world, _ = ready("generator", "keysight-mxg", waveforms={"isdbt": 'a";:POW 20;"b'})
    generator.emit(HZ, -10, "isdbt")
    (signal,) = world.emitters["generator"]()
    assert (signal.mw, bool(signal.width_hz)) == (pytest.approx(0.1), True)


@pytest.mark.parametrize("driver", drivers("power_meter"))
def test_power_meter_contract(ready, driver):
    meter, world, _ = ready("power_meter", driver)
    meter.zero()
    for mw in (0.01, 2.0):
        world.emitters["source"] = lambda mw=mw: [Signal(3e9, mw)]
        assert meter.read_w(3e9) == pytest.approx(mw / 1e3, rel=0.002)


@pytest.mark.parametrize("driver", drivers("counter"))
@pytest.mark.parametrize("hz", [315e6, 3.5e9])
def test_counter_contract(ready, driver, hz):
    counter, world, _ = ready("counter", driver)
    world.emitters["source"] = lambda: [Signal(hz + 123.4, 1.0)]
    assert counter.count_hz(hz) == pytest.approx(hz + 123.4, abs=0.05)


def test_a_counter_s_timeout_is_no_frequency(ready):
    counter, _, _ = ready("counter", "keysight-53230a")
    with pytest.raises(BenchError, match="no result"):
        counter.count_hz(HZ)


@pytest.mark.parametrize(
    ("driver", "options"), [*((name, {}) for name in drivers("supply")), ("keysight-e36xx", {"channel": 2})]
)
def test_supply_contract(ready, driver, options):
    supply, world, _ = ready("supply", driver, **options)
    supply.on(13.2, 1.0, 50 if supply.alternating else None)
    assert world.supply_v == supply.read_v() == 13.2
    supply.make_safe()
    assert world.supply_v == supply.read_v() == 0


@pytest.mark.parametrize("driver", drivers("chamber"))
def test_chamber_contract(ready, driver):
    chamber, world, _ = ready("chamber", driver)
    for celsius, percent in ((-20, None), (35, 95)):
        chamber.hold(celsius, percent)
        world.clock.sleep(3600)
        assert chamber.read() == (celsius, percent or 55)
    chamber.make_safe()
    world.clock.sleep(86400)
    assert chamber.read() == (23, 55)


def test_a_chamber_s_refusal_is_an_error(ready):
    chamber, _, _ = ready("chamber", "espec")
    with pytest.raises(BenchError, match="NA:DATA OUT OF RANGE"):
        chamber.hold(-70, None)


def test_the_simulator_rejects_an_unknown_command(ready):
    supply, _, _ = ready("supply", "kikusui-pmx")
    with pytest.raises(BenchError, match="-113"):
        supply.send(":VOLTS 5")


def emit(generator):
    generator.emit(HZ, -10, "isdbt")


TRANSCRIPTS = {
    ("generator", "keysight-mxg", emit): """
        :POW -10;:FREQ 473142857.142857;:RAD:ARB:WAV "tv/isdbt";:RAD:ARB:STAT ON;:OUTP:MOD ON
        :OUTP ON
        *OPC?;:FREQ?;:POW?;:OUTP?""",
    ("generator", "rs-smw", emit): """
        :SOUR1:POW:POW -10;:SOUR1:FREQ:CW 473142857.142857;:SOUR1:BB:ARB:WAV:SEL "tv/isdbt";\
:SOUR1:MOD:ALL:STAT ON;:SOUR1:BB:ARB:STAT ON
        :OUTP1 ON
        *OPC?;:SOUR1:FREQ:CW?;:SOUR1:POW:POW?;:OUTP1?""",
    ("generator", "anritsu-mg3710a", emit): """
        :SOUR1:POW -10;*OPC?
        :SOUR1:FREQ 473142857.142857;*OPC?
        :MMEM1:LOAD:WAV:WMA "tv","isdbt";*OPC?
        :SOUR1:RAD:ARB:WMA:WAV "tv","isdbt";*OPC?
        :SOUR1:RAD:ARB ON;*OPC?
        :OUTP1:MOD ON;*OPC?
        :OUTP1 ON;*OPC?
        *OPC?;:SOUR1:FREQ?;:SOUR1:POW?;:OUTP1?""",
    ("power_meter", "keysight-epm", lambda meter: (meter.zero(), meter.read_w(1e9))): """
        :CAL:ZERO:AUTO ONCE;*OPC?
        :INIT:CONT OFF;:TRIG:SOUR IMM;:UNIT:POW W;:SENS:CORR:GAIN2:STAT OFF;:SENS:CORR:DCYC:STAT OFF;\
:SENS:FREQ 1000000000
        :READ?;:UNIT:POW?;:SYST:ERR?""",
    ("power_meter", "rs-nrp", lambda meter: meter.read_w(1e9)): """
        :INIT:CONT OFF;:SENS:FUNC "POW:AVG";:SENS:AVER:COUN:AUTO OFF;:SENS:AVER:COUN 16;:SENS:AVER:STAT ON;\
:SENS:AVER:TCON REP;:SENS:FREQ 1000000000
        :INIT:IMM;*OPC?
        :FETCH?;:SYST:ERR?""",
    ("counter", "keysight-53230a", lambda counter: counter.count_hz(1e9)): """
        :CONF:FREQ 1000000000,DEF,(@3);:FREQ:GATE:TIME 1
        :READ?;:STAT:QUES:EVEN?;:SYST:ERR?""",
    ("supply", "kikusui-pmx", lambda supply: (supply.on(12, 1), supply.read_v(), supply.off())): """
        :CURR 1;:VOLT 12
        :OUTP ON
        :MEAS:VOLT?
        :OUTP OFF
        :OUTP?""",
    ("supply", "kikusui-pcr", lambda supply: (supply.on(100, None, 50), supply.read_v())): """
        :FREQ 50;:VOLT 100
        :OUTP ON
        :MEAS:VOLT:AC?""",
    ("supply", "keysight-e36xx", lambda supply: supply.on(5)): """
        :VOLT 5
        :OUTP ON""",
    ("switch", "scpi-switch", lambda switch: switch.route("(@101)", ["(@102)"])): """
        :ROUT:OPEN (@102);:ROUT:CLOS (@101)
        *OPC?;:ROUT:CLOS? (@101)""",
    ("chamber", "espec", lambda chamber: (chamber.hold(-20, None), chamber.hold(35, 95), chamber.standby())): """
        TEMP, S-20.0
        MON?
        HUMI,SOFF
        MODE,CONSTANT
        TEMP, S35.0
        HUMI, S95
        MODE,CONSTANT
        MODE,STANDBY""",
}


@pytest.mark.parametrize("step", TRANSCRIPTS, ids=lambda step: step[1])
def test_transcript(ready, step):
    role, driver, act = step
    instrument, world, sent = ready(role, driver)
    world.emitters["source"] = lambda: [Signal(1e9, 1.0)]
    act(instrument)
    assert [line for line in sent if line != ":SYST:ERR?"] == [
        line.strip() for line in TRANSCRIPTS[step].split("\n")[1:]
    ]
