"""Equipment from the bench, from files and from certificates."""

import math
from datetime import date

import pytest
from pytest_radiocert.suites.ism_site.declaration import Facility

from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.errors import InputError
from tests.support import table_of

EXAMPLES = "suites/ism_site/examples"
BASE = {"suite": "ism_site", "bench": "sim", "device": {"model": "lab"}}
PAPER = {"name": "unit", "certificate": "Certificate 7"}
LINE = [["0 Hz", "0 dB"], ["9 kHz", "-6 dB"]]
MASK = {"bandwidth": "9 kHz", "source": "ours", "upper": LINE, "lower": LINE, "response": "measure"}
MICROWAVE = PAPER | {"frequency_range": ["1 GHz", "18 GHz"]}


def only(outcome, quantity, **conditions):
    (row,) = outcome.rows(quantity, **conditions)
    return row


def test_amn_on_the_bench_shows_its_true_inductance(run):
    outcome = run(table_of(f"{EXAMPLES}/failing/amn.toml"), "-k", "impedance")
    reactance = 2 * math.pi * 150e3 * 30e-6
    row = only(outcome, "amn_magnitude")
    assert row["value"] == pytest.approx(100 * (50 * reactance / math.hypot(50, reactance) / 34.29 - 1), abs=0.1)
    assert (row["at_hz"], row["origin"], row["verdict"]) == (150e3, "measured", "fail")


@pytest.mark.parametrize(
    ("fault", "test", "quantity"),
    [
        ({"amn_isolation": "35 dB"}, "amn_isolation", "amn_isolation"),
        ({"aan_resistance": "175 Ω"}, "aan_impedance", "aan_magnitude"),
        ({"aan_resistance": "175 Ω"}, "aan_division_factor", "aan_division_factor"),
    ],
)
def test_faulty_network_fails_on_the_bench(run, fault, test, quantity):
    amn = PAPER | {"isolation": "measure"}
    aan = PAPER | {"category": "5", "nominal_factor": "9.5 dB", "impedance": "measure", "division_factor": "measure"}
    outcome = run(BASE | {"amn": [amn], "aan": [aan], "simulation": fault}, "-k", test)
    assert (outcome.status, only(outcome, quantity)["verdict"]) == (1, "fail")


def test_each_declared_shortcoming_fails(run):
    receiver = PAPER | {
        "frequency_range": ["150 kHz", "18 GHz"],
        "noise_effect": "1.1 dB",
        "quasi_peak": {"standard_constants": False},
        "average": {"not_overloaded": False},
        "apd": {"measuring_time": "119 s"},
        "log_average": {"bandwidth": "3 MHz"},
    }
    amn = PAPER | {"voltage_ratio": "94.9 %"}
    aan = PAPER | {"category": "5", "nominal_factor": "9.5 dB", "partner_margin": "9.9 dB"}
    outcome = run(BASE | {"receiver": receiver, "amn": [amn], "aan": [aan]}, "-k", "declared or drop or in_use")
    assert {row["quantity"] for row in outcome.rows() if row["verdict"] == "fail"} == {
        "noise_effect",
        "standard_constants",
        "not_overloaded",
        "apd_measuring_time",
        "log_average_bandwidth",
        "amn_voltage_ratio",
        "aan_partner_margin",
    }


def test_network_analyser_without_a_calibration_measures_nothing(run, monkeypatch):
    from pytest_radiocert.sim.scene.world import World

    monkeypatch.setattr(World, "operate", lambda *args: None)
    outcome = run(BASE | {"amn": [PAPER | {"impedance": "measure"}]}, "-k", "impedance")
    assert (outcome.status, outcome.rows()) == (1, [])
    assert "no calibration" in outcome.output


def test_calibration_for_one_measurement_does_not_serve_the_next(run, monkeypatch):
    from pytest_radiocert.sim.scene.world import World

    asked, operate = [], World.operate

    def calibrates_once(world, topic, values):
        asked.append(topic)
        return None if topic == "calibrate_network" and asked.count(topic) > 1 else operate(world, topic, values)

    monkeypatch.setattr(World, "operate", calibrates_once)
    outcome = run(BASE | {"amn": [PAPER | {"impedance": "measure", "isolation": "measure"}]}, "-k", "not drop")
    assert {row["quantity"] for row in outcome.rows()} == {"amn_magnitude", "amn_phase"}
    assert "no calibration" in outcome.output


def test_record_of_one_piece_says_that_it_covers_no_more(run):
    outcome = run(table_of(f"{EXAMPLES}/failing/cmad.toml"))
    results = outcome.results
    assert "一部のみ PARTIAL" in (outcome.folder / "report.html").read_text(encoding="utf-8")
    assert "as far as declared" in results["english"]
    left = {entry["item"] for entry in results["not_applicable"] if "not validated" in entry["reason"]}
    assert left == results["items"].keys() - {"cmad"}


def test_certificate_is_marked_and_missing_or_expired_values_cannot_pass(run):
    fresh = PAPER | {"isolation": "52 dB", "attenuator": "10 dB"}
    expired = PAPER | {"name": "old", "voltage_ratio": "99 %", "calibrated_until": date(2020, 1, 1)}
    outcome = run(BASE | {"amn": [fresh, expired]})
    row = only(outcome, "amn_isolation", equipment="unit")
    assert (row["value"], row["verdict"], row["origin"], row["note"]) == (42, "pass", "declared", "Certificate 7")
    assert "give amn[1].impedance" in only(outcome, "amn_phase", equipment="unit")["reason"]
    assert "ran out on 2020-01-01" in only(outcome, "amn_voltage_ratio", equipment="old")["reason"]
    assert [row["verdict"] for row in outcome.rows()].count("inconclusive") == 7
    assert outcome.verdict == "incomplete"


def test_table_with_a_gap_can_fail_but_cannot_pass(run):
    def rows(*mhz, db=50):
        return [[f"{one} MHz", f"{db} dB"] for one in mhz]

    whole = (0.15, 0.5, 2, 8, 30)
    tables = [rows(*whole), rows(*whole[1:]), rows(0.15, 30), rows(*whole[:-1], db=39), rows(40, 50)]
    amns = [PAPER | {"name": str(n), "isolation": table} for n, table in enumerate(tables)]
    amns[0]["impedance"] = [[f"{one} MHz", "50 Ω", "0 deg"] for one in (4, 5, 7, 10, 15, 20, 30)]
    outcome = run(BASE | {"amn": amns})
    verdicts = [row["verdict"] for row in outcome.rows("amn_isolation")]
    assert verdicts == ["pass", "inconclusive", "inconclusive", "fail", "inconclusive"]
    assert only(outcome, "amn_magnitude", equipment="0")["verdict"] == "inconclusive"


def test_conversion_loss_may_be_higher_only_from_2_mhz(run):
    def aan(category, nominal_db, low_db, high_db):
        mhz = (0.15, 0.5, 1.9, 2, 7, 20, 30)
        loss = [nominal_db - 10 * math.log10(1 + (f / 5) ** 2) + (low_db if f < 2 else high_db) for f in mhz]
        rows = [[f"{f} MHz", f"{db:.3f} dB"] for f, db in zip(mhz, loss, strict=True)]
        name = f"{category} {low_db} {high_db}"
        return PAPER | {"name": name, "category": category, "nominal_factor": "9.5 dB", "conversion_loss": rows}

    aans = [aan(6, 75, 3.1, 5.9), aan("5", 65, -2.9, 4.6), aan("5", 65, 2.9, 4.4), aan("other", 55, 0, 3.1)]
    rows = run(BASE | {"aan": aans}, "-k", "conversion_loss").rows("conversion_loss")
    assert [row["verdict"] for row in rows] == ["fail", "pass", "pass", "fail", "pass", "pass", "pass", "fail"]


def test_cmad_window_falls_with_the_logarithm_of_frequency(run, tmp_path):
    # 77.46 MHz is the geometric middle, where the window is 0.5 to 0.65.
    (tmp_path / "c.csv").write_text("Frequency [MHz],S11,S21\n30,0.7,0.1\n77.46,0.66,0.25\n200,0.5,0.1\n", "utf-8")
    outcome = run(BASE | {"cmad": [{"name": "clamp", "s11": "c.csv", "s21": "c.csv"}]})
    row = only(outcome, "cmad_s11")
    assert (row["lower"], row["upper"], row["value"]) == pytest.approx((0.5, 0.65, 0.66), abs=1e-4)
    assert [row["verdict"] for row in outcome.rows()] == ["fail", "fail"]


def test_receiver_vswr_from_touchstone_has_a_limit_for_each_range(run, tmp_path):
    points = "".join(f"{mhz} {0.3 if mhz > 1000 else 0.1} 30\n" for mhz in (30, 100, 300, 1000, 3000, 9000, 18000))
    (tmp_path / "rx.s1p").write_text(f"# MHz S MA R 50\n{points}", encoding="utf-8")
    receiver = PAPER | {"frequency_range": ["30 MHz", "18 GHz"], "vswr_10db": "rx.s1p"}
    rows = run(BASE | {"receiver": receiver}, "-k", "10dB").rows("input_vswr")
    assert [row["value"] for row in rows] == pytest.approx([1.1 / 0.9, 1.3 / 0.7])
    assert [(row["upper"], row["verdict"]) for row in rows] == [(1.2, "fail"), (2, "pass")]


@pytest.mark.parametrize(
    ("fault", "test", "quantity", "value"),
    [
        ({"receiver_gain_error": "-2.4 dB"}, "sine", "sine_error", -2.4),
        ({"receiver_tuning_error": "2.5 %"}, "tuning", "tuning_error", None),
        ({"receiver_bandwidth_ratio": 1.5}, "selectivity", "selectivity", None),
        ({"receiver_if_rejection": "35 dB"}, "intermediate", "if_rejection", 35),
        ({"receiver_image_rejection": "30 dB"}, "image", "image_rejection", 30),
    ],
)
def test_faulty_receiver_fails_on_the_bench(run, fault, test, quantity, value):
    table = table_of(f"{EXAMPLES}/failing/receiver.toml") | {"simulation": fault}
    row = only(run(table, "-k", test), quantity)
    assert row["verdict"] == "fail"
    assert value is None or row["value"] == pytest.approx(value, abs=0.3)


def test_receiver_vswr_is_measured_on_tune_with_each_attenuation(run, monkeypatch):
    from pytest_radiocert.instruments.swept_receiver import SweptReceiver

    scans, scan = [], SweptReceiver.scan
    monkeypatch.setattr(SweptReceiver, "scan", lambda self, one: scans.append(one) or scan(self, one))
    receiver = PAPER | {"frequency_range": ["100 kHz", "1 GHz"], "vswr_0db": "measure", "vswr_10db": "measure"}
    outcome = run(BASE | {"receiver": receiver, "simulation": {"receiver_vswr": 3.0}}, "-k", "vswr")
    # Half is reflected, and a tenth of that comes back through 10 dB.
    assert [row["value"] for row in outcome.rows()] == pytest.approx([3, 1.05 / 0.95], abs=0.01)
    assert [(row["origin"], row["verdict"]) for row in outcome.rows()] == [("measured", "fail"), ("measured", "pass")]
    assert [one.attenuation_db for one in scans] == [0] * 51 + [10] * 51
    assert [one.center_hz for one in scans[:51:25]] == [1e5, 1e7, 1e9]


@pytest.mark.parametrize(
    ("fault", "key", "value", "within"),
    [
        ({"receiver_gain_error": "-3 dB"}, "amplitude_error", -3, 0.1),
        # The noise is 43 dBµV in 1 MHz. Its peaks add 2.7 dB to a sine of 54 dBµV, which is 46 dB under the top.
        ({"receiver_noise_figure": "50 dB"}, "dynamic_range", 45, 2),
    ],
)
def test_faulty_apd_fails_on_the_bench(run, fault, key, value, within):
    outcome = run(BASE | {"receiver": MICROWAVE | {"apd": {key: "measure"}}, "simulation": fault}, "-k", key)
    row = only(outcome, f"apd_{key}")
    assert (row["value"], row["verdict"]) == (pytest.approx(value, abs=within), "fail")


@pytest.mark.parametrize(("pulsed_dbuv", "verdict"), [(56.1, "pass"), (55.9, "fail")])
def test_log_average_compares_the_methods_impulses_with_2_mv(run, monkeypatch, pulsed_dbuv, verdict):
    """The receiver's two readings are given, to lie on either side of the limit."""
    from pytest_radiocert.bench.receiver import PortReceiver
    from pytest_radiocert.sim.dialects.manual_pulse_generator import ManualPulseGenerator

    given = []
    monkeypatch.setattr(ManualPulseGenerator, "set", lambda self, pulses: given.append(pulses))
    readings = {("generator", "log-average"): 60, ("pulse_generator", "log-average"): pulsed_dbuv}

    def read(receiver, hz, weighting, **settings):
        cable_db = receiver.bench.file.paths[receiver.path].net_loss_db(hz) if receiver.port == "generator" else 0
        return readings[receiver.port, weighting] + cable_db

    monkeypatch.setattr(PortReceiver, "read", read)
    outcome = run(BASE | {"receiver": MICROWAVE | {"log_average": {"pulse_error": "measure"}}}, "-k", "pulses")
    row = only(outcome, "log_average_pulse")
    assert (row["value"], row["verdict"]) == (pytest.approx(pulsed_dbuv - 60), verdict)
    assert [(one.area_vs, round(one.rate_hz)) for one in given if one] == [(6.7e-9, 333_333)]
    assert given[-1] is None


def test_selectivity_without_a_mask_is_inconclusive(run):
    outcome = run(table_of(f"{EXAMPLES}/failing/receiver.toml", receiver={"selectivity": None}), "-k", "selectivity")
    assert "give receiver.selectivity" in only(outcome, "selectivity")["reason"]


def test_pulse_responses_from_a_certificate_waive_the_slow_rates_above_300_mhz(run):
    pulses = {"D": "1.6 dB", "D-1000Hz": "8 dB", "D-20Hz": "-9 dB", "D-10Hz": "-15.5 dB", "D-1Hz": "-40 dB"}
    receiver = PAPER | {"frequency_range": ["300 MHz", "1 GHz"], "quasi_peak": {"pulses": pulses}}
    outcome = run(BASE | {"receiver": receiver}, "-k", "pulses")
    assert [row["verdict"] for row in outcome.rows()] == ["fail", "pass", "pass", "pass"]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({}, "nothing to validate"),
        ({"amn": [{"name": "a", "isolation": "50 dB"}]}, "amn[1].certificate: this key is missing"),
        ({"amn": [PAPER | {"impedance": "50 Ω"}]}, "rows such as"),
        ({"amn": [PAPER | {"isolation": "-50 dB"}]}, "expected 0 or more"),
        ({"amn": [PAPER | {"isolation": "none.csv"}]}, "cannot be read"),
        ({"amn": [PAPER | {"isolation": [["2 MHz", "50 dB"], ["1 MHz", "50 dB"]]}]}, "rising frequencies"),
        ({"receiver": PAPER | {"frequency_range": ["1 MHz", "1 GHz"], "apd": {}}}, "used above 1 GHz"),
        ({"receiver": PAPER | {"frequency_range": ["2 MHz", "9 MHz"], "selectivity": [MASK]}}, "from 2 MHz to 9 MHz"),
        ({"amn": [PAPER, PAPER]}, "the same name"),
        ({"receiver": PAPER | {"frequency_range": ["1 MHz", "1 GHz"], "vswr_0db": 0.2}}, "expected 1 or more"),
        ({"receiver": PAPER | {"frequency_range": ["1 MHz", "1 GHz"], "if_rejection": "measure"}}, "conversions"),
        (
            {"antenna": [PAPER | {"type": "loop", "frequency_range": ["1 MHz", "2 MHz"], "factor": "1 dB"}]},
            "factor_unit",
        ),
    ],
)
def test_bad_declaration_names_its_cause(tmp_path, tables, message):
    with pytest.raises(InputError) as error:
        validate(Facility, BASE | tables, Source(tmp_path / "dut.toml"))
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("handler", "reply", "message"),
    [
        ("catalog", '"CH1_S11_1,S11"', "was set to measure S21"),
        ("data", b"#216" + bytes(16), "did not send the 2986 points"),
        ("data", b"#547776" + bytes(47776), "has no result"),
    ],
    ids=["wrong parameter", "short sweep", "all zero"],
)
def test_network_analysers_bad_reply_is_no_isolation(run, monkeypatch, handler, reply, message):
    from pytest_radiocert.sim.dialects.keysight_pna import KeysightPna

    def faulty(self, argument):
        return reply

    faulty.headers = getattr(KeysightPna, handler).headers
    monkeypatch.setattr(KeysightPna, handler, faulty)
    outcome = run(BASE | {"amn": [PAPER | {"isolation": "measure"}]}, "-k", "isolation")
    assert (outcome.status, outcome.rows()) == (1, [])
    assert message in outcome.output
