"""An antenna mast on an ETS-Lindgren EMControl card."""

from ._ets import EmControl


class EmControlMast(EmControl):
    role, device = "mast", "1A"


DIALECT = EmControlMast
