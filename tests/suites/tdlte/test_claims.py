"""The declaration against what the simulated terminal and its bench really do."""

import pytest

from pytest_radiocert.session.state import RUN
from tests.rig import job_of

CONSOLE = {"kind": "visa", "resource": "ASRL3::INSTR", "receive": "RX", "idle": "OFF"}
PAIR = {"band": ["3480 MHz", "3520 MHz"], "widths": ["20 MHz"], "aggregation": ["20+20 MHz"]}


def contradicted(outcome):
    return {claim["key"] for claim in outcome.results["claims"] if claim["status"] == "contradicted"}


@pytest.mark.slow
def test_one_block_at_each_end_breaks_a_mask_that_the_full_allocation_meets(run, small):
    """The product of the two blocks is three times as far out as they are, and within one megahertz."""
    radio = {**PAIR, "allocations": None, "frequencies": {"20+20 MHz": ["3500 MHz"]}}
    outcome = run(small(radio=radio, simulation={"distortion": "-24 dB"}), "-k", "band_aggregated and (full or outer)")
    [*failed] = (row for row in outcome.rows() if row["verdict"] != "pass")
    assert {(row["conditions"]["allocation"], row["verdict"]) for row in failed} == {("1 outer", "fail")}
    assert sorted(row["at_hz"] for row in failed) == pytest.approx([3500e6 - 56.43e6, 3500e6 + 56.43e6], abs=0.3e6)


@pytest.mark.parametrize(
    ("radio", "control", "tested", "deviation"),
    [
        ({"allocations": None}, {}, {"full", "1 low", "1 high"}, ""),
        ({**PAIR, "allocations": None}, {}, {"full", "1 low", "1 high", "1 outer"}, ""),
        ({"allocations": ["1 high", "full", "1 low"]}, {}, {"full", "1 low", "1 high"}, ""),
        ({**PAIR, "allocations": ["full", "1 low"]}, {}, {"full", "1 low"}, 'leaves out "1 high", "1 outer"'),
        ({"allocations": None}, {**CONSOLE, "transmit": "TX"}, {"full"}, "control.transmit does not set"),
        ({"allocations": None}, {**CONSOLE, "transmit": "TX {rb_start} {rb_count}"}, {"full", "1 low", "1 high"}, ""),
    ],
)
def test_less_than_the_worst_subcarrier_counts_is_a_deviation(tmp_path, small, radio, control, tested, deviation):
    plan = job_of(tmp_path, small(radio=radio, control=control)).plan
    assert {case.conditions["allocation"] for case in plan.cases["test_spurious_emission"]} == tested
    assert [deviation in text for text in plan.deviations] == [True] * bool(deviation)
    assert any(note.startswith("Not tested: the frame length") for note in plan.notes)


@pytest.mark.parametrize(
    ("key", "radio", "ignores", "claim"),
    [
        ("leakage", {"allocations": ["full", "1 low"]}, "allocation", "radio.allocations"),
        ("leakage", {"allocations": ["full", "12 high"]}, "allocation", "radio.allocations"),
        (
            "antenna_power",
            {"ports": 2, "antennas": "diversity", "alike_ports_reason": "x"},
            "antenna",
            "radio.antennas",
        ),
        ("antenna_power", {"receive_ports": 2, "receive_antennas": "mimo"}, "antenna", "radio.ports"),
        ("secondary_emission", {}, "receive", "radio.continuous_receive"),
    ],
)
def test_a_terminal_that_is_not_as_declared_gets_no_verdict(item, key, radio, ignores, claim):
    outcome = item(key, radio=radio, simulation={"ignores": [ignores]})
    assert (outcome.status, outcome.verdict, contradicted(outcome)) == (1, "incomplete", {claim})


def test_a_weak_test_mode_passes_no_emission(item):
    outcome = item("out_of_band", simulation={"power": "13 dBm"})
    [carrier] = (row for row in outcome.results["measurements"] if row["quantity"] == "carrier_level")
    assert (carrier["value"], contradicted(outcome)) == (pytest.approx(13, abs=0.2), {"control.transmit"})
    assert {row["verdict"] for row in outcome.rows()} == {"inconclusive"}


def test_a_path_that_reads_low_hides_no_emission(item, starter_bench):
    class BadCable:
        def pytest_runtest_call(self, item):
            world = item.config.stash[RUN].world
            arriving = world.arriving
            world.arriving = lambda end: [s.scaled(0.4 if end == "analyzer" else 1) for s in arriving(end)]

    over = {"sidebands": [{"offset": "17 MHz", "level": "-21 dBm"}]}
    outcome = item("out_of_band", starter_bench(), [BadCable()], simulation=over)
    assert (contradicted(outcome), {row["verdict"] for row in outcome.rows()}) == ({"bench.paths"}, {"inconclusive"})


def test_the_sensor_is_zeroed_for_each_antenna_power(item):
    outcome = item("antenna_power", radio={"band": ["3495 MHz", "3505.1 MHz"]})
    log = (outcome.folder / "instruments.log").read_text(encoding="utf-8")
    assert len(outcome.rows()) == log.count("ZERO") == 2
