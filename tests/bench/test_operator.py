"""What the operator's answers forbid, and what the operator is shown."""

from types import SimpleNamespace

import pytest

from pytest_radiocert.bench.terminal import TerminalOperator
from pytest_radiocert.bench.waiting import wait
from pytest_radiocert.instruments.clock import VirtualClock
from pytest_radiocert.sim.scene.world import World
from tests.rig import COLD, bench, dut
from tests.support import merged

DAMP = dut(**COLD | {"environment": {"temperature": ["10 °C", "35 °C"], "humidity": ["45 %", "95 %"]}})


@pytest.fixture
def answer(monkeypatch):
    """Have the simulated operator answer one topic so. The supply's voltages from then on are collected."""

    def answer(topic, reply):
        operate, set_supply, asked, volts = World.operate, World.set_supply, [], []

        def operated(world, about, values):
            if about != topic:
                return operate(world, about, values)
            asked.append(about)
            return reply

        def supplied(world, value):
            if asked and value:
                volts.append(value)
            set_supply(world, value)

        monkeypatch.setattr(World, "operate", operated)
        monkeypatch.setattr(World, "set_supply", supplied)
        return volts

    return answer


@pytest.mark.parametrize(
    ("topic", "reply", "problem"),
    [("room_temperature", 36, "temperature is 36 °C"), ("room_humidity", 86, "humidity is 86 %")],
)
def test_a_room_that_is_read_out_of_range_refuses_the_run(run, answer, topic, reply, problem):
    volts = answer(topic, reply)
    outcome = run(dut(), bench=bench(room=None))
    assert (outcome.status, volts) == (4, [])
    assert f"the room's {problem}" in outcome.output


def test_a_device_that_stays_wet_is_not_powered(run, answer):
    volts = answer("condensation", "n")
    outcome = run(DAMP, bench=bench())
    assert "the device is still wet" in outcome.output
    assert (outcome.status, outcome.verdict, volts) == (1, "incomplete", [])


@pytest.mark.slow
def test_a_resumed_run_powers_a_wet_device_only_once_it_is_dry(run, answer, monkeypatch):
    volts = answer("condensation", "n")
    folder = run(DAMP, "-m", "climate", bench=bench()).folder
    assert "the device is still wet" in run(DAMP, bench=bench(), resume=folder).output
    assert volts == []
    monkeypatch.undo()
    assert run(DAMP, bench=bench(), resume=folder).verdict == "pass"


def test_a_later_case_does_not_power_a_wet_device(run, answer):
    volts = answer("condensation", "n")
    outcome = run(merged(DAMP, {"units": {"receivers": ["A", "B"]}}), bench=bench())
    assert (outcome.verdict, volts) == ("incomplete", [])


def test_a_long_wait_shows_the_time_left(capsys):
    services = SimpleNamespace(clock=VirtualClock(), operator=TerminalOperator(print))
    wait(services, "Booting", 2)
    wait(services, "Soaking", 3600)
    lines = capsys.readouterr().out.strip().splitlines()
    assert (len(lines), lines[0]) == (10, "Soaking: 1 h 00 min left")
