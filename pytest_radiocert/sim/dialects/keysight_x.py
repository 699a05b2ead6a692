"""A Keysight X-series analyser, with its presets: log averaging, and a count of 100."""

import math
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from ...analysis.trace import Detector, Trigger
from ..analyzer import SimulatedAnalyzer, encoded
from ..instrument import Setting, choice, command, flag, lasting, numeric
from ..scene.world import Signal, ratio

DETECTORS: dict[str, Detector] = {"NORM": "peak", "POS": "peak", "SAMP": "sample", "AVER": "rms"}


class KeysightX(SimulatedAnalyzer):
    identity = ("Keysight Technologies", "N9020B", "A.25.05")
    #: The E24 series, and the 4, 5, 6 and 8 MHz above it.
    rbw_steps = (
        *(10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36),
        *(39, 40, 43, 47, 50, 51, 56, 60, 62, 68, 75, 80, 82, 91),
    )
    settings: ClassVar[Mapping[str, Setting]] = {
        **SimulatedAnalyzer.settings,
        "INSTrument[:SELect]": choice("application", "SA", "BASIC"),
        "[SENSe:]DETector:TRACe[1]": choice("detector", "NORMal", "POSitive", "SAMPle", "AVERage"),
        "TRACe[1]:TYPE": choice("trace", "WRITe", "MAXHold", "AVERage"),
        "[SENSe:]AVERage:TYPE": choice("average", "LOG", "RMS"),
        "[SENSe:]AVERage:COUNt": numeric("count", 100, 1, 10000),
        "[SENSe:]POWer[:RF]:ATTenuation": numeric("attenuation", 10, 0, 70),
        "[SENSe:]POWer[:RF]:ATTenuation:AUTO": flag("attenuation_auto", True),
        "[SENSe:]POWer[:RF]:GAIN[:STATe]": flag("preamplifier", False),
        "[SENSe:]POWer[:RF]:GAIN:BAND": choice("preamplifier_band", "LOW", "FULL"),
        "[SENSe:]SWEep:TYPE": choice("type", "FFT", "SWEep"),
        "TRIGger[:SEQuence]:SOURce": choice("trigger", "IMMediate", "VIDeo", "EXTernal1"),
        "TRIGger[:SEQuence]:VIDeo:LEVel": numeric("trigger_level", -25, -170, 30),
        "TRIGger[:SEQuence]:VIDeo:DELay": numeric("VID_delay", 1e-6, -10, 0.5),
        "TRIGger[:SEQuence]:VIDeo:DELay:STATe": flag("VID_delayed", False),
        "TRIGger[:SEQuence]:EXTernal1:DELay": numeric("EXT1_delay", 1e-6, -10, 0.5),
        "TRIGger[:SEQuence]:EXTernal1:DELay:STATe": flag("EXT1_delayed", False),
        "TRIGger[:SEQuence]:RFBurst:LEVel:ABSolute": numeric("gate_level", -20, -200, 100),
        "[SENSe:]SWEep:EGATe[:STATe]": flag("gate", False),
        "[SENSe:]SWEep:EGATe:SOURce": choice("gate_source", "EXTernal1", "RFBurst"),
        "[SENSe:]SWEep:EGATe:CONTrol": choice("gate_control", "EDGE"),
        "[SENSe:]SWEep:EGATe:DELay": numeric("gate_delay", 57.7e-6, 0, 100),
        "[SENSe:]SWEep:EGATe:LENGth": numeric("gate_length", 461.6e-6, 100e-9, 5),
        "[SENSe:]ROSCillator:SOURce:TYPE": lasting(choice("oscillator", "SENSe", "INTernal", "EXTernal")),
        "[SENSe:]CORRection:SA[:RF]:GAIN": lasting(numeric("external_gain", 0, -120, 120)),
        "[SENSe:]CORRection:CSET:ALL[:STATe]": lasting(flag("corrections", False)),
        "[SENSe:]CORRection:IMPedance[:INPut][:MAGNitude]": lasting(numeric("impedance", 50, 50, 75)),
        "[SENSe:]FEED": lasting(choice("input", "RF", "AREFerence", "AIQ", "EMIXer")),
        "[SENSe:]WAVeform:SRATe": numeric("rate", 125e3, 12.5, 31.25e6),
        "[SENSe:]WAVeform:SWEep:TIME": numeric("capture_time", 2e-3, 1e-6, 3200),
        "INPut:COUPling": lasting(choice("coupling", "DC", "AC")),
        "DISPlay[:WINDow[1]]:TRACe:Y[:SCALe]:RLEVel": numeric("reference", 0, -170, 30),
        "UNIT:POWer": choice("unit", "DBM"),
        "FORMat[:TRACe][:DATA]": choice("format", "ASCii", "REAL,32", "REAL,64"),
        "FORMat:BORDer": choice("order", "NORMal", "SWAPped"),
        "CALCulate:MARKer[1]:FCOunt[:STATe]": flag("counter", False),
    }

    def through_front_end(self, signals: list[Signal], start_s: float, end_s: float) -> list[Signal]:
        """An external gain is taken off every level."""
        passed = super().through_front_end(signals, start_s, end_s)
        gain_db = self.state["external_gain"]
        return [signal.scaled(ratio(-gain_db)) for signal in passed] if gain_db else passed

    def mode(self) -> tuple[Detector, int, bool, bool]:
        state = self.state
        count = 1 if state["trace"] == "WRIT" else int(state["count"])
        return DETECTORS[state["detector"]], count, state["trace"] == "MAXH", state["average"] == "LOG"

    def trigger(self) -> Trigger | None:
        state, source = self.state, self.state["trigger"]
        if source == "IMM":
            return None
        delay_s = state[f"{source}_delay"] * state[f"{source}_delayed"]
        return self.trigger_on(state["trigger_level"] if source == "VID" else None, delay_s)

    @command("CONFigure:SANalyzer")
    def configure(self, argument: str) -> None:
        self.require("SA")
        self.preset()

    @command("CONFigure:WAVeform")
    def configure_waveform(self, argument: str) -> None:
        self.require("BASIC")

    @command("[SENSe:]ROSCillator:SOURce?")
    def oscillator(self, argument: str) -> str:
        return "EXT" if self.state["oscillator"] != "INT" and self.has_reference else "INT"

    @command("INITiate[:IMMediate]")
    def initiate(self, argument: str) -> None:
        if self.state["application"] == "SA":
            self.start()
        else:
            self.capture(self.state["rate"], math.floor(self.state["capture_time"] * self.state["rate"]) + 1)

    @command("STATus:QUEStionable:INTegrity:CONDition?", "STATus:QUEStionable:INTegrity[:EVENt]?")
    def integrity(self, argument: str) -> int:
        return 16 * self.overloaded

    @command("CALCulate:MARKer[1]:FCOunt:X?")
    def counter(self, argument: str) -> float:
        return (self.state["counter"] and self.count_hz()) or 9.91e37

    @command("TRACe[:DATA]?")
    def trace(self, argument: str) -> bytes:
        self.require("SA")
        return self.encoded_trace(self._number_type())

    @command("FETCh:WAVeform0?")
    def waveform(self, argument: str) -> bytes:
        self.require("BASIC")
        peak_volts = self.samples * math.sqrt(2 * 50 / 1000)
        return encoded(peak_volts.view(np.float64), self._number_type())

    def _number_type(self) -> str | None:
        size = {"REAL,32": "f4", "REAL,64": "f8"}.get(self.state["format"])
        return size and ("<" if self.state["order"] == "SWAP" else ">") + size


DIALECT = KeysightX
