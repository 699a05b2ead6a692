"""Bringing the device into a case's conditions, from whatever the case before left."""

from ..bench.bench import Bench
from ..bench.in_force import UNKNOWN
from ..messages import tr
from ..plan import Case
from .climate import check_climate, hold_climate


def establish(bench: Bench, case: Case) -> None:
    arranged = bench.in_force.setup
    if case.setup != (_left_by_earlier_session(bench) if arranged is None else arranged):
        # The operator handles the device at room temperature, and without power.
        hold_climate(bench, None)
        bench.device.power_off()
        bench.in_force.setup = UNKNOWN
        bench.operator.instruct("setup", bench.operator.wording.for_setup(case.setup), setup=case.setup)
        bench.in_force.setup = case.setup
    hold_climate(bench, case.climate)
    bench.device.power_on(case.voltage_v)
    bench.device.warm_up()


def _left_by_earlier_session(bench: Bench) -> dict[str, str] | None:
    """The normal set-up, or None, for unknown, if an earlier session had it changed."""
    changed = any(event.get("topic") == "setup" for event in bench.earlier_events)
    return None if changed else {}


def confirm(bench: Bench, case: Case) -> None:
    """At the end of a case, with the device still in its mode: raise unless the conditions have held."""
    bench.device.check_supply()
    if case.climate and not case.climate.damp:
        check_climate(bench, case.climate, tr("the case"))
