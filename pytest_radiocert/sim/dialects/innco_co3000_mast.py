"""An antenna mast on an Innco CO3000."""

from ._innco import Co3000


class Co3000Mast(Co3000):
    role, device, unit = "mast", "MA1", "CM"


DIALECT = Co3000Mast
