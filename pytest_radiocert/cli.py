"""The `radiocert` command."""

import argparse
import importlib
import io
import pkgutil
import sys
from collections.abc import Sequence

from . import __version__, commands
from .commands._help import Parser, translated_argparse
from .errors import RadiocertError
from .messages import joined, tr
from .units import printable


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = Parser(prog="radiocert", description=tr("Tools around the pytest-radiocert suites."))
    parser.add_argument("--version", action="version", version=__version__, help=tr("show the version and exit"))
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    names = [module.name for module in pkgutil.iter_modules(commands.__path__) if not module.name.startswith("_")]
    # Only the command that is run is imported.
    for name in [name for name in names if [name] == arguments[:1]] or names:
        module = importlib.import_module(f"{commands.__name__}.{name}")
        description = joined((module.SUMMARY, getattr(module, "DETAILS", "")), " ")
        subparser = subparsers.add_parser(name, help=module.SUMMARY, description=description)
        module.add_arguments(subparser)
        subparser.set_defaults(run=module.run)
    if arguments[:1] in (["amend"], ["rule"]):
        # Their lists may follow the options, which a parser with subcommands does not allow for.
        return subparser.parse_intermixed_args(arguments[1:])
    return parser.parse_args(arguments)


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with translated_argparse():
        options = _parse(list(sys.argv[1:] if arguments is None else arguments))
    try:
        return int(options.run(options))
    except RadiocertError as error:
        print(printable(f"radiocert: {error}", sys.stderr.encoding), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
