"""A few of the random devices. `make gauntlet` runs them all."""

import random
from types import SimpleNamespace

import pytest

from tests.gauntlet.harness import OVER_DB, RIGHT, Device, attempt, compared, families

FEW = [
    "ggf-unwanted-line_beside_hump",
    "inmarsat-gsps-transient",
    "srd315-bursts-leaking_line",
    "tdlte-mask-stray_line",
    "ggf-out_of_band-stray_line",
]


@pytest.mark.parametrize("over_db", [OVER_DB, -OVER_DB])
@pytest.mark.parametrize("name", FEW)
def test_a_random_device_gets_its_true_verdict_and_level(name, over_db, tmp_path):
    trial = attempt(name, 0, over_db, tmp_path)
    assert trial.outcome == RIGHT, trial


def test_a_family_s_device_follows_from_its_seed_and_its_side():
    for name, family in families().items():
        over, again, under = (family(random.Random(1), db).declaration for db in (OVER_DB, OVER_DB, -OVER_DB))
        assert over == again != under, name


@pytest.mark.parametrize(
    ("over_db", "verdict", "margin", "outcome"),
    [
        (1.5, "fail", -1.4, "right"),
        (1.5, "pass", 0.1, "false pass"),
        (1.5, "fail", -0.4, "reads low"),
        (1.5, "inconclusive", -1.5, "no verdict"),
        (-1.5, "pass", 0.2, "right"),
        (-1.5, "pass", 2.6, "reads low"),
        (-1.5, "fail", -0.1, "false fail"),
        (-1.5, "inconclusive", 1.5, "no verdict"),
    ],
)
def test_each_wrong_outcome_is_told(over_db, verdict, margin, outcome):
    rows = [{"quantity": "level", "verdict": verdict, "margin": margin}]
    run = SimpleNamespace(status=int(verdict != "pass"), output="")
    assert compared(Device({}, "", "", "level"), over_db, rows, run).outcome == outcome
