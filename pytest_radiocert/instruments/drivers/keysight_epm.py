"""Keysight EPM and P-series power meters, and U2000 USB sensors."""

import re

from ...messages import tr
from ..leftovers import Leftover
from ..meters import READ_S, ScpiPowerMeter
from ..scpi import number


class KeysightEpm(ScpiPowerMeter):
    models = r"(N191[1-4]A|E441[6-9][AB]|U20\d\d\w*)"

    def leftovers(self) -> tuple[Leftover, ...]:
        sensor = Leftover("sensor", ":SERV:SENS:TYPE?", None)
        # An 8480-series sensor holds no calibration factors. Without its table, the meter takes 100 %.
        needs_table = re.fullmatch(r"[abdh]|848\d[abdh]", self.read_leftover(sensor))
        table = (Leftover("sensor_table", ":SENS:CORR:CSET1:STAT?", "on"),) if needs_table else ()
        return sensor, *table, Leftover("offset_table", ":SENS:CORR:CSET2:STAT?", optional=True)

    def read_w(self, hz: float) -> float:
        self.apply(
            {
                "fixed": ":INIT:CONT OFF;:TRIG:SOUR IMM;:UNIT:POW W",
                # An offset or a duty cycle left on the meter would be applied without a word.
                "corrections": ":SENS:CORR:GAIN2:STAT OFF;:SENS:CORR:DCYC:STAT OFF",
                "frequency": f":SENS:FREQ {number(hz)}",
            }
        )
        reading, unit, error = self.ask(":READ?", ":UNIT:POW?", self.error_query, timeout_s=READ_S)
        self.check_errors(error, (":READ?",))
        if unit != "W":
            raise self.fault(tr("reads in {unit}, where W was set", unit=unit))
        return self.value(reading)


DRIVER = KeysightEpm
