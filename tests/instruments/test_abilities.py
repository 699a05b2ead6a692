from dataclasses import replace
from pathlib import Path

import pytest

from pytest_radiocert.analysis.trace import VIDEO, Sweep, Trigger
from pytest_radiocert.api import Analyzer
from pytest_radiocert.bench.setup import resolve_bench
from pytest_radiocert.config.model import Source
from pytest_radiocert.instruments.base import find_driver


def abilities(driver, **keys):
    kind = find_driver(driver, "analyzer", {})
    return kind.abilities_with(kind.Options(**keys))


@pytest.mark.parametrize(
    ("driver", "wanted", "points"),
    [
        ("anritsu-ms2830a", 1002, 2001),
        ("anritsu-ms2830a", 10**6, 10001),
        ("rs-fsw", 11, 101),
        ("keysight-x", 1234, 1234),
        ("siglent-ssa", 101, 751),
    ],
)
def test_points(driver, wanted, points):
    assert abilities(driver).points(wanted) == points


def test_the_bench_file_changes_one_unit():
    unit = abilities("rs-fsw", max_rbw="20 MHz", max_points=100001, rms_detector=False)
    assert (unit.rbw_hz(15e6), unit.widest_rbw_hz, unit.points(50001), unit.detectors) == (
        10e6,
        20e6,
        50001,
        ("peak", "sample"),
    )
    assert abilities("keysight-x", max_rbw="1 MHz").rbw_hz(3e6) == 1e6


def test_what_a_sweep_lacks():
    sweep = Sweep(center_hz=315e6, span_hz=0, rbw_hz=1e6, points=751)
    assert list(abilities("siglent-ssa").lacks(sweep)) == []
    more = replace(sweep, rbw_hz=3e6, points=2001, time_s=2000, detector="rms", trigger=Trigger(VIDEO, level_dbm=0))
    assert (len(list(abilities("siglent-ssa").lacks(more))), list(abilities("keysight-x").lacks(more))) == (5, [])


def test_a_driver_may_set_single_abilities():
    class Own(Analyzer):
        family_max_points, max_attenuation_db = 601, 30.0

    assert (Own.family.most_points, Own.family.attenuation_db(45), Analyzer.family.most_points) == (601, 30, 10001)


def test_a_driver_s_own_key_reaches_it_even_if_every_instrument_has_one_of_that_name():
    table = {"name": "a", "instruments": {"network_analyzer": {"driver": "keysight-pna", "max_input": "-3 dBm"}}}
    setup = resolve_bench(table | {"visa_library": "sim"}, Source(Path("bench.toml")), {})
    assert setup.drivers["network_analyzer"][1].max_input == -3
