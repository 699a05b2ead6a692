"""The limit lines that `radiocert analyze --limit` knows."""

from collections.abc import Callable, Iterator

from ..errors import InputError, expected_one_of
from ..formats.saved import level_unit
from ..job.extensions import Extensions
from ..limits import LimitLine, Segment
from ..messages import tr
from ..units import parse_quantity, plain, show

#: The key of a line that is given as one level.
FLAT = "flat"


def find_line(name: str, extensions: Callable[[], Extensions]) -> LimitLine:
    """`<suite>.<name>`, or a level such as "66.5 dBµV" for a flat line."""
    text = plain(name)
    if text.lstrip("+-. ")[:1].isdigit():
        return _flat(text)
    known = extensions()
    suite, names = text.partition(".")[0].lower(), known.suite_names()
    if suite not in names:
        raise InputError(
            tr(
                '--limit: found "{name}", expected <suite>.<name>; for the suite, {choices}',
                name=name,
                choices=expected_one_of(suite, names),
            )
        )
    lines = {f"{suite}.{key}": line for key, line in known.suite(suite).named_lines().items()}
    line = next((line for key, line in lines.items() if key.lower() == text.lower()), None)
    if line is None:
        choices = expected_one_of(text, lines) if lines else tr("but the suite {suite} has no limit lines", suite=suite)
        raise InputError(tr('--limit: found "{name}", {choices}', name=name, choices=choices))
    if not line.segments:
        raise InputError(
            tr(
                "--limit: the levels of {name} are not known ({clause}); give your own, as a level",
                name=name,
                clause=line.clause,
            )
        )
    return line


def _flat(text: str) -> LimitLine:
    unit = level_unit(text.lstrip("+-0123456789. ")) or ""
    unit = unit if unit.startswith("dB") else "dBm"
    try:
        level = parse_quantity(text, unit)
    except ValueError as error:
        raise InputError(tr('--limit: found "{text}", {error}', text=text, error=error)) from None
    return LimitLine(key=FLAT, unit=unit, clause="--limit", status="declared", segments=(Segment(0, 1e13, level),))


def describe_lines(known: Extensions) -> Iterator[dict[str, str]]:
    for suite in known.suite_names():
        for name, line in known.suite(suite).named_lines().items():
            if line.segments:
                start_hz = min(segment.start_hz for segment in line.segments)
                stop_hz = max(segment.stop_hz for segment in line.segments)
                reach = (
                    tr("{start} to {stop}", start=show(start_hz, "Hz"), stop=show(stop_hz, "Hz"))
                    if stop_hz < 1e12
                    else tr("{start} and up", start=show(start_hz, "Hz"))
                )
                yield {
                    "name": f"{suite}.{name}",
                    "covers": tr("{reach} from the carrier", reach=reach) if line.is_mask else reach,
                    "unit": line.unit,
                    "detector": line.detector,
                    "status": line.status,
                    "clause": line.clause,
                }
