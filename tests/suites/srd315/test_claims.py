"""Devices and benches that are not what their files say."""

import pytest

from pytest_radiocert.cli import main
from pytest_radiocert.sim.scene.world import World
from tests.support import write_toml

ONCE = [{"kind": "non-periodic"}]


def status_of(outcome, key):
    return next(claim["status"] for claim in outcome.results["claims"] if claim["key"] == key)


@pytest.mark.parametrize(("period", "verdict"), [("12 s", "inconclusive"), ("8 min", "inconclusive"), (None, "pass")])
def test_a_non_periodic_device_may_not_repeat_by_itself(run, declare, period, verdict):
    outcome = run(declare(transmissions=ONCE, simulation={"repeats_every": period}), "-k", "transmit_time")
    row = outcome.highest("transmit_time")
    assert (row["verdict"], "transmissions.kind" in row["reason"]) == (verdict, verdict != "pass")


@pytest.mark.parametrize(("power", "status"), [("-4 dB", "contradicted"), ("0 dB", "confirmed")])
def test_a_test_mode_may_not_be_weaker_than_the_device_in_use(run, declare, power, status):
    outcome = run(declare(transmissions=ONCE, simulation={"test_mode_power": power}), "-k", "transmit_time or power")
    assert status_of(outcome, "control.transmit") == status
    assert outcome.highest("antenna_power")["verdict"] == ("pass" if status == "confirmed" else "inconclusive")


def test_the_plan_names_a_rating_over_its_class(declare, tmp_path, capsys):
    table = declare(radio={"channels": [{"frequency": "315 MHz", "rated_eirp": "1 mW"}]})
    main(["plan", str(write_toml(tmp_path / "dut.toml", table)), "--no-time"])
    assert "radio.channels.rated_eirp: It is 1 mW at 315 MHz, where the class ends at 250 µW" in capsys.readouterr().out


@pytest.mark.parametrize(("share", "status"), [(0.5, "contradicted"), (1, "confirmed")])
def test_the_analyser_is_held_against_the_meter(run, declare, monkeypatch, share, status):
    arriving = World.arriving
    monkeypatch.setattr(
        World, "arriving", lambda w, end: [s.scaled(share if end == "analyzer" else 1) for s in arriving(w, end)]
    )
    radio = {"power_by": "power-meter", "test_burst": {"length": "20 ms", "period": "100 ms"}}
    assert status_of(run(declare(radio=radio), "-k", "antenna_power"), "bench.paths") == status
