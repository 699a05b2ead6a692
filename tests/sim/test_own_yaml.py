import sys

import pytest

from tests.rig import dut
from tests.support import ROOT

TEST = """
from pytest_radiocert.api import Limit

def test_power(device, power_meter, record):
    limit = Limit(key="p", unit="W", upper=0.02, clause="house rule", status="declared")
    assert record.judge("power", power_meter.read_w(500e6), limit)
"""


def test_a_user_s_own_pyvisa_sim_file_serves_as_the_visa_library(run, tmp_path):
    (tmp_path / "test_own_yaml_power.py").write_text(TEST)
    program = [sys.executable, "-c", ""]
    control = {"kind": "command", "transmit": program, "receive": program, "idle": program}
    outcome = run(dut(control=control), tmp_path, bench=ROOT / "fixtures/benches/own_simulation.toml")
    assert (outcome.status, outcome.results["simulated"]) == (0, True), outcome.output
    assert outcome.highest("power")["value"] == pytest.approx(0.01)
