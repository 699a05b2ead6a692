"""The `radiocert` command."""

import argparse
import importlib
import io
import pkgutil
import sys
from collections.abc import Sequence

from . import __version__, commands
from .errors import RadiocertError
from .messages import tr
from .units import printable


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    parser = argparse.ArgumentParser(prog="radiocert", description=str(tr("Tools around the pytest-radiocert suites.")))
    parser.add_argument("--version", action="version", version=__version__)
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    names = [module.name for module in pkgutil.iter_modules(commands.__path__) if not module.name.startswith("_")]
    # Only the command that is run is imported.
    for name in [name for name in names if [name] == arguments[:1]] or names:
        module = importlib.import_module(f"{commands.__name__}.{name}")
        summary = (module.__doc__ or "").splitlines()[0]
        subparser = subparsers.add_parser(name, help=summary, description=module.__doc__)
        module.add_arguments(subparser)
        subparser.set_defaults(run=module.run)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if arguments[:1] in (["amend"], ["rule"]):
        # Their lists may follow the options, which a parser with subcommands does not allow for.
        options = subparser.parse_intermixed_args(arguments[1:])
    else:
        options = parser.parse_args(arguments)
    try:
        return int(options.run(options))
    except RadiocertError as error:
        print(printable(f"radiocert: {error}", sys.stderr.encoding), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
