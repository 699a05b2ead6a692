"""A turntable on an Innco CO3000."""

from ._innco import Co3000


class Co3000Turntable(Co3000):
    role, device, unit = "turntable", "DT1", "DG"


DIALECT = Co3000Turntable
