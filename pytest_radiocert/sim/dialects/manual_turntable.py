"""A turntable that the simulated operator works, by the site's topics."""

from ..by_hand import WorkedByHand

DIALECT = WorkedByHand
