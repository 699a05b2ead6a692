"""A Rohde & Schwarz FSW, with its presets: log averaging, I and Q in separate blocks, a trigger level in percent."""

import math
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from ...analysis.trace import Detector, Trigger
from ..analyzer import SimulatedAnalyzer, encoded
from ..instrument import ScpiError, Setting, choice, command, flag, lasting, numeric

_DETECTORS: dict[str, Detector] = {"APE": "peak", "POS": "peak", "SAMP": "sample", "RMS": "rms"}
#: The reference level may lie no further than this above the attenuation.
_HEADROOM_DB = 10.0


class RohdeSchwarzFsw(SimulatedAnalyzer):
    identity = ("Rohde&Schwarz", "FSW-26", "4.90")
    error_format = '{:d},"{}"'
    settings: ClassVar[Mapping[str, Setting]] = {
        **SimulatedAnalyzer.settings,
        "[SENSe:]BANDwidth[:RESolution]": numeric("rbw", 3e6, 1, 10e6),
        "[SENSe:]SWEep:POINts": numeric("points", 1001, 101, 100001),
        "[SENSe:]SWEep:TYPE": choice("type", "AUTO", "FFT", "SWEep"),
        "[SENSe:]SWEep:COUNt": numeric("count", 0, 0, 200000),
        "[SENSe:]DETector[:FUNCtion]": choice("detector", "APEak", "POSitive", "SAMPle", "RMS"),
        "[SENSe:]AVERage:TYPE": choice("average", "VIDeo", "LOGarithmic", "POWer"),
        "DISPlay[:WINDow[1]]:TRACe[1]:MODE": choice("trace", "WRITe", "MAXHold", "AVERage"),
        "DISPlay[:WINDow[1]]:TRACe[1]:Y[:SCALe]": numeric("diagram", 100, 1, 200),
        "DISPlay[:WINDow[1]]:TRACe:Y[:SCALe]:RLEVel": numeric("reference", 0, -130, 30),
        "INPut:ATTenuation": numeric("attenuation", 10, 0, 79),
        "INPut:ATTenuation:AUTO": flag("attenuation_auto", True),
        "INPut:GAIN:STATe": flag("preamplifier", False),
        "INPut:COUPling": lasting(choice("coupling", "DC", "AC")),
        "DISPlay[:WINDow[1]]:TRACe:Y[:SCALe]:RLEVel:OFFSet": numeric("level_offset", 0, -200, 200),
        "UNIT:POWer": choice("unit", "DBM"),
        "FORMat[:DATA]": choice("format", "ASCii", "REAL,32"),
        "SYSTem:DISPlay:UPDate": flag("display", False),
        "TRIGger[:SEQuence]:SOURce": choice("trigger", "IMMediate", "VIDeo", "EXTernal"),
        "TRIGger[:SEQuence]:LEVel:VIDeo": numeric("trigger_percent", 50, 0, 100),
        "TRIGger[:SEQuence]:LEVel:IFPower": numeric("gate_level", -20, -100, 30),
        "TRIGger[:SEQuence]:HOLDoff[:TIME]": numeric("trigger_delay", 0, -6000, 30),
        "[SENSe:]SWEep:EGATe": flag("gate", False),
        "[SENSe:]SWEep:EGATe:SOURce": choice("gate_source", "IFPower", "EXTernal"),
        "[SENSe:]SWEep:EGATe:TYPE": choice("gate_type", "EDGE"),
        "[SENSe:]SWEep:EGATe:HOLDoff": numeric("gate_delay", 0, 0, 30),
        "[SENSe:]SWEep:EGATe:LENGth": numeric("gate_length", 400e-6, 125e-9, 30),
        "[SENSe:]ROSCillator:SOURce": lasting(choice("oscillator", "INTernal", "EXTernal")),
        "CALCulate:MARKer[1]:COUNt": flag("counter", False),
        "CALCulate:MARKer[1]:COUNt:RESolution": numeric("resolution", 1000, 0.001, 10000),
        "TRACe:IQ:SRATe": numeric("rate", 32e6, 100, 200e6),
        "TRACe:IQ:RLENgth": numeric("samples", 1001, 1, 400e6),
        "TRACe:IQ:DATA:FORMat": choice("iq_format", "IQBLock", "IQPair"),
    }

    #: The name of the transducer that is on, if any.
    transducer = ""

    def preset(self) -> None:
        super().preset()
        self.state["application"] = "SAN"

    def changed(self, name: str) -> None:
        if name == "attenuation":
            self.state["reference"] = min(self.state["reference"], self.state["attenuation"] + _HEADROOM_DB)
        super().changed(name)

    def mode(self) -> tuple[Detector, int, bool, bool]:
        state = self.state
        count = 1 if state["trace"] == "WRIT" else max(1, int(state["count"]))
        return _DETECTORS[state["detector"]], count, state["trace"] == "MAXH", state["average"] != "POW"

    def trigger(self) -> Trigger | None:
        state = self.state
        if state["trigger"] == "IMM":
            return None
        level_dbm = state["reference"] - state["diagram"] * (100 - state["trigger_percent"]) / 100
        return self.trigger_on(level_dbm if state["trigger"] == "VID" else None, state["trigger_delay"])

    @command("INITiate[:IMMediate]")
    def initiate(self, argument: str) -> None:
        if self.state["application"] == "SAN":
            self.start()
        else:
            self.capture(self.state["rate"], int(self.state["samples"]))

    @command("[SENSe:]SWEep:DURation?")
    def duration(self, argument: str) -> float:
        return float(self.state["time"])

    @command("STATus:QUEStionable:POWer:CONDition?", "STATus:QUEStionable:POWer[:EVENt]?")
    def power_status(self, argument: str) -> int:
        return int(self.overloaded)

    @command("[SENSe:]CORRection:TRANsducer:ACTive?")
    def active_transducer(self, argument: str) -> str:
        return f"'{self.transducer}'"

    @command("STATus:QUEStionable:CONDition?")
    def questionable_status(self, argument: str) -> int:
        """UNCAL: a swept filter that has no time to settle."""
        state = self.state
        settled_s = state["span"] / (state["rbw"] * min(state["rbw"], state["vbw"]))
        return 256 * bool(state["application"] == "SAN" and state["type"] == "SWE" and state["time"] < 0.99 * settled_s)

    @command("STATus:QUEStionable:FREQuency:CONDition?")
    def frequency_status(self, argument: str) -> int:
        return 256 * (self.state["oscillator"] == "EXT" and not self.has_reference)

    @command("CALCulate:MARKer[1]:COUNt:FREQuency?")
    def counter(self, argument: str) -> float:
        if not self.state["counter"] or (hz := self.count_hz()) is None:
            raise ScpiError(-200, "Execution error")
        return float(round(hz / self.state["resolution"]) * self.state["resolution"])

    @command("TRACe[1][:DATA]?")
    def trace(self, argument: str) -> bytes:
        self.require("SAN")
        return self.encoded_trace(self._number_type())

    @command("INSTrument:CREate[:NEW]", "TRACe:IQ[:STATe]")
    def open_iq(self, argument: str) -> None:
        if self.state["application"] == "IQ" or not argument.upper().startswith(("IQ,", "ON")):
            raise ScpiError(-224, "Illegal parameter value")
        self.state["application"] = "IQ"

    @command("TRACe:IQ:DATA:MEMory?")
    def iq_data(self, argument: str) -> bytes:
        self.require("IQ")
        volts = self.samples * math.sqrt(50 / 1000)
        pairs = self.state["iq_format"] == "IQP"
        return encoded(volts.view(np.float64) if pairs else np.r_[volts.real, volts.imag], self._number_type())

    def _number_type(self) -> str | None:
        return "<f4" if self.state["format"] == "REAL,32" else None


DIALECT = RohdeSchwarzFsw
