"""Rohde & Schwarz NRP power sensors."""

from ..leftovers import Leftover
from ..meters import READ_S, ScpiPowerMeter
from ..scpi import number


class RsNrp(ScpiPowerMeter):
    models = r"NRP.*"
    unconfirmed = ("*OPC? to wait for a zero or a reading; the vendor's NRP-Z example polls STAT:OPER:COND?",)

    def leftovers(self) -> tuple[Leftover, ...]:
        return (Leftover("s_parameter_correction", ":SENS:CORR:SPD:STAT?", optional=True),)

    def read_w(self, hz: float) -> float:
        self.apply(
            {
                "fixed": ':INIT:CONT OFF;:SENS:FUNC "POW:AVG"',
                # REP fills the averaging filter afresh, so that no reading holds a part of the one before.
                "averaging": ":SENS:AVER:COUN:AUTO OFF;:SENS:AVER:COUN 16;:SENS:AVER:STAT ON;:SENS:AVER:TCON REP",
                "frequency": f":SENS:FREQ {number(hz)}",
            }
        )
        self.link.query(":INIT:IMM;*OPC?", timeout_s=READ_S)
        reading, error = self.ask(":FETCH?", self.error_query)
        self.check_errors(error, (":INIT:IMM",))
        return self.value(reading.partition(",")[0])


DRIVER = RsNrp
