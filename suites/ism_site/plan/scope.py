"""What is not declared is not validated, and the record says so."""

from collections.abc import Sequence

from pytest_radiocert.api.planning import Case, Plan
from pytest_radiocert.api.recording import tr


def add_declared(plan: Plan, test: str, cases: Sequence[Case], table: str, clause: str) -> None:
    """Give a test its cases, or else name the table that would have brought some."""
    if cases:
        plan.add(test, cases)
    else:
        plan.excuse(test, tr("not validated here, as the declaration has no {table}", table=table), clause)
