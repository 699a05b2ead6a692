"""Any switch that takes SCPI's ROUTe commands, such as the Keysight 34980A."""

from ...messages import tr
from ..roles import Switch
from ..scpi import ScpiInstrument


class ScpiSwitch(ScpiInstrument, Switch):
    def prepare(self) -> None:
        self.send("*CLS")

    def route(self, close: str | None, release: list[str]) -> None:
        self.send(*(f":ROUT:OPEN {channels}" for channels in release), *([f":ROUT:CLOS {close}"] if close else []))
        if close:
            _, states = self.ask("*OPC?", f":ROUT:CLOS? {close}")
            if any(self.value(state) != 1 for state in states.split(",")):
                raise self.fault(tr("did not close {close}", close=close))


DRIVER = ScpiSwitch
