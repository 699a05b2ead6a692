"""The result of `radiocert analyze` for one file, in words."""

from collections.abc import Iterator
from typing import Any

from ..formats.saved import SavedTrace
from ..units import show
from .burst_figures import bursts_in_words


def _hz(value: float) -> str:
    return show(value, "Hz", 9)


def in_words(result: dict[str, Any], trace: SavedTrace) -> Iterator[str]:
    unit = f" {result['level_unit']}" if result["level_unit"] else ""
    yield f"{result['file']}: {result['format']}, {trace.name}"
    if trace.zero_span:
        reach = "in zero span" + (f" at {_hz(result['start_hz'])}" if result["start_hz"] is not None else "")
        reach += f" over {show(trace.time_s, 's')}" if trace.time_s else ""
    else:
        reach = f"from {_hz(result['start_hz'])} to {_hz(result['stop_hz'])}"
    rbws = " and ".join(show(hz, "Hz") for hz in dict.fromkeys([trace.rbw_hz, *(r[2] for r in trace.ranges)]) if hz)
    settings = [f"RBW {rbws or 'not given'}", f"detector {trace.detector or 'not given'}"]
    settings += [f"unit {result['unit'] or 'not given'}", *([trace.mode] if trace.mode not in (None, "clear") else [])]
    yield f"  {result['points']} points {reach}; {', '.join(map(str, settings))}"
    if len(result["traces"]) > 1:
        yield "  Traces in use (--trace): " + ", ".join(f"{n} = {name}" for n, name in enumerate(result["traces"], 1))
    if result["corrections"]:
        yield f"  Corrected by {', '.join(result['corrections'])}"
    yield from _bursts(result, trace, unit) if trace.zero_span else _spectrum(result, unit)
    for note in result["notes"]:
        yield f"  Note: {note}"
    if result["judgement"]:
        yield from _judgement(result["judgement"])


def _spectrum(result: dict[str, Any], unit: str) -> Iterator[str]:
    for number, peak in enumerate(result["peaks"], 1):
        yield f"  Peak {number:<3}{_hz(peak['hz']):>16}  {peak['level']:8.2f}{unit}"
    lower_hz, upper_hz = result["occupied_band_hz"]
    yield f"  Occupied bandwidth (99 %): {show(upper_hz - lower_hz, 'Hz', 6)}, {_hz(lower_hz)} to {_hz(upper_hz)}"
    if channel := result["channel"]:
        band = f"{show(channel['width_hz'], 'Hz', 6)} around {_hz(channel['center_hz'])}"
        yield f"  Channel power: {channel['power']:.2f}{unit} in {band}"


def _bursts(result: dict[str, Any], trace: SavedTrace, unit: str) -> Iterator[str]:
    yield f"  Highest {trace.levels.max():.2f}{unit}, mean {result['mean_level']:.2f}{unit}"
    if (bursts := result["bursts"]) is None:
        yield "  The file does not give its sweep time; give it with --sweep-time to see the bursts."
        return
    yield f"  Bursts over {result['threshold']:.2f}{unit}: {len(bursts)}"
    yield from bursts_in_words(result)
    if result["burst_level"] is not None:
        yield f"  Mean within the bursts: {result['burst_level']:.2f}{unit}"


def _judgement(found: dict[str, Any]) -> Iterator[str]:
    source = found["clause"] if found["limit_status"] == "law" else f"{found['clause']}; {found['limit_status']}"
    yield f"  Against {found['name']} ({source}), from {_hz(found['start_hz'])} to {_hz(found['stop_hz'])}:"
    if found["carrier_hz"] is not None:
        reference = "" if found["reference"] is None else f", reference power {found['reference']:.2f} dBm"
        yield f"    carrier {_hz(found['carrier_hz'])}{reference}"
    side = "over" if found["margin_db"] < 0 else "under"
    yield (
        f"    {found['verdict'].upper()}: {found['level']:.2f} {found['unit']} at {_hz(found['at_hz'])} is "
        f"{abs(found['margin_db']):.3f} dB {side} the limit of {found['limit']:.2f} {found['unit']}"
    )
    for doubt in found["doubts"]:
        yield f"    This does not settle it: {doubt}."
    if not found["rbw_checked"]:
        yield "    This limit states no bandwidth, so check that the RBW is the method's."
    if found["partial"]:
        yield "    The limit also covers frequencies that were not judged here."
