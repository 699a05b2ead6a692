"""The method's rules and worked cases, without a bench."""

import pytest

from pytest_radiocert.errors import InputError
from suites.ggf import limits
from suites.ggf.plan.channels import conversions, mask_blocks, neighbours, power_block
from suites.ggf.plan.search_ranges import secondary_range, unwanted_bands, unwanted_range
from suites.ggf.plan.signals import Channel, channel_hz
from tests.rig import dut, job_of

CABLE = {"standard_input": "-55 dBm", "transmitter_gain": "40 dB"}
BROADCAST_ONLY = {"link": "broadcast-only", "link_reason": "optical splitter", "splitter_directivity": "55 dB"}


@pytest.fixture
def declared(tmp_path):
    return lambda **changes: job_of(tmp_path, dut(**changes)).declaration


@pytest.mark.parametrize(("number", "mhz"), [(13, 473.142857), (27, 557.142857), (34, 599.142857), (52, 707.142857)])
def test_channel_frequencies(number, mhz):
    assert channel_hz(number) == pytest.approx(mhz * 1e6, abs=0.5)


@pytest.mark.parametrize(("radio", "hz"), [({}, 20e3), ({"sfn": True}, 1), ({"sfn": True, "sfn_stations": 4}, 2.5)])
def test_frequency_tolerance(declared, radio, hz):
    limit = limits.frequency_error(declared(radio=radio).radio)
    assert (limit.lower, limit.upper) == (-hz, hz)


@pytest.mark.parametrize(("depth_db", "level_db"), [(50, -65.9), (40, -60.9), (30, -55.9)])
def test_the_mask_at_3_68_mhz(depth_db, level_db):
    for side in (-1, 1):
        assert limits.mask(depth_db, 0.01).around(5e8).at(5e8 + side * 3.68e6).upper == pytest.approx(level_db)


@pytest.mark.parametrize(
    ("depth_db", "mw", "level_db"), [(30, 25, -57.4), (30, 30, -58.17), (30, 50, -60.39), (40, 50, -67.4)]
)
def test_a_relaxed_mask_depends_on_the_power(depth_db, mw, level_db):
    assert limits.mask(depth_db, mw / 1e3).at(15e6).upper == pytest.approx(level_db, abs=0.005)


def test_no_in_band_point_is_under_the_mask():
    assert not limits.mask(50, 0.01).at(2.786e6).known


@pytest.mark.parametrize(("radio", "upper_mw"), [({}, 11), ({"channels": [13, 14], "max_waves": 2}, 12)])
def test_power_tolerance(declared, radio, upper_mw):
    limit = limits.antenna_power(declared(radio=radio).radio)
    assert (limit.lower, limit.upper) == pytest.approx((8e-3, upper_mw / 1e3))


@pytest.mark.parametrize(
    ("changes", "levels"),
    [
        ({}, [(-45, 60)]),
        ({"radio": {"shutoff_level": "-48 dBm"}}, [(-48, 60)]),
        ({"radio": {"gain_range": ["50 dB", "70 dB"]}}, [(-45, 60), (-35, 50), (-55, 70)]),
        (
            {"radio": {"gain_range": ["50 dB", "70 dB"], "worst_level": "max-gain", "worst_level_reason": "x"}},
            [(-55, 70)],
        ),
        ({"cable_tv": CABLE}, [(-55, 60), (-65, 60), (-45, 60)]),
    ],
)
def test_input_levels(declared, changes, levels):
    assert [(level.dbm, level.gain_db) for level in declared(**changes).input_levels()] == levels


def test_the_transmitter_s_input_level(declared):
    assert [level.dbm for level in declared(cable_tv=CABLE).transmitter_levels()] == [10 - 40 + 5]


def blocks(radio):
    found = {}
    for channel, company in mask_blocks(radio):
        found.setdefault(tuple(member.number for member in company.relayed), []).append(channel.number)
    return found


def test_nine_of_ten_channels_at_the_bottom_middle_and_top(declared):
    assert blocks(declared(radio={"channels": "13-52", "max_waves": 12}).radio) == {
        (13, 14, 15, 16, 18, 19, 20, 21, 22): [13, 16, 18, 22],
        (28, 29, 30, 31, 33, 34, 35, 36, 37): [28, 31, 33, 37],
        (43, 44, 45, 46, 48, 49, 50, 51, 52): [43, 46, 48, 52],
    }


@pytest.mark.parametrize(
    ("radio", "expected"),
    [
        (
            {"channels": "13-22", "max_waves": 9, "omitted_channel": "upper"},
            {(13, 14, 15, 16, 17, 19, 20, 21, 22): [13, 17, 19, 22]},
        ),
        ({"channels": "13-17", "max_waves": 4}, {(13, 14, 16, 17): [13, 14, 16, 17]}),
        ({"channels": [20, 21, 22, 27], "fixed_channels": True}, {(20, 21, 22, 27): [20, 21, 22, 27]}),
        # With as many waves as channels, there is none to leave out.
        ({"channels": "20-22", "max_waves": 3}, {(20, 21, 22): [20, 21, 22]}),
        ({"channels": "13-22", "max_waves": 10}, {(13, 14, 15, 16, 18, 19, 20, 21, 22): [13, 16, 18, 22]}),
    ],
)
def test_other_sets_of_waves(declared, radio, expected):
    assert blocks(declared(radio=radio).radio) == expected


def test_the_power_test_s_waves_have_no_gap(declared):
    company = power_block(declared(radio={"channels": "13-52", "max_waves": 12}).radio, Channel(52, 52))
    assert [channel.number for channel in company.relayed] == list(range(44, 53))


def test_the_ends_of_the_band_have_one_neighbour(declared):
    radio = declared(radio={"channels": "21-27"}).radio
    assert [neighbours(radio, Channel(n, n), 10).neighbours for n in (21, 24, 27)] == [(22,), (23, 25), (26,)]


def test_a_converter_is_tested_from_three_inputs_to_three_outputs(declared):
    pairs = conversions(declared(radio={"input_channels": "13-17", "channels": "40-50"}).radio)
    assert {(c.input_number, c.number) for c in pairs} == {(a, b) for a in (13, 15, 17) for b in (40, 45, 50)}


def test_the_search_reaches_3_ghz_or_the_fifth_harmonic_and_leaves_out_15_mhz(declared):
    plain, cable, hz = declared(), declared(cable_tv=CABLE), channel_hz(13)
    assert unwanted_range(plain, Channel(52, 52))[1] > 5 * channel_hz(52)
    expected = [(5e6, 30e6, 10e3), (30e6, hz - 15e6, 100e3), (hz + 15e6, 1e9, 100e3), (1e9, 3e9, 1e6)]
    assert [(b.start_hz, b.stop_hz, b.rbw_hz) for b in unwanted_bands(cable, Channel(13, 13))] == expected
    assert [(b.start_hz, b.stop_hz, b.rbw_hz) for b in unwanted_bands(plain, Channel(13, 13))] == expected[1:]


@pytest.mark.parametrize(
    ("changes", "clause"),
    [
        ({}, "二 4(1)"),
        ({"test": {"purpose": "type-approval"}, "radio": {"frequency_path": "common-oscillator"}}, "二 4(5)(イ)"),
        (
            {
                "test": {"purpose": "type-approval"},
                "environment": {"temperature": ["5 °C", "35 °C"], "humidity": ["45 %", "85 %"]},
            },
            "二 4(2), (4)",
        ),
    ],
)
def test_the_climate_test_is_excused_only_with_its_clause(tmp_path, changes, clause):
    exemptions = job_of(tmp_path, dut(**changes)).plan.exemptions
    assert [e.clause for e in exemptions if e.test == "test_frequency_in_climate"] == [clause]


def test_every_combination_of_units_is_tested_on_both_cables(tmp_path):
    units = {"receivers": ["A", "B"], "transmitters": ["X", "Y", "Z"], "cable_length": ["10 m", "2 km"]}
    cases = job_of(tmp_path, dut(units=units)).plan.cases["test_mask"]
    assert len({tuple(case.setup.values()) for case in cases}) == len(cases) == 12


def test_a_declared_worst_combination_is_named_in_the_record(tmp_path):
    plan = job_of(tmp_path, dut(units={"receivers": ["A"], "cable_length": "2 km", "worst_case_reason": "TR-3"})).plan
    (case,) = plan.cases["test_mask"]
    assert (case.conditions["receiver"], case.conditions["cable_length"]) == ("A", "2 km")
    assert any(note.startswith("一 5(1)") and note.endswith("TR-3") for note in plan.notes)


@pytest.mark.parametrize(("worst", "counts"), [("nominal", (1, 3)), ("high", (1, 3)), ("max-gain", (3, 1))])
def test_a_worst_level_thins_out_one_port_s_levels_and_the_record_says_which(tmp_path, worst, counts):
    cable = {**CABLE, "transmitter_gain_range": ["30 dB", "50 dB"]}
    job = job_of(tmp_path, dut(radio={"worst_level": worst, "worst_level_reason": "x"}, cable_tv=cable))
    assert (len(job.declaration.input_levels()), len(job.declaration.transmitter_levels())) == counts
    (note,) = [note for note in job.plan.notes if note.startswith("一 4")]
    assert ("the receiver's" in note) == (counts[0] == 1)


def test_secondary_emission_is_searched_from_5_mhz_with_either_kind_of_cable_link(declared):
    devices = declared(), declared(cable_tv=CABLE), declared(cable_tv=BROADCAST_ONLY)
    assert [secondary_range(device, Channel(13, 13))[0] for device in devices] == [30e6, 5e6, 5e6]


def test_the_record_states_the_mask_s_level_at_4_36_mhz(tmp_path):
    notes = job_of(tmp_path, dut(radio={"mask": "30 dB", "rated_power": "50 mW"})).plan.notes
    assert any(note.startswith("七 5(3)") and "-60.4 dB" in note for note in notes)


@pytest.mark.parametrize(("depth_db", "outer"), [(50, "secondary"), (40, "unconfirmed"), (30, "unconfirmed")])
def test_only_the_floor_of_the_50_db_mask_is_better_than_unconfirmed(depth_db, outer):
    line = limits.mask(depth_db, 0.01)
    assert [line.at(hz).status for hz in (2.8e6, 2.9e6, 4e6, 10e6)] == ["unconfirmed"] * 3 + [outer]


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"units": {"worst_case_reason": "x"}}, "units.worst_case_reason"),
        ({"radio": {"worst_level": "max-gain", "worst_level_reason": "x"}}, "radio.worst_level"),
        ({"radio": {"channels": "20-23", "fixed_channels": True, "max_waves": 2}}, "radio.max_waves"),
        ({"cable_tv": {**BROADCAST_ONLY, "transmitter_only_reason": "x"}}, "cable_tv.transmitter_only_reason"),
        ({"cable_tv": {**CABLE, "splitter_directivity": "40 dB"}}, "cable_tv.splitter_directivity"),
    ],
)
def test_a_key_that_would_have_no_effect_is_refused(declared, changes, key):
    with pytest.raises(InputError, match=key):
        declared(**changes)


def test_a_variable_gain_must_reach_the_device_in_both_modes(tmp_path):
    plan = job_of(tmp_path, dut(radio={"gain_range": ["50 dB", "70 dB"]})).plan
    assert plan.actions == {"transmit": {"gain"}, "receive": {"gain"}}
