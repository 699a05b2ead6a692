"""The public names, in one module for each task. A program that imports only from here keeps working.

The names of the first release can also be imported from this package itself. Each is loaded when it is first asked
for, so that importing one module does not load the others.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .declaring import Declaration, InputError, Model, quantity
    from .instruments import (
        Analyzer,
        BenchError,
        Chamber,
        Controller,
        Counter,
        Generator,
        Identity,
        PowerMeter,
        ScpiInstrument,
        Supply,
        Switch,
    )
    from .limits import Limit, LimitLine, Segment
    from .measuring import PEAK, RMS, SAMPLE, InvalidMeasurement, Sweep, Trace, band_power_db, occupied_band
    from .planning import Case, Claim, Plan, Quantity, Route, Suite, Tone, voltage_axis, voltages
    from .simulating import DeviceModel, Signal
else:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        modules = (importlib.import_module(f".{task}", __name__) for task in _TASKS)
        return next(getattr(module, name) for module in modules if name in module.__all__)


_TASKS = ("declaring", "limits", "planning", "instruments", "measuring", "simulating")
__all__ = [
    "PEAK",
    "RMS",
    "SAMPLE",
    "Analyzer",
    "BenchError",
    "Case",
    "Chamber",
    "Claim",
    "Controller",
    "Counter",
    "Declaration",
    "DeviceModel",
    "Generator",
    "Identity",
    "InputError",
    "InvalidMeasurement",
    "Limit",
    "LimitLine",
    "Model",
    "Plan",
    "PowerMeter",
    "Quantity",
    "Route",
    "ScpiInstrument",
    "Segment",
    "Signal",
    "Suite",
    "Supply",
    "Sweep",
    "Switch",
    "Tone",
    "Trace",
    "band_power_db",
    "occupied_band",
    "quantity",
    "voltage_axis",
    "voltages",
]
