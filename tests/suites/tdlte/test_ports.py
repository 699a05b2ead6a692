"""Each item's rule for several ports."""

import pytest

MIMO, ARRAY, DIVERSITY = ({"ports": 2, "antennas": kind} for kind in ("mimo", "array", "diversity"))
#: At each port, 2 dB under the item's limit. Two of them are 1 dB over it.
UNDER = {
    "out_of_band": {"sidebands": [{"offset": "17 MHz", "level": "-25.2 dBm"}]},
    "spurious": {"spurs": [{"frequency": "5 GHz", "level": "-32 dBm"}]},
    "carrier_off": {"off_power": "-50.2 dBm"},
    "secondary_emission": {"secondary": [{"frequency": "5 GHz", "level": "-49 dBm"}]},
}


@pytest.mark.parametrize("key", UNDER)
def test_an_absolute_limit_holds_for_the_sum_of_an_array(item, key):
    outcome = item(key, radio=ARRAY, simulation=UNDER[key])
    [row] = (row for row in outcome.rows() if row["verdict"] != "pass")
    assert (row["verdict"], row["margin"]) == ("fail", pytest.approx(-1.2, abs=0.5))


@pytest.mark.slow
@pytest.mark.parametrize("radio", [MIMO, DIVERSITY], ids=["mimo", "diversity"])
@pytest.mark.parametrize("key", UNDER)
def test_other_antennas_are_judged_port_by_port(item, key, radio):
    outcome = item(key, radio=radio, simulation=UNDER[key])
    assert outcome.status == 0, outcome.output
    assert {row["conditions"]["port"] for row in outcome.rows()} == {1, 2}


@pytest.mark.parametrize(
    ("radio", "expected_w"),
    [
        (MIMO, [0.2]),
        (ARRAY, [0.2, 0.2, 0.2]),
        (DIVERSITY, [0.2, 0.1]),
        ({**DIVERSITY, "alike_ports_reason": "one switch"}, [0.2]),
    ],
    ids=["mimo", "array", "diversity", "alike"],
)
def test_power_is_summed_over_the_ports_that_transmit_at_once(item, radio, expected_w):
    outcome = item("antenna_power", radio=radio, simulation={"port_imbalance": "3.0103 dB"})
    assert [row["value"] for row in outcome.rows()] == pytest.approx(expected_w, rel=0.01)


def test_an_array_is_also_measured_steered_to_each_port(item):
    rows = item("antenna_power", radio=ARRAY).results["measurements"]
    shown = {
        (r["conditions"].get("steered_to"), r["conditions"]["port"]): r["value"]
        for r in rows
        if r["quantity"] == "port_power"
    }
    expected = {(None, 1): 0.1, (None, 2): 0.1, (1, 1): 0.18, (1, 2): 0.02, (2, 1): 0.02, (2, 2): 0.18}
    assert shown == pytest.approx(expected, rel=0.01)


def test_an_arrays_leakage_ratio_is_its_worst_ports(item):
    """The first port has 4/3 of its share of the power, so 2.5 dB more distortion than -21.5 - 9.3 dBc."""
    outcome = item("leakage", radio=ARRAY, simulation={"port_imbalance": "3 dB", "distortion": "-21.5 dB"})
    row = outcome.highest("leakage_ratio")
    assert (row["verdict"], row["note"].partition("; ")[2]) == ("fail", "the worst port is output")


@pytest.mark.parametrize(
    ("radio", "expected"), [(MIMO, {1: "measured", 2: "entered"}), (DIVERSITY, {1: "measured", 2: "measured"})]
)
def test_the_frequency_is_read_at_each_port_also_with_a_call_box(item, radio, expected):
    outcome = item("frequency", radio=radio, method={"call_box": True})
    assert {row["conditions"]["port"]: row["origin"] for row in outcome.rows()} == expected


@pytest.mark.slow
def test_a_port_that_only_receives_is_searched_too(item):
    radio = {"receive_ports": 2, "receive_antennas": "array"}
    outcome = item(
        "secondary_emission", radio=radio, control={"kind": "call-box"}, simulation=UNDER["secondary_emission"]
    )
    assert outcome.failed_items() == {"secondary_emission"}
