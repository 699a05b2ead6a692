"""Keysight PNA network analysers, and the ENA models that share their commands."""

import numpy as np

from ...analysis.arrays import Complex
from ...errors import OverloadError
from ...messages import tr
from ..network_analyzer import NetworkAnalyzer, Stimulus
from ..scpi import ScpiInstrument, number

#: 80 dB of gain. The vendor's "no result" is far above it.
_MOST_MAGNITUDE = 1e4
#: Bits of the hardware integrity register. It has none for an overload.
_SOURCE_FAULTS = {2: tr("has lost phase lock"), 4: tr("cannot level its source")}


class KeysightPna(ScpiInstrument, NetworkAnalyzer):
    models = r"N52\d\d[A-C]|E5080[AB]|P50\d\d[AB]"
    unconfirmed = ("SYST:PRES", "SENS1:CORR:STAT")

    def __init__(self, *args: object) -> None:
        super().__init__(*args)
        self._sweep_s = 0.0

    def prepare(self) -> None:
        self.forget()
        # A preset switches the source on.
        self.send("*CLS", ":SYST:PRES", ":OUTP OFF", ":SENS1:SWE:MODE HOLD")

    def set_up(self, stimulus: Stimulus) -> None:
        settings = {
            "format": ":FORM REAL,64;:FORM:BORD SWAP",
            "parameter": f':CALC1:PAR:MNUM 1;:CALC1:PAR:MOD:EXT "{stimulus.parameter}"',
            "sweep": f":SENS1:SWE:TYPE {'LOG' if stimulus.log else 'LIN'};:SENS1:SWE:POIN {stimulus.points};"
            f":SENS1:FREQ:STAR {number(stimulus.start_hz)};:SENS1:FREQ:STOP {number(stimulus.stop_hz)}",
            "bandwidth": f":SENS1:BWID {number(stimulus.bandwidth_hz)}",
            "level": f":SOUR1:POW {number(stimulus.level_dbm)}",
        }
        if not self.apply(settings):
            return
        start, stop, points, level, time, traces = self.ask(
            ":SENS1:FREQ:STAR?",
            ":SENS1:FREQ:STOP?",
            ":SENS1:SWE:POIN?",
            ":SOUR1:POW?",
            ":SENS1:SWE:TIME?",
            ":CALC1:PAR:CAT:EXT?",
        )
        self.expect(tr("start frequency"), stimulus.start_hz, start, 1)
        self.expect(tr("stop frequency"), stimulus.stop_hz, stop, 1)
        self.expect(tr("points"), stimulus.points, points, 0)
        self.expect(tr("level"), stimulus.level_dbm, level, 0.02)
        if traces.strip('"').split(",")[1:2] != [stimulus.parameter]:
            raise self.fault(
                tr(
                    "was set to measure {parameter}, but reads back {traces}",
                    parameter=stimulus.parameter,
                    traces=traces[:60],
                )
            )
        self._sweep_s = self.value(time)

    def drop_correction(self) -> None:
        self.send(":SENS1:CORR:STAT OFF")

    def corrected(self) -> bool:
        # Whoever calibrated it has been at its front panel.
        self.forget()
        return self.value(*self.ask(":SENS1:CORR:STAT?")) == 1

    def sweep(self, stimulus: Stimulus) -> Complex:
        self.set_up(stimulus)
        self.apply({"output": ":OUTP ON"})
        # *CLS forgets what the source did while it was off. A two-port calibration sweeps in both directions.
        self.ask("*CLS;:SENS1:SWE:MODE SING;*OPC?", timeout_s=4 * self._sweep_s + self.link.timeout_s)
        self._check_source()
        self.send("*WAI")
        reply = self.link.query_block(":CALC1:DATA? SDATA")
        if not isinstance(reply, bytes) or len(reply) != 16 * stimulus.points:
            raise self.fault(tr("did not send the {points} points of its sweep", points=stimulus.points))
        values = np.frombuffer(reply, "<c16").astype(np.complex128)
        if not ((np.abs(values) > 0) & (np.abs(values) < _MOST_MAGNITUDE)).all():
            raise self.fault(tr("has no result at some points of its sweep"))
        # A compressed port reads low, which flattens a ripple and hides a loss.
        input_dbm = stimulus.level_dbm + 20 * np.log10(np.abs(values).max())
        if input_dbm > self.options.max_input:
            raise OverloadError(
                tr(
                    "{name} gets {input_dbm:.1f} dBm, over its max_input of {max_input:g} dBm; lower the level or add "
                    "an attenuator",
                    name=self.name,
                    input_dbm=input_dbm,
                    max_input=self.options.max_input,
                )
            )
        return values

    def _check_source(self) -> None:
        during, now = (int(self.value(bits)) for bits in self.ask(":STAT:QUES:INT:HARD?", ":STAT:QUES:INT:HARD:COND?"))
        for bit, problem in _SOURCE_FAULTS.items():
            if (during | now) & bit:
                raise self.fault(problem)

    def off(self) -> None:
        self.switch_off(":OUTP OFF", ":OUTP?")


DRIVER = KeysightPna
