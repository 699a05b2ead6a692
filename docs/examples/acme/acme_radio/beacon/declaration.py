"""The tables of the beacon's dut.toml."""

from pytest_radiocert.api.declaring import Declaration, Hertz, Model, Switching
from pytest_radiocert.api.simulating import BurstSimulation, Spur


class Radio(Model):
    frequency: Hertz
    burst: Switching


class Truth(BurstSimulation):
    """How the simulated beacon really behaves, which may differ from what is declared."""

    burst: Switching | None = None
    spurs: tuple[Spur, ...] = ()


class Beacon(Declaration):
    radio: Radio
    simulation: Truth = Truth()
