"""A Keysight EPM power meter."""

from collections.abc import Mapping
from typing import ClassVar

from ...units import dbm
from ..instrument import ScpiError, Setting, choice, command, flag, lasting, numeric
from ..power_meter import SimulatedMeter


class KeysightEpm(SimulatedMeter):
    identity = ("Keysight Technologies", "N1913A", "A2.01.16")
    settings: ClassVar[Mapping[str, Setting]] = {
        "[SENSe[1]:]FREQuency[:CW]": numeric("frequency", 50e6, 1e3, 1e12),
        "UNIT[1]:POWer": choice("unit", "DBM", "W"),
        "INITiate[1]:CONTinuous": flag("continuous", False),
        "TRIGger[1]:SOURce": choice("trigger", "IMMediate", "BUS"),
        "[SENSe[1]:]CORRection:GAIN2:STATe": flag("offset", False),
        "[SENSe[1]:]CORRection:DCYCle:STATe": flag("duty_cycle", False),
        "[SENSe[1]:]CORRection:CSET1:STATe": lasting(flag("sensor_table", False)),
        "[SENSe[1]:]CORRection:CSET2:STATe": lasting(flag("offset_table", False)),
    }
    sensor = "E9301A"

    @command("SERVice:SENSor[1]:TYPE?")
    def sensor_type(self, argument: str) -> str:
        return self.sensor

    @command("CALibration[1]:ZERO:AUTO")
    def zero(self, argument: str) -> None:
        self.take_zero()

    @command("READ[1]?")
    def read(self, argument: str) -> float:
        if self.state["continuous"]:
            raise ScpiError(-213, "Init ignored")
        if self.state["trigger"] == "BUS":
            raise ScpiError(-214, "Trigger deadlock")
        power_w = self.reading_w()
        return power_w if self.state["unit"] == "W" else dbm(power_w) if power_w > 0 else 9.91e37


DIALECT = KeysightEpm
