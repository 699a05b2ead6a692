"""The course of setting a SCPI generator or supply. A driver supplies the words."""

from abc import abstractmethod
from typing import ClassVar

from ..messages import tr
from .roles import Generator, Supply
from .scpi import ScpiInstrument, number


class _Source(ScpiInstrument):
    #: The header that switches the output with ON and OFF, and reports it with a question mark.
    output: ClassVar[str] = ":OUTP"

    def off(self) -> None:
        self.switch_off(f"{self.output} OFF", f"{self.output}?")


class ScpiGenerator(_Source, Generator):
    frequency_query: ClassVar[str] = ":FREQ?"
    level_query: ClassVar[str] = ":POW?"
    #: Whether a waveform has been asked for. Until then it gets no ARB command, which an analogue unit would reject.
    arb_used = False

    @abstractmethod
    def settings(self, hz: float, level_dbm: float, file: str | None) -> dict[str, str]:
        """The commands for a signal, in order, each under the name of the setting. `file` is the waveform's."""

    def emit(self, hz: float, level_dbm: float, waveform: str | None = None) -> None:
        if waveform is not None and waveform not in self.options.waveforms:
            raise self.fault(tr('has no "{waveform}" among its `waveforms` in the bench file', waveform=waveform))
        self.arb_used |= waveform is not None
        # The output goes on in a message of its own, and only if every setting was taken.
        self.apply(self.settings(hz, round(level_dbm, 2), self.options.waveforms[waveform] if waveform else None))
        self.apply({"output": f"{self.output} ON"})
        _, frequency, level, on = self.ask("*OPC?", self.frequency_query, self.level_query, f"{self.output}?")
        self.expect(tr("frequency"), hz, frequency, 0.02)
        self.expect(tr("level"), level_dbm, level, 0.02)
        self.expect(tr("output"), 1, on, 0)


class ScpiSupply(_Source, Supply):
    voltage_query: ClassVar[str] = ":MEAS:VOLT?"

    def settings(self, volts: float, current_limit_a: float | None, hz: float | None) -> dict[str, str]:
        """The commands for an output, in order, each under the name of the setting."""
        current = {"current": f":CURR {number(current_limit_a)}"} if current_limit_a else {}
        return {**current, "voltage": f":VOLT {number(volts)}"}

    def prepare(self) -> None:
        # No *RST: it would raise the current limit that the user set on the panel.
        self.forget()
        self.send("*CLS")

    def on(self, volts: float, current_limit_a: float | None = None, hz: float | None = None) -> None:
        self.apply(self.settings(volts, current_limit_a, hz))
        self.apply({"output": f"{self.output} ON"})

    def read_v(self) -> float:
        return self.value(*self.ask(self.voltage_query))
