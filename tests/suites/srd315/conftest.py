import pytest

from pytest_radiocert.sim.scene.world import DeviceModel
from tests.support import merged, table_of

_FAULTLESS = table_of("suites/srd315/examples/failing/frequency.toml", simulation=None)


@pytest.fixture
def declare():
    """A 200 µW FSK transceiver on 315 MHz, with changes. Its true power is its rating, and its frequency exact."""

    def declare(built_in=False, **changes):
        table = merged(_FAULTLESS, {"simulation": {"power_error": "0 dB", "frequency_error": "0 Hz"}})
        if built_in:
            table = merged(table, {"radio": {"antenna": "built-in", "antenna_gain": None, "polarization": "linear"}})
        return merged(table, changes)

    return declare


@pytest.fixture
def tamper(monkeypatch):
    """Have `change(model)` called on the simulated device, for a fault that no [simulation] key gives."""
    attach = DeviceModel.attach
    return lambda change: monkeypatch.setattr(DeviceModel, "attach", lambda *args: attach(*args) or change(args[0]))
