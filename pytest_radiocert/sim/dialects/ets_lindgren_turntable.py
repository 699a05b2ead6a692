"""A turntable on an ETS-Lindgren EMControl card."""

from ._ets import EmControl


class EmControlTurntable(EmControl):
    role, device = "turntable", "1B"


DIALECT = EmControlTurntable
