"""The house's own limits."""

from pytest_radiocert.api.limits import Limit, LimitLine, Segment

POWER = Limit(key="power", unit="W", lower=5e-3, upper=11e-3, clause="house rule 4", status="declared")
ON_TIME = Limit(key="on_time", unit="s", upper=0.05, clause="house rule 5", status="declared")
EMISSION = LimitLine(
    key="emission",
    unit="dBm",
    clause="house rule 6",
    status="declared",
    segments=(Segment(30e6, 1e9, -36), Segment(1e9, 3e9, -30, edges="(]")),
)
