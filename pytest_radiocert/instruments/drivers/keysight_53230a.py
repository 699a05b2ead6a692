"""Keysight 53220A and 53230A frequency counters."""

from typing import Annotated, Literal

from ...config.model import Model
from ...config.quantities import quantity
from ...messages import tr
from ..roles import Counter
from ..scpi import ScpiInstrument, number

_INPUT_1_TOP_HZ = 350e6
_NO_REFERENCE = 1 << 10


class CounterOptions(Model):
    #: By default input 1 up to 350 MHz, and the optional input 3 above.
    input: Literal[1, 2, 3] | None = None
    gate: Annotated[float, quantity("s", 1e-4, 100)] = 1.0
    external_reference: bool = False


class Keysight53230a(ScpiInstrument, Counter):
    Options = CounterOptions
    options: CounterOptions
    models = r"532[23]0A"
    unconfirmed = ("INP1:IMP 50", "input (@3) above 350 MHz")

    def prepare(self) -> None:
        self.forget()
        # The timeout outlasts *RST, and the manuals disagree on its factory value.
        self.send("*CLS", "*RST")
        self.borrow(":SYST:TIM", number(self.options.gate + 2))
        if self.options.external_reference:
            self.send(":ROSC:SOUR EXT", ":ROSC:EXT:CHEC ONCE")

    def count_hz(self, expected_hz: float) -> float:
        channel, gate_s = self.options.input or (1 if expected_hz <= _INPUT_1_TOP_HZ else 3), self.options.gate
        impedance = f";:INP{channel}:IMP 50" if channel < 3 else ""
        # CONF overwrites the gate time, so the two are one setting.
        configure = f":CONF:FREQ {number(expected_hz)},DEF,(@{channel});:FREQ:GATE:TIME {number(gate_s)}{impedance}"
        self.apply({"measurement": configure})
        timeout_s = gate_s + 2 + self.link.timeout_s
        reading, status, error = self.ask(":READ?", ":STAT:QUES:EVEN?", self.error_query, timeout_s=timeout_s)
        self.check_errors(error, (":READ?",))
        if int(self.value(status)) & _NO_REFERENCE:
            raise self.fault(tr("has no valid frequency reference"))
        return self.value(reading)


DRIVER = Keysight53230a
