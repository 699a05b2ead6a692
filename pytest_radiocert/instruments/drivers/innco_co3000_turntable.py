"""A turntable on an Innco CO3000."""

from ...config.model import Model
from ..positioners import MotorizedTurntable
from ._innco import Co3000, DeviceName


class TurntableOptions(Model):
    device: DeviceName = "DT1"


class Co3000Turntable(Co3000, MotorizedTurntable):
    Options = TurntableOptions
    unit = "DG"


DRIVER = Co3000Turntable
