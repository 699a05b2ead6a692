"""`radiocert analyze`."""

import argparse
import json
import re
import sys
from pathlib import Path
from typing import Any, get_args

import numpy as np

from ..analysis.correction import Table
from ..analysis.recorded_signal import signal_in
from ..errors import InputError, RadiocertError
from ..formats.corrections import negative_loss, read_table
from ..formats.exports import Stated
from ..formats.recordings import is_recording, open_recording
from ..formats.saved import LEVEL_UNITS, SavedDetector, level_unit
from ..formats.touchstone import is_touchstone
from ..messages import joined, text_of, tr
from ..offline.limit_lines import describe_lines, find_line
from ..offline.question import Question
from ..offline.recording_figures import recording_figures, recording_in_words
from ..offline.saved_trace import analysed
from ..offline.trace_words import in_words
from ..units import parse_quantity, plain, printable
from ._common import extensions, say
from ._options import quantity

SUMMARY = tr("Analyse saved traces and I/Q recordings, and hold a trace against a limit.")
DETAILS = tr("The exit status is 1 if a trace fails, 2 if a file cannot be used, and 3 if a judgement is inconclusive.")

_STATUS = {"pass": 0, "fail": 1, "inconclusive": 3}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    hertz = quantity("Hz", positive=True)
    parser.add_argument("files", type=Path, nargs="*", metavar="FILE")
    add = parser.add_argument
    add("--trace", metavar="N|NAME", help=tr("which of the traces in use (default: the limit's, or the first)"))
    add("--peaks", type=int, default=5, metavar="N", help=tr("how many peaks to list (default: 5)"))
    add(
        "--channel",
        type=hertz,
        metavar="WIDTH",
        help=tr("the width for the channel power (default: the occupied band)"),
    )
    add("--carrier", type=hertz, metavar="FREQUENCY", help=tr("the centre of the channel, or of a mask"))
    add(
        "--threshold", type=float, metavar="LEVEL", help=tr("of a burst, in the trace's unit (default: from the noise)")
    )
    add(
        "--gap",
        type=quantity("s"),
        default=0.0,
        metavar="TIME",
        help=tr('join bursts closer than this, such as "100 ms"'),
    )
    add(
        "--plot",
        type=Path,
        nargs="?",
        const=Path(),
        metavar="SVG|FOLDER",
        help=tr("draw it (default: to FILE.svg here)"),
    )
    add("--json", action="store_true", help=tr("print JSON alone: an object for one file, a list for several"))
    add = parser.add_argument_group(tr("what the file does not say")).add_argument
    add("--unit", type=_unit, help=tr("of the levels, such as dBm or dBuV"))
    add("--rbw", type=hertz, help=tr('such as "100 kHz"'))
    add("--detector", choices=get_args(SavedDetector))
    add("--frequency-unit", metavar="UNIT", help=tr("such as MHz"))
    add("--sweep-time", type=quantity("s", positive=True), metavar="TIME", help=tr("in zero span"))
    add("--sheet", metavar="NAME", help=tr("the sheet, where a workbook has several"))
    add("--sample-rate", type=_rate, metavar="RATE", help=tr('of a recording, such as "250 kHz" or "2.048 MS/s"'))
    add("--center", type=hertz, metavar="FREQUENCY", help=tr("to which a recording was tuned"))
    add("--swap-iq", action="store_true", help=tr("for a recording that has Q before I"))
    add = parser.add_argument_group("judging").add_argument
    add("--limit", metavar="NAME|LEVEL", help=tr('a name from --list, or a flat limit such as "66.5 dBuV"'))
    add("--list", action="store_true", help=tr("show the limit lines and masks of every suite"))
    add(
        "--correction",
        action="append",
        default=[],
        metavar="FILE[:COLUMN]|DB",
        help=tr("a loss, gain or factor; repeat it"),
    )
    add(
        "--exclude",
        type=quantity("Hz"),
        nargs=2,
        action="append",
        default=[],
        metavar=("FROM", "TO"),
        help=tr("leave unjudged"),
    )
    add("--reference", type=quantity("dBm"), metavar="POWER", help=tr("for a relative mask (default: from the trace)"))


def _unit(text: str) -> str:
    if (unit := level_unit(text)) is None:
        raise argparse.ArgumentTypeError(
            tr('found "{text}", expected one of: {level_units}', text=text, level_units=", ".join(LEVEL_UNITS))
        )
    return unit


def _rate(text: str) -> float:
    """A rate is written in several ways: 250 kHz, 250 kS/s, 250ksps, 250k and 250000."""
    return quantity("Hz", positive=True)(re.sub(r"(?i)(sa?/s|sps|hz)?$", "", plain(text), count=1) + "Hz")


def run(options: argparse.Namespace) -> int:
    if options.list:
        return _list(options.json)
    if not options.files:
        raise InputError(tr("analyze: give a file, or --list"))
    if options.peaks < 0 or options.gap < 0 or not np.isfinite(options.threshold or 0):
        raise InputError(tr("analyze: expected --peaks and --gap of 0 or more, and a finite --threshold"))
    plots = _plot_files(options.files, options.plot)
    asked, results, statuses = _question(options), [], set()
    for path, plot in zip(options.files, plots, strict=True):
        try:
            if is_recording(path):
                result = _recording(path, options, plot)
                words = recording_in_words(result)
            else:
                result, trace = analysed(path, asked, plot)
                words = in_words(result, trace)
        except RadiocertError as error:
            message = text_of(error) if text_of(error).startswith(str(path)) else joined((path, error), ": ")
            print(printable(f"radiocert: {message}", sys.stderr.encoding), file=sys.stderr)
            results.append({"file": str(path), "error": message})
            statuses.add(2)
            continue
        results.append(result)
        statuses.add(_STATUS[result["verdict"] or "pass"])
        if not options.json:
            say("\n".join(map(str, words)))
    if options.json and (len(results) > 1 or 2 not in statuses):
        print(json.dumps(results if len(results) > 1 else results[0], indent=2, allow_nan=False))
    return next(status for status in (2, 1, 3, 0) if status in statuses)


def _question(options: argparse.Namespace) -> Question:
    return Question(
        stated=Stated(
            options.unit, options.rbw, options.detector, options.sweep_time, options.frequency_unit, options.sheet
        ),
        line=find_line(options.limit, extensions) if options.limit else None,
        line_name=options.limit,
        trace=options.trace,
        corrections=[_correction(text) for text in options.correction],
        peaks=options.peaks,
        channel_hz=options.channel,
        carrier_hz=options.carrier,
        threshold=options.threshold,
        gap_s=options.gap,
        excluded_hz=options.exclude,
        reference_dbm=options.reference,
    )


def _list(as_json: bool) -> int:
    lines = list(describe_lines(extensions()))
    if as_json:
        print(json.dumps(lines, indent=2))
        return 0
    widths = {key: max(len(line[key]) for line in lines) for key in lines[0]}
    for line in lines:
        say("  ".join(text.ljust(widths[key]) for key, text in line.items()).rstrip())
    return 0


def _correction(text: str) -> Table | float:
    name, colon, column = text.rpartition(":")
    named = bool(colon) and Path(name).is_file()
    if not named and not Path(text).exists():
        try:
            return parse_quantity(text, "dB")
        except ValueError:
            pass
    path = Path(name if named else text)
    table = read_table(path, column=column if named else None)
    if table.kind == "other" or table.unit == "dBi":
        raise InputError(
            tr(
                '--correction: "{column}" of {text} is no loss, amplifier gain or transducer factor',
                column=table.column,
                text=text,
            )
        )
    # The sign of a Touchstone file cannot be mistaken, so there a negative loss is an amplifier's gain.
    as_loss = table.kind in ("", "loss") and table.unit == "dB" and not is_touchstone(path)
    if as_loss and (problem := negative_loss(table)):
        raise InputError(
            tr('--correction: {text}: {problem}, in a column headed "Gain [dB]"', text=text, problem=problem)
        )
    return table


def _plot_files(files: list[Path], plot: Path | None) -> list[Path | None]:
    if plot is None:
        return [None] * len(files)
    plots = [plot / f"{file.stem}.svg" if plot.is_dir() else plot for file in files]
    if not plot.is_dir() and plot.suffix.lower() != ".svg":
        raise InputError(tr("--plot: found {plot}, expected a name that ends in .svg, or a folder", plot=plot))
    if len(set(plots)) < len(plots):
        raise InputError(
            tr("--plot: several files would be drawn to one name; give a folder, and files of distinct names")
        )
    return list(plots)


def _recording(path: Path, options: argparse.Namespace, plot: Path | None) -> dict[str, Any]:
    if options.limit or options.correction or options.threshold is not None:
        raise InputError(
            tr("a recording has no calibrated level, so --limit, --correction and --threshold do not apply")
        )
    with open_recording(path, options.sample_rate, options.center, options.swap_iq) as recording:
        signal = signal_in(recording, options.gap)
    result = {"file": str(path), **recording_figures(signal)}
    if plot:
        from ..offline.recording_plot import save_plot

        save_plot(signal, path.name, plot)
        result["plot"] = str(plot)
    return result
