"""Agilent PSA analysers (E444xA). Their commands are those of the X-series, with the differences here."""

from dataclasses import replace

from ...analysis.trace import EXTERNAL, Sweep
from ..base import Identity
from ..leftovers import Leftover
from ..scpi import number
from ..swept import SWITCHING_S
from .keysight_x import DETECTORS, KeysightX

#: The top frequency of each model, in GHz.
_TOP_GHZ = {"E4440A": 26.5, "E4443A": 6.7, "E4445A": 13.2, "E4446A": 44.0, "E4447A": 42.98, "E4448A": 50.0}


class KeysightPsa(KeysightX):
    models = r"E444\dA"
    unconfirmed = (
        ":TRIG:DEL and its :STAT",
        ":SWE:EGAT and all under it",
        ":CALC:MARK1:MAX",
        ":ROSC:SOUR",
        "the overload bits of :STAT:QUES:INT",
    )
    family = replace(
        KeysightX.family,
        fewest_points=101,
        most_points=8192,
        longest_sweep_s=2000,
        gates=(EXTERNAL,),
        iq_capture=False,
        # The bits are read, but nothing confirms them, so the levels of the trace are watched as well.
        overload_flag=False,
    )
    # Its maximum hold has no count.
    combines_sweeps = False
    timing_queries = KeysightX.timing_queries._replace(video_delay=":TRIG:DEL?", external_delay=":TRIG:DEL?")

    def frequency_range_hz(self, identity: Identity) -> tuple[float, float] | None:
        top_ghz = _TOP_GHZ.get(identity.model.upper())
        return (3.0, top_ghz * 1e9) if top_ghz else None

    def preset(self) -> None:
        commands = "*CLS", ":INST:SEL SA", "*RST", ":CONF:SAN", ":INIT:CONT OFF"
        self.send(*commands, timeout_s=self.link.timeout_s + SWITCHING_S)
        if self.options.external_reference:
            self.borrow(":ROSC:SOUR", "EXT")

    def leftovers(self) -> tuple[Leftover, ...]:
        tables = (Leftover(f"correction_{n}", f":CORR:CSET{n}?") for n in range(1, 5))
        return Leftover("external_gain", ":CORR:OFFS:MAGN?", "0 dB", "dB"), *tables

    def settings(self, sweep: Sweep) -> dict[str, str]:
        own = {"detector": f":DET {DETECTORS[sweep.detector]}", "mode": ":TRAC1:MODE WRIT", "count": ":AVER OFF"}
        if self.options.preamplifier:
            own["preamplifier"] = f":POW:GAIN {'ON' if sweep.preamplifier else 'OFF'}"
        if trigger := sweep.trigger:
            level = "" if trigger.level_dbm is None else f";:TRIG:VID:LEV {trigger.level_dbm:.2f} dBm"
            delay = f":TRIG:DEL {number(trigger.delay_s)};:TRIG:DEL:STAT ON"
            own["timing"] = f":SWE:EGAT OFF;:TRIG:SOUR {self.sources[trigger.source]}{level};{delay}"
        return super().settings(sweep) | own

    def words(self, sweep: Sweep) -> dict[str, str]:
        return {
            ":DET?": DETECTORS[sweep.detector],
            ":TRAC1:MODE?": "WRIT",
            ":AVER?": "0",
            ":AVER:TYPE?": "RMS",
            ":UNIT:POW?": "DBM",
            **({":POW:GAIN?": "1" if sweep.preamplifier else "0"} if self.options.preamplifier else {}),
        }


DRIVER = KeysightPsa
