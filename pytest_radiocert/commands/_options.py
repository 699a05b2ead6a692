"""Options that hold quantities."""

import argparse
from collections.abc import Callable

from ..messages import tr
from ..units import parse_quantity


def quantity(unit: str, positive: bool = False) -> Callable[[str], float]:
    """An argparse type for a value with its unit."""

    def read(text: str) -> float:
        try:
            value = parse_quantity(text, unit)
        except ValueError as error:
            raise argparse.ArgumentTypeError(tr('found "{text}", {error}', text=text, error=error)) from None
        if positive and value <= 0:
            raise argparse.ArgumentTypeError(tr('found "{text}", expected a value above zero', text=text))
        return value

    return read
