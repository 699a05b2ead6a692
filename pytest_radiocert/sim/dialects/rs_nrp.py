"""A Rohde & Schwarz NRP sensor. FETCh? gives the last reading, however old it is."""

from collections.abc import Mapping
from typing import ClassVar

from ..instrument import Setting, choice, command, flag, lasting, numeric, quoted
from ..power_meter import SimulatedMeter


class RsNrp(SimulatedMeter):
    identity = ("ROHDE&SCHWARZ", "NRP18S", "02.40")
    error_format = '{:d},"{}"'
    settings: ClassVar[Mapping[str, Setting]] = {
        "[SENSe:]FREQuency": numeric("frequency", 50e6, 10e6, 18e9),
        "INITiate:CONTinuous": flag("continuous", False),
        "[SENSe:]FUNCtion": quoted("function"),
        "[SENSe:]AVERage:COUNt:AUTO": flag("auto", True),
        "[SENSe:]AVERage:COUNt": numeric("count", 4, 1, 65536),
        "[SENSe:]AVERage[:STATe]": flag("averaging", True),
        "[SENSe:]AVERage:TCONtrol": choice("filter", "REPeat", "MOVing"),
        "[SENSe:]CORRection:SPDevice:STATe": lasting(flag("s_parameters", False)),
    }
    last_w = 9.91e37

    @command("CALibration:ZERO:AUTO")
    def zero(self, argument: str) -> None:
        self.take_zero()

    @command("INITiate[:IMMediate]")
    def initiate(self, argument: str) -> None:
        self.last_w = self.reading_w()

    @command("FETCh?")
    def fetch(self, argument: str) -> str:
        return f"{self.last_w:.8E},0"


DIALECT = RsNrp
