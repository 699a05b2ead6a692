"""Sites from files, with readings worked out by hand, and from the simulated bench."""

import math
from datetime import date

import numpy as np
import pytest
from pytest_radiocert.suites.ism_site.declaration import Facility
from pytest_radiocert.suites.ism_site.plan.cases import make_plan
from pytest_radiocert.suites.ism_site.plan.method_tables import NSA_DB, NSA_HZ

from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.errors import InputError
from tests.support import ROOT, merged, table_of

EXAMPLES = "suites/ism_site/examples"
NO_INSTRUMENTS = {"name": "desk", "room": {"temperature": "23 °C", "humidity": "50 %"}}
POSITIONS = ("center", "front", "rear", "left", "right")
VSWR_HZ = np.arange(1e9, 18.01e9, 50e6)
STEPS_M = (0, 0.02, 0.1, 0.18, 0.3, 0.4)


def declared(example, **site):
    table = table_of(f"{EXAMPLES}/{example}.toml", site=site)
    for antenna in table["antenna"]:
        if antenna["type"] == "hybrid":
            antenna["factor"] = "10 dB"
    return table


def changed(table, survey, **keys):
    table["site"][survey][0].update(keys)
    return table


def write_csv(path, hz, columns, unit="dBµV"):
    rows = [
        [f"{f / 1e6:.6f}", *(f"{np.broadcast_to(c, len(hz))[i]:.4f}" for c in columns.values())]
        for i, f in enumerate(hz)
    ]
    lines = [["Frequency [MHz]", *(f"{name} [{unit}]" for name in columns)], *rows]
    path.write_text("".join(",".join(line) + "\n" for line in lines), encoding="utf-8")
    return path.name


def ideal_3m():
    """V_SITE = V_DIRECT + a_ATT - F_T - F_R - NSA, with 90 dBµV, 10 dB, and factors of 10 dB."""
    poses = {f"{way[0].upper()}-{h:g}m": np.array(row) for (m, way, h), row in NSA_DB.items() if m == 3}
    return {"direct": 90} | {f"{place}-{pose}": 80 - nsa for place in POSITIONS for pose, nsa in poses.items()}


def nsa_from(readings):
    return changed(declared("semi_anechoic", insertion_loss=None, vswr=None), "attenuation", readings=readings)


def refusal(table, folder):
    with pytest.raises(InputError) as error:
        validate(Facility, table, Source(folder / "dut.toml"))
    return str(error.value)


def test_nsa_from_a_table_needs_no_instrument_and_is_no_simulation(run, tmp_path):
    columns = ideal_3m()
    columns["left-V-1.5m"][NSA_HZ == 250e6] -= 4.1
    columns["rear-H-2m"][NSA_HZ == 35e6] += 3.9
    outcome = run(nsa_from(write_csv(tmp_path / "nsa.csv", NSA_HZ, columns)), bench=NO_INSTRUMENTS)
    rows = sorted(outcome.rows("attenuation_deviation"), key=lambda row: row["value"])
    assert [row["value"] for row in rows] == pytest.approx([-3.9, *[0] * 18, 4.1], abs=1e-3)
    assert [row["verdict"] for row in rows] == ["pass"] * 19 + ["fail"]
    assert (rows[-1]["at_hz"], rows[-1]["origin"], rows[-1]["conditions"]["position"]) == (250e6, "imported", "left")
    assert not outcome.results["simulated"]
    assert list((outcome.folder / "inputs").rglob("nsa.csv"))


@pytest.mark.parametrize("by_reference", [True, False])
def test_a_resonance_between_the_tabulated_frequencies_fails_a_swept_survey(run, tmp_path, by_reference):
    hz = np.arange(30e6, 1000.5e6, 5e6)
    columns = {name: np.interp(hz, NSA_HZ, np.broadcast_to(levels, 24)) for name, levels in ideal_3m().items()}
    poses = {name.removeprefix("left-"): 100 - levels for name, levels in columns.items() if name.startswith("left")}
    columns["left-H-1m"] = columns["left-H-1m"] - 9 * (hz == 55e6)
    table = nsa_from(write_csv(tmp_path / "swept.csv", hz, columns))
    if by_reference:
        changed(table, "attenuation", reference=write_csv(tmp_path / "reference.csv", hz, poses, "dB"))
        table["antenna"] = [one | {"type": one["type"].replace("hybrid", "biconical")} for one in table["antenna"]]
    outcome = run(table, "-k", "site_attenuation and left", bench=NO_INSTRUMENTS)
    failed = [(row["at_hz"], row["value"]) for row in outcome.rows() if row["verdict"] == "fail"]
    assert failed == [(55e6, pytest.approx(9, abs=0.1))]


def test_a_resonance_fails_where_two_pairs_meet_between_the_tabulated_frequencies(run, tmp_path):
    hz = np.arange(30e6, 1000.5e6, 5e6)
    columns = {name: np.interp(hz, NSA_HZ, np.broadcast_to(levels, 24)) for name, levels in ideal_3m().items()}
    columns["left-H-1m"] = columns["left-H-1m"] - 9 * np.isin(hz, (220e6, 240e6))
    table = nsa_from(write_csv(tmp_path / "swept.csv", hz, columns))
    (pair,) = table["site"]["attenuation"]
    table["site"]["attenuation"] = [
        pair | {"frequency_range": r} for r in (["30 MHz", "230 MHz"], ["230 MHz", "1 GHz"])
    ]
    outcome = run(table, "-k", "site_attenuation and left-H-1m", bench=NO_INSTRUMENTS)
    assert [row["at_hz"] for row in outcome.rows() if row["verdict"] == "fail"] == [220e6, 240e6]


def test_the_record_says_what_a_survey_leaves_out(tmp_path):
    def notes(example, **site):
        table = table_of(f"{EXAMPLES}/{example}.toml", site=site)
        return " ".join(make_plan(validate(Facility, table, Source(ROOT / EXAMPLES / "dut.toml"))).notes)

    assert "asks for a sweep" not in notes("semi_anechoic_reference")
    assert "asks for a sweep" in notes("semi_anechoic_reference", instrument="generator")
    horns = [pair | {"distance": "5 m"} for pair in table_of(f"{EXAMPLES}/semi_anechoic.toml")["site"]["vswr"]]
    assert "From 1 GHz the site is not validated at 3 m" in notes("semi_anechoic", vswr=horns)


def test_a_10_m_site_that_was_surveyed_at_3_m_only_does_not_pass(run, tmp_path):
    table = changed(nsa_from(write_csv(tmp_path / "nsa.csv", NSA_HZ, ideal_3m())), "attenuation", distance="3 m")
    outcome = run(
        merged(table, {"site": {"distance": "10 m"}}), "-k", "site_attenuation and left", bench=NO_INSTRUMENTS
    )
    assert (outcome.status, "surveyed only at 3 m" in " ".join(outcome.output.split())) == (1, True)


def test_nsa_from_touchstone_files(run, tmp_path):
    (tmp_path / "nsa").mkdir()
    for name, levels in ideal_3m().items():
        s21_db = np.broadcast_to(levels, 24) - 107 - 2.5 * (name == "front-H-1m")
        rows = "".join(f"{hz:.0f} -20 0 {db:.3f} 0 -99 0 -20 0\n" for hz, db in zip(NSA_HZ, s21_db, strict=True))
        (tmp_path / "nsa" / f"{name}.s2p").write_text(f"# Hz S DB R 50\n{rows}", encoding="utf-8")
    outcome = run(nsa_from("nsa/{name}.s2p"), "-k", "front-H-1m")
    assert [row["value"] for row in outcome.rows("attenuation_deviation")] == pytest.approx([2.5], abs=1e-3)
    assert len(list((outcome.folder / "inputs").rglob("*.s2p"))) == 21


def ideal_vswr():
    columns = {"noise": 10}
    for place, first_m, sign in (("front", 3, 1), ("left", 3.824, -1), ("right", 3.824, -1)):
        for way in "HV":
            columns |= {f"{place}-{way}-{n}": 70 - 20 * math.log10(first_m + sign * m) for n, m in enumerate(STEPS_M)}
    return columns


def vswr_from(folder, columns):
    table = declared("semi_anechoic", insertion_loss=None, attenuation=None)
    return changed(table, "vswr", readings=write_csv(folder / "vswr.csv", VSWR_HZ, columns))


def test_site_vswr_is_normalised_to_each_groups_first_distance(run, tmp_path):
    columns = ideal_vswr()
    columns["right-V-5"] += 6.2 * (VSWR_HZ == 5e9)
    outcome = run(vswr_from(tmp_path, columns))
    assert sorted(row["value"] for row in outcome.rows("site_vswr")) == pytest.approx([0] * 5 + [6.2], abs=2e-3)
    assert (outcome.failed_items(), outcome.highest("site_vswr")["at_hz"]) == ({"site_vswr"}, 5e9)


@pytest.mark.parametrize(
    ("keys", "quantity"),
    [
        ({"lobe_level": "-3.1 dB"}, "lobe_level"),
        ({"method": "reciprocal", "receive": None, "probe_anisotropy": "3.1 dB"}, "probe_anisotropy"),
    ],
)
def test_site_vswr_needs_an_even_antenna_or_probe(run, keys, quantity):
    table = declared("semi_anechoic", insertion_loss=None, attenuation=None)
    table["site"]["vswr"] = [merged(table["site"]["vswr"][0], keys)]
    outcome = run(table, "-k", "test_site_vswr_antenna")
    assert [row["quantity"] for row in outcome.rows() if row["verdict"] == "fail"] == [quantity]


def test_site_vswr_file_without_its_noise_can_fail_but_cannot_pass(run, tmp_path):
    columns = ideal_vswr()
    del columns["noise"]
    columns["front-V-2"] += 7
    level, rippled = run(vswr_from(tmp_path, columns), "-k", "front").rows("site_vswr")
    assert (level["verdict"], rippled["verdict"]) == ("inconclusive", "fail")
    assert "no `noise` reading" in level["reason"]


def test_one_reading_copied_to_another_position_is_no_site_vswr(run, tmp_path):
    columns = ideal_vswr()
    columns["front-H-4"] = columns["front-H-3"]
    (row,) = run(vswr_from(tmp_path, columns), "-k", "front-H").rows("site_vswr")
    assert (row["verdict"], row["reason"]) == ("inconclusive", "two of the six positions have the very same readings")


@pytest.mark.parametrize("owner", ["pair", "antenna"])
def test_expired_readings_or_factors_validate_no_site(run, tmp_path, owner):
    table = nsa_from(write_csv(tmp_path / "nsa.csv", NSA_HZ, ideal_3m()))
    (table["site"]["attenuation"][0] if owner == "pair" else table["antenna"][3])["calibrated_until"] = date(2020, 1, 1)
    (row,) = run(table, "-k", "front-H-1m").rows("attenuation_deviation")
    assert row["verdict"] == "inconclusive"
    assert "ran out on 2020-01-01" in row["reason"]


@pytest.mark.parametrize(
    ("example", "survey", "key", "hz", "poses", "message"),
    [
        ("semi_anechoic", "insertion_loss", "theory", (150e3, 30e6), "Hx Hy Hz", "allows 50 kHz"),
        ("fully_anechoic_reference", "attenuation", "reference", (30e6, 1e9), "H V", "allows 1 MHz"),
    ],
)
def test_sparse_theory_or_reference_is_refused(tmp_path, example, survey, key, hz, poses, message):
    sparse = write_csv(tmp_path / "ideal.csv", np.array(hz), dict.fromkeys(poses.split(), 20), "dB")
    problem = refusal(changed(declared(example), survey, **{key: sparse}), tmp_path)
    assert f"{key}: ideal.csv steps from" in problem
    assert message in problem


def test_loops_against_the_users_theory_with_factors_in_either_unit(run, tmp_path):
    hz = np.arange(150e3, 30.01e6, 50e3)
    levels = {"direct": 100} | {f"{place}-{way}": 78.5 for place in POSITIONS for way in ("Hx", "Hy", "Hz")}
    theory = write_csv(tmp_path / "theory.csv", hz, {"Hx": 90, "Hy": 91, "Hz": 97}, "dB")
    table = changed(
        declared("loops"), "insertion_loss", readings=write_csv(tmp_path / "l.csv", hz, levels), theory=theory
    )
    table["antenna"][0] |= {"factor": "26.52 dB", "factor_unit": "dB(1/m)"}
    rows = run(table, "-k", "center").rows("insertion_loss_deviation")
    # 100 + 20 - 78.5 + 25 + 25 = 91.5 dB
    assert [row["value"] for row in rows] == pytest.approx([1.5, 0.5, -5.5], abs=0.01)


def test_insertion_loss_at_10_m_is_shown_but_not_judged(run):
    table = table_of(f"{EXAMPLES}/failing/insertion_loss.toml", site={"distance": "10 m", "level": "15 dBm"})
    outcome = run(changed(table, "insertion_loss", direct_attenuator="20 dB"), "-k", "center-Hx")
    shown = [row for row in outcome.results["measurements"] if row["verdict"] == "info"]
    assert (outcome.status, len(shown)) == (0, 1), outcome.output
    assert shown[0]["value"] > 4


@pytest.mark.slow
@pytest.mark.parametrize(("instrument", "case"), [("network-analyzer", "center-H"), ("generator", "pair2-center-V-1m")])
def test_height_scan_of_a_perfect_site_meets_the_tables(run, instrument, case):
    table = declared("semi_anechoic", instrument=instrument) | {"simulation": {"wall_reflection": "-200 dB"}}
    (pair,) = table["site"]["attenuation"]
    parts = (["30 MHz", "800 MHz"], ["900 MHz", "1 GHz"])
    table["site"]["attenuation"] = [pair | {"frequency_range": part} for part in parts]
    rows = run(table, "-k", f"test_site_attenuation and {case}").rows("attenuation_deviation")
    assert rows
    assert max(abs(row["value"]) for row in rows) < 0.3


def test_signal_lost_in_noise_is_no_flat_site(run):
    outcome = run(declared("semi_anechoic", level="-50 dBm"), "-k", "test_site_vswr and front-H")
    (row,) = outcome.rows("site_vswr")
    assert (outcome.status, row["verdict"]) == (1, "inconclusive")
    assert "over the noise" in row["reason"]


@pytest.mark.parametrize(
    ("level", "message"), [("10 dBm", "gets 10.0 dBm, over its max_input of 5 dBm"), ("18 dBm", "cannot level")]
)
def test_overdriven_network_analyser_gives_no_v_direct(run, level, message):
    outcome = run(declared("semi_anechoic", level=level), "-k", "test_insertion_loss and front-Hx")
    assert (outcome.status, outcome.rows()) == (1, [])
    assert message in outcome.output


def test_source_is_off_whenever_the_operator_goes_to_the_antennas(run, monkeypatch):
    from pytest_radiocert.sim.dialects.keysight_pna import KeysightPna
    from pytest_radiocert.sim.scene.world import World

    analyzers, live, build, operate = [], [], KeysightPna.__init__, World.operate
    monkeypatch.setattr(KeysightPna, "__init__", lambda self, *args: analyzers.append(self) or build(self, *args))
    monkeypatch.setattr(World, "operate", lambda *args: live.append(analyzers[0].state["output"]) or operate(*args))
    assert run(declared("semi_anechoic"), "-k", "test_site_vswr and front-H").status == 0
    assert live == [False] * 7
    assert not analyzers[0].state["output"]


@pytest.mark.parametrize(
    ("example", "site", "test", "count"),
    [
        ("semi_anechoic", {}, "test_insertion_loss", 5 * 3),
        ("semi_anechoic", {}, "test_site_attenuation", 5 * 4),
        ("semi_anechoic", {"distance": "10 m"}, "test_site_attenuation", 5 * 8),
        ("semi_anechoic", {"volume_diameter": "3 m"}, "test_site_vswr", 3 * 2),
        ("semi_anechoic", {"volume_diameter": "3.1 m"}, "test_site_vswr", 4 * 2),
        ("semi_anechoic", {"volume_diameter": "3.1 m", "volume_height": "1.6 m"}, "test_site_vswr", 5 * 2),
        ("fully_anechoic", {}, "test_free_space_attenuation", 5 * 3 * 2),
    ],
)
def test_every_position_height_and_polarisation_is_a_case(example, site, test, count):
    dut = validate(Facility, declared(example, **site), Source(ROOT / "dut.toml"))
    assert len(make_plan(dut).cases[test]) == count


def test_pairs_of_antennas_must_cover_the_range_together(tmp_path):
    table = declared("semi_anechoic")
    (pair,) = table["site"]["attenuation"]
    low, high = pair | {"frequency_range": ["30 MHz", "200 MHz"]}, pair | {"frequency_range": ["300 MHz", "1 GHz"]}
    table["site"]["attenuation"] = [low, high]
    assert "no pair of antennas covers 250 MHz" in refusal(table, tmp_path)
    high["frequency_range"][0] = "200 MHz"
    cases = make_plan(validate(Facility, table, Source(tmp_path / "dut.toml"))).cases["test_site_attenuation"]
    assert (len(cases), cases[-1].id) == (40, "pair2-right-V-1.5m")


def test_one_antenna_cannot_stand_for_both(tmp_path):
    table = changed(declared("loops"), "insertion_loss", receive="loop A")
    assert "receive: found the transmitting antenna's name" in refusal(table, tmp_path)


def test_incomplete_readings_are_refused(tmp_path):
    path, columns = tmp_path / "nsa.csv", ideal_3m()
    assert "expected all in the same unit" in refusal(nsa_from(write_csv(path, NSA_HZ, columns, "µV")), tmp_path)
    moved_hz = np.where(NSA_HZ == 45e6, 46e6, NSA_HZ)
    assert "no reading at 45 MHz" in refusal(nsa_from(write_csv(path, moved_hz, columns)), tmp_path)
    del columns["rear-V-1m"]
    assert "nsa.csv lacks rear-V-1m" in refusal(nsa_from(write_csv(path, NSA_HZ, columns)), tmp_path)
    levels = {"direct": 100} | {f"{place}-{way}": 70 for place in POSITIONS for way in ("Hx", "Hy", "Hz")}
    coarse = write_csv(path, np.arange(100e3, 30.01e6, 100e3), levels)
    assert "allows 50 kHz" in refusal(changed(declared("loops"), "insertion_loss", readings=coarse), tmp_path)


@pytest.mark.parametrize(
    ("example", "antenna", "message"),
    [
        ("fully_anechoic_reference", {"type": "hybrid"}, "is a hybrid"),
        ("fully_anechoic_reference", {"size": "41 cm"}, "40 cm or less"),
        ("loops", {"single_turn": False}, "single_turn = true"),
        ("loops", {"name": "loop"}, 'site.insertion_loss[1].transmit: found "loop A"'),
        ("loops", {"frequency_range": ["1 MHz", "30 MHz"]}, "does not have 150 kHz to 30 MHz"),
    ],
)
def test_antennas_that_the_method_does_not_allow_are_refused(example, antenna, message):
    table = declared(example)
    table["antenna"][0] |= antenna
    assert message in refusal(table, ROOT / EXAMPLES)
