"""The bursts of a zero-span trace or of a recording, as JSON and in words."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from ..analysis.bursts import Burst, duty_ratio, period_s
from ..errors import InvalidMeasurement
from ..messages import tr
from ..units import show

_MOST_LISTED = 20


def burst_figures(bursts: Sequence[Burst]) -> dict[str, Any]:
    """The duty ratio and the period are None unless a whole period was seen."""
    listed = [{"start_s": burst.start_s, "length_s": burst.length_s, "cut": bool(burst.cut)} for burst in bursts]
    figures: dict[str, Any] = {"bursts": listed, "duty_ratio": None, "period_s": None}
    with suppress(InvalidMeasurement):
        figures["duty_ratio"] = duty_ratio(bursts)
        figures["period_s"] = period_s(bursts)
    return figures


def bursts_in_words(figures: dict[str, Any]) -> Iterator[str]:
    bursts = figures["bursts"]
    for burst in bursts[:_MOST_LISTED]:
        start, length = show(burst["start_s"], "s"), show(burst["length_s"], "s")
        if burst["cut"]:
            yield tr(
                "    at {start}  for {length} or more (it may go on beyond what was recorded)",
                start=f"{start:>10}",
                length=length,
            )
        else:
            yield tr("    at {start}  for {length}", start=f"{start:>10}", length=length)
    if len(bursts) > _MOST_LISTED:
        yield tr(
            '    and {count} more, which --json lists; --gap "100 ms" joins keying and frames',
            count=len(bursts) - _MOST_LISTED,
        )
    if figures["period_s"]:
        yield tr(
            "  Period {period}, duty ratio {duty_ratio:.4g} %",
            period=show(figures["period_s"], "s"),
            duty_ratio=100 * figures["duty_ratio"],
        )
