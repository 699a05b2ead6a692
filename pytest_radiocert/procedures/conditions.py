"""Bringing the device into a case's conditions, from whatever the case before left."""

from ..bench.bench import Bench
from ..plan import Case
from .climate import hold_climate


def establish(bench: Bench, case: Case) -> None:
    if case.setup and bench.memory.get("setup") != case.setup:
        # The operator handles the device at room temperature, and without power.
        hold_climate(bench, None)
        bench.device.power_off()
        bench.memory.pop("setup", None)
        details = ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in case.setup.items())
        bench.operator.instruct("setup", f"The device is off. Set it up with {details}.", setup=case.setup)
        bench.memory["setup"] = case.setup
    hold_climate(bench, case.climate)
    bench.device.power_on(case.voltage_v)
    bench.device.warm_up()
