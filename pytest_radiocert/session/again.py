"""The command that carries on a run which was stopped."""

import os
import shlex
import subprocess
from collections.abc import Sequence
from pathlib import Path


def resume_command(arguments: Sequence[str], folder: Path) -> str:
    """The run's own arguments, with --resume in place of --record, quoted for this system's shell."""
    kept, rest = [], iter(arguments)
    for argument in rest:
        if argument in ("--record", "--resume"):
            next(rest, None)
        elif not argument.startswith(("--record=", "--resume=")):
            kept.append(argument)
    words = ["pytest", f"--resume={folder}", *kept]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
