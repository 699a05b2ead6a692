"""The decision rules of ILAC-G8:09/2019, on top of a plain comparison with the limit."""

import math
from dataclasses import replace

from ..config.uncertainty import Amount, Uncertainty
from ..messages import tr
from ..units import show
from .measurement import OWN, Measurement, is_yes_or_no, valid


def apply_rule(measurement: Measurement, stated: Uncertainty) -> Measurement:
    """The measurement with its uncertainty. Under a guard band, a result within U of its limit is inconclusive."""
    limit, value = measurement.limit, measurement.value
    # The laboratory's uncertainty says nothing about another's figure, or about a yes or no.
    if not (limit and valid(value, limit.unit) and measurement.origin in OWN):
        return measurement
    amount = stated.of(measurement.quantity, limit.margin_unit)
    if amount is None or is_yes_or_no(measurement.as_row()):
        return measurement
    width = _in_margin_unit(amount, measurement, limit.margin_unit)
    measurement = replace(measurement, uncertainty=width)
    if stated.rule == "simple" or measurement.verdict not in ("pass", "fail"):
        return measurement
    measurement = replace(measurement, decision_rule="guard-band")
    if width is None:
        key = f"uncertainty.quantities.{measurement.quantity}"
        reason = tr(
            "{key} is in {unit}, which does not fit a margin in {margin_unit}",
            key=key,
            unit=amount.unit,
            margin_unit=limit.margin_unit,
        )
    elif abs(margin := limit.margin(value)) <= width:
        gap, band = (show(one, limit.margin_unit, 3) for one in (abs(margin), width))
        if measurement:
            reason = tr("it is {gap} inside the limit, within the guard band of {band}", gap=gap, band=band)
        else:
            reason = tr("it is {gap} outside the limit, within the guard band of {band}", gap=gap, band=band)
    else:
        return measurement
    return replace(measurement, verdict="inconclusive", reason=reason)


def _in_margin_unit(amount: Amount, measurement: Measurement, unit: str) -> float | None:
    carrier_hz = measurement.at_hz or measurement.conditions.get("frequency_hz")
    if amount.unit == unit:
        return amount.value
    if (amount.unit, unit) == ("ppm", "Hz") and isinstance(carrier_hz, int | float):
        return amount.value * 1e-6 * carrier_hz
    if amount.unit == "%" and measurement.unit == "W" and amount.value < 100:
        # The wider of the two sides.
        return -10 * math.log10(1 - amount.value / 100)
    if amount.unit == "%" and unit != "dB":
        return abs(measurement.value) * amount.value / 100
    return None
