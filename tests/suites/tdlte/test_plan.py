import pytest
from pytest_radiocert.suites.tdlte import limits

from pytest_radiocert.errors import InputError
from tests.rig import job_of

WHOLE_BAND = ["3400 MHz", "3600 MHz"]
CONSOLE = {"kind": "visa", "resource": "ASRL3::INSTR", "receive": "RX {earfcn}", "idle": "OFF"}


@pytest.fixture
def job(tmp_path, small):
    return lambda **changes: job_of(tmp_path, small(**changes))


def test_each_width_and_pair_is_tested_at_the_bottom_middle_and_top(job):
    plan = job(radio={"band": WHOLE_BAND, "widths": ["20 MHz"], "aggregation": ["20+20 MHz"]}).plan
    found = [
        (case.conditions["channel_width"], case.conditions["frequency_hz"]) for case in plan.cases["test_antenna_power"]
    ]
    assert found == [
        *(("20 MHz", mhz * 1e6) for mhz in (3410, 3500, 3590)),
        *(("20+20 MHz", hz) for hz in (3419.9e6, 3500e6, 3580.1e6)),
    ]
    assert len(plan.cases["test_intermodulation"]) == len(plan.cases["test_leakage_aggregated"]) == 3


def test_each_item_takes_the_burst_length_that_its_chapter_asks_for(job):
    cases = job(radio={"tdd_configurations": [1, 5, 0, 3]}).plan.cases
    shortest = {"test_occupied_bandwidth", "test_out_of_band", "test_intermodulation", "test_leakage"}
    longest = {"test_spurious_emission", "test_antenna_power", "test_carrier_off"}
    assert {cases[test][0].conditions["tdd"] for test in shortest} == {5}
    assert {cases[test][0].conditions["tdd"] for test in longest} == {0}


def test_states_and_voltages_multiply(job):
    radio = {"modulations": ["QPSK", "16QAM"], "allocations": ["1 low", "full", "1 outer"]}
    cases = job(radio=radio, test={"purpose": "type-approval"}).plan.cases
    assert {case.voltage_v for case in cases["test_out_of_band"]} == {3.42, 3.8, 4.18}
    assert len(cases["test_out_of_band"]) == 2 * 2 * 3
    assert {case.conditions["allocation"] for case in cases["test_occupied_bandwidth"]} == {"full"}


@pytest.mark.parametrize(
    ("changes", "clauses"),
    [
        ({}, {"1.4.1", "2.4.1", "6", "10"}),
        ({"test": {"purpose": "type-approval"}}, {"6", "10"}),
        (
            {
                "test": {"purpose": "type-approval"},
                "radio": {"stationary": True},
                "environment": {"temperature": ["5 °C", "35 °C"], "humidity": ["45 %", "85 %"]},
            },
            {"1.4.2", "2.4.2, 2.4.4", "6", "10"},
        ),
    ],
)
def test_only_the_method_excuses_an_item(job, changes, clauses):
    assert {exemption.clause for exemption in job(**changes).plan.exemptions} == clauses


def test_the_power_window_of_200_mw(job):
    limit = limits.antenna_power(job().declaration.radio)
    assert (limit.lower, limit.upper) == pytest.approx((0.042, 0.4))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"radio": {"rated_power": "250 mW"}}, "at most 200 mW"),
        ({"radio": {"widths": ["3 MHz"]}}, "5, 10, 15 or 20 MHz"),
        ({"radio": {"widths": []}}, "at least one"),
        ({"radio": {"widths": ["20 MHz"]}}, "no room for a channel of 20 MHz"),
        ({"radio": {"band": ["3300 MHz", "3600 MHz"]}}, "at least 3.4 GHz"),
        ({"radio": {"band": WHOLE_BAND, "aggregation": ["10+20 MHz"]}}, 'expected "20 MHz" too'),
        ({"radio": {"frequencies": {"10 MHz": ["3500.05 MHz"]}}}, "the nearest is 3500 MHz"),
        ({"radio": {"frequencies": {"5 MHz": ["3500 MHz"]}}}, "one of `widths` or `aggregation`"),
        ({"radio": {"allocations": ["12 low"]}}, "block_restriction"),
        ({"radio": {"allocations": ["full", "7 low"]}}, "the nearest is 6"),
        ({"radio": {"ports": 2}}, "radio.antennas"),
        ({"radio": {"receive_ports": 2}}, "radio.receive_antennas"),
        ({"method": {"zero_span_widths": ["10 MHz"]}}, "zero_span_reason"),
        ({"method": {"frequency_by": "call-box"}}, "method.call_box = true"),
        ({"method": {"frequency_by": "counter"}, "control": {"kind": "call-box"}}, "a call box alone cannot"),
        ({"radio": {"ports": 2, "antennas": "array"}, "control": {"kind": "call-box"}}, "a call box alone cannot"),
        (
            {"radio": {"tdd_configurations": [1, 2]}, "control": {**CONSOLE, "transmit": "TX {earfcn}"}},
            r"expected it to use \{tdd\}",
        ),
        (
            {"radio": {"allocations": ["full", "1 low"]}, "control": {**CONSOLE, "transmit": "TX"}},
            r"expected it to use \{rb_count\}",
        ),
    ],
)
def test_a_wrong_declaration_is_refused(job, changes, message):
    with pytest.raises(InputError, match=message):
        job(**changes)


def test_a_switched_call_box_path_is_refused(item, starter_bench):
    bench = starter_bench(paths={"output_to_call_box": {"close": "(@105)"}})
    outcome = item("frequency", bench, control={"kind": "call-box"})
    assert outcome.status == 4
    assert "output_to_call_box must be permanent" in outcome.output


@pytest.mark.parametrize(
    ("declared", "on_the_bench"),
    [({"kind": "call-box"}, {"kind": "manual"}), ({"kind": "manual"}, {"kind": "call-box"})],
)
def test_a_bench_cannot_swap_the_call_box_and_a_console(item, starter_bench, declared, on_the_bench):
    outcome = item("secondary_emission", starter_bench(sample={"control": on_the_bench}), control=declared)
    assert outcome.status == 4
    assert "only in the declaration" in outcome.output
