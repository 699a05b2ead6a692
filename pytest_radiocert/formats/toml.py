"""TOML files as tables."""

import tomllib
from pathlib import Path
from typing import Any

from ..errors import InputError
from .text import MEGABYTE, read_text


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path, MEGABYTE))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None
