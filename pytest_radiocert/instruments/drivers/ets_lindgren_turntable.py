"""A turntable on an ETS-Lindgren EMControl card."""

from ...config.model import Model
from ..positioners import MotorizedTurntable
from ._ets import EmControl, Prefix


class TurntableOptions(Model):
    device: Prefix = "1B"


class EmControlTurntable(EmControl, MotorizedTurntable):
    Options = TurntableOptions


DRIVER = EmControlTurntable
