"""The result of `radiocert analyze` for one file, in words."""

from collections.abc import Iterator
from typing import Any

from ..formats.saved import SavedTrace
from ..messages import joined, tr
from ..units import show
from .burst_figures import bursts_in_words


def _hz(value: float) -> str:
    return show(value, "Hz", 9)


def in_words(result: dict[str, Any], trace: SavedTrace) -> Iterator[str]:
    unit = f" {result['level_unit']}" if result["level_unit"] else ""
    yield f"{result['file']}: {result['format']}, {trace.name}"
    if trace.zero_span:
        reach: str = tr("in zero span") + (
            tr(" at {start}", start=_hz(result["start_hz"])) if result["start_hz"] is not None else ""
        )
        reach += tr(" over {time}", time=show(trace.time_s, "s")) if trace.time_s else ""
    else:
        reach = tr("from {start} to {stop}", start=_hz(result["start_hz"]), stop=_hz(result["stop_hz"]))
    rbws = joined(
        (show(hz, "Hz") for hz in dict.fromkeys([trace.rbw_hz, *(r[2] for r in trace.ranges)]) if hz), " and "
    )
    settings = [f"RBW {rbws or tr('not given')}", tr("detector {detector}", detector=trace.detector or tr("not given"))]
    settings += [
        tr("unit {unit}", unit=result["unit"] or tr("not given")),
        *([trace.mode] if trace.mode not in (None, "clear") else []),
    ]
    yield tr(
        "  {points} points {reach}; {settings}", points=result["points"], reach=reach, settings=joined(settings, ", ")
    )
    if len(result["traces"]) > 1:
        yield tr("  Traces in use (--trace): ") + ", ".join(
            f"{n} = {name}" for n, name in enumerate(result["traces"], 1)
        )
    if result["corrections"]:
        yield tr("  Corrected by {corrections}", corrections=", ".join(result["corrections"]))
    yield from _bursts(result, trace, unit) if trace.zero_span else _spectrum(result, unit)
    for note in result["notes"]:
        yield tr("  Note: {note}", note=note)
    if result["judgement"]:
        yield from _judgement(result["judgement"])


def _spectrum(result: dict[str, Any], unit: str) -> Iterator[str]:
    for number, peak in enumerate(result["peaks"], 1):
        yield tr(
            "  Peak {number}{hz}  {level}{unit}",
            number=f"{number:<3}",
            hz=f"{_hz(peak['hz']):>16}",
            level=f"{peak['level']:8.2f}",
            unit=unit,
        )
    lower_hz, upper_hz = result["occupied_band_hz"]
    yield tr(
        "  Occupied bandwidth (99 %): {width}, {lower_hz} to {upper_hz}",
        width=show(upper_hz - lower_hz, "Hz", 6),
        lower_hz=_hz(lower_hz),
        upper_hz=_hz(upper_hz),
    )
    if channel := result["channel"]:
        band = tr(
            "{width} around {center_hz}", width=show(channel["width_hz"], "Hz", 6), center_hz=_hz(channel["center_hz"])
        )
        yield tr("  Channel power: {power:.2f}{unit} in {band}", power=channel["power"], unit=unit, band=band)


def _bursts(result: dict[str, Any], trace: SavedTrace, unit: str) -> Iterator[str]:
    yield tr(
        "  Highest {level:.2f}{unit}, mean {mean_level:.2f}{unit}",
        level=trace.levels.max(),
        unit=unit,
        mean_level=result["mean_level"],
    )
    if (bursts := result["bursts"]) is None:
        yield tr("  The file does not give its sweep time; give it with --sweep-time to see the bursts.")
        return
    yield tr(
        "  Bursts over {threshold:.2f}{unit}: {count}", threshold=result["threshold"], unit=unit, count=len(bursts)
    )
    yield from bursts_in_words(result)
    if result["burst_level"] is not None:
        yield tr("  Mean within the bursts: {burst_level:.2f}{unit}", burst_level=result["burst_level"], unit=unit)


def _judgement(found: dict[str, Any]) -> Iterator[str]:
    source = found["clause"] if found["limit_status"] == "law" else f"{found['clause']}; {found['limit_status']}"
    yield tr(
        "  Against {name} ({source}), from {start} to {stop}:",
        name=found["name"],
        source=source,
        start=_hz(found["start_hz"]),
        stop=_hz(found["stop_hz"]),
    )
    if found["carrier_hz"] is not None:
        reference = (
            ""
            if found["reference"] is None
            else tr(", reference power {reference:.2f} dBm", reference=found["reference"])
        )
        yield tr("    carrier {carrier_hz}{reference}", carrier_hz=_hz(found["carrier_hz"]), reference=reference)
    verdicts = {"pass": tr("PASS"), "fail": tr("FAIL"), "inconclusive": tr("INCONCLUSIVE")}
    margin_db = abs(found["margin_db"])
    side = tr("{db:.3f} dB over", db=margin_db) if found["margin_db"] < 0 else tr("{db:.3f} dB under", db=margin_db)
    yield (
        tr(
            "    {verdict}: {level:.2f} {unit} at {at_hz} is {side} the limit of {limit:.2f} {unit}",
            verdict=verdicts.get(found["verdict"], found["verdict"].upper()),
            level=found["level"],
            unit=found["unit"],
            at_hz=_hz(found["at_hz"]),
            side=side,
            limit=found["limit"],
        )
    )
    for doubt in found["doubts"]:
        yield tr("    This does not settle it: {doubt}.", doubt=doubt)
    if not found["rbw_checked"]:
        yield tr("    This limit states no bandwidth, so check that the RBW is the method's.")
    if found["partial"]:
        yield tr("    The limit also covers frequencies that were not judged here.")
