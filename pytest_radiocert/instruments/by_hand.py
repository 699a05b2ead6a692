"""What the drivers of instruments that a person works have in common."""

from ..config.model import Model
from ..config.quantities import Text
from .base import Identity, Instrument


class Nameplate(Model):
    """The record cannot ask such an instrument what it is."""

    maker: Text = ""
    model: Text = ""
    serial: Text = ""


class ByHand(Instrument):
    manual = True
    Options = Nameplate

    def identify(self) -> Identity:
        return Identity(self.options.maker, self.options.model, self.options.serial)
