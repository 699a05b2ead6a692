"""An Anritsu MS2830A as it leaves the factory: in its Native language, with CR LF and big-endian blocks."""

import math
import re
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from ...analysis.trace import Detector, Trigger
from ..analyzer import SimulatedAnalyzer, encoded
from ..instrument import ScpiError, Setting, choice, command, flag, lasting, numeric, read_number
from ..scene.world import World

_DETECTORS: dict[str, Detector] = {"NORM": "peak", "POS": "peak", "SAMP": "sample", "RMS": "rms"}
_POINTS = (11, 21, 41, 51, 101, 201, 251, 401, 501, 1001, 2001, 5001, 10001)
_MOST_SAMPLES = 200_000
#: Native has no leading colon and no number in a header.
_NOT_NATIVE = re.compile(r"(^|;)\s*(:|[^ ;]*\d)")


def _points(text: str) -> float:
    if (points := read_number(text)) not in _POINTS:
        raise ScpiError(-222, "Data out of range")
    return points


class AnritsuMs2830a(SimulatedAnalyzer):
    identity = ("ANRITSU", "MS2830A", "7.03.00")
    reply_end = b"\r\n"
    error_format = "{:d},{}"
    swept_time_s = (1e-3, 1000.0)
    settings: ClassVar[Mapping[str, Setting]] = {
        **SimulatedAnalyzer.settings,
        "[SENSe:]SWEep:POINts": Setting("points", 10001.0, _points),
        "[SENSe:]SWEep:TIME": numeric("time", 0.066, 1e-6, 1000),
        "[SENSe:]SWEep:RULes": choice("rules", "DRANge", "OSWeep"),
        "[SENSe:]BANDwidth:VIDeo": numeric("vbw", 3e6, 1, 10e6),
        "[SENSe:]BWIDth:VIDeo:MODE": choice("video_mode", "VIDeo", "POWer"),
        "[SENSe:]DETector[:FUNCtion]": choice("detector", "NORMal", "POSitive", "SAMPle", "RMS"),
        "TRACe[1]:TYPE": choice("trace", "WRITe"),
        "TRACe[1]:STORage:MODE": choice("storage", "OFF", "MAXHold", "AVERage", "LAVerage"),
        "[SENSe:]AVERage:COUNt": numeric("count", 10, 2, 9999),
        "[SENSe:]POWer[:RF]:ATTenuation": numeric("attenuation", 10, 0, 60),
        "[SENSe:]POWer[:RF]:ATTenuation:AUTO": flag("attenuation_auto", True),
        "[SENSe:]POWer[:RF]:GAIN[:STATe]": flag("preamplifier", False),
        "DISPlay:WINDow[1]:TRACe:Y[:SCALe]:SPACing": choice("scale", "LOGarithmic"),
        "UNIT:POWer": choice("unit", "DBM"),
        "FORMat[:DATA]": choice("format", "ASCii", "REAL,32"),
        "FORMat:BORDer": choice("order", "NORMal", "SWAPped"),
        "TRIGger[:SEQuence][:STATe]": flag("triggered", False),
        "TRIGger[:SEQuence]:SOURce": choice("trigger", "VIDeo", "EXTernal"),
        "TRIGger[:SEQuence]:VIDeo:LEVel": numeric("trigger_level", -40, -150, 50),
        "TRIGger[:SEQuence]:VIDeo:DELay": numeric("VID_delay", 0, -1000, 1000),
        "TRIGger[:SEQuence]:EXTernal:DELay": numeric("EXT_delay", 0, -1000, 1000),
        "[SENSe:]SWEep:EGATe[:STATe]": flag("gate", False),
        "[SENSe:]SWEep:EGATe:SOURce": choice("gate_source", "EXTernal", "WIF"),
        "[SENSe:]SWEep:EGATe:DELay": numeric("gate_delay", 0, 0, 1),
        "[SENSe:]SWEep:EGATe:LENGth": numeric("gate_length", 1e-3, 10e-6, 1),
        "[SENSe:]SWEep:EGATe:WIF:LEVel:ABSolute": numeric("gate_level", -20, -60, 50),
        "[SENSe:]CORRection[:STATe]": lasting(flag("corrections", False)),
        "DISPlay:WINDow[1]:TRACe:Y[:SCALe]:RLEVel:OFFSet:STATe": flag("level_offset", False),
        "CALCulate:MARKer[1]:FCOunt[:STATe]": flag("counter", False),
        "SYSTem:RESult:MODE": choice("result_mode", "A", "B"),
    }

    #: Some units have an attenuator with steps of 10 dB.
    attenuation_step_db = 2
    oscillator_auto = True

    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        self.language = "NAT"
        self.installed, self.loaded = {"SPECT", "SIGANA"}, {"CONFIG", "SPECT"}

    def preset(self) -> None:
        application = self.state.get("application", "SPECT")
        super().preset()
        self.state["application"] = application

    def answer(self, line: str) -> bytes | None:
        if self.language == "NAT" and _NOT_NATIVE.search(line):
            self.errors.append((-113, "Undefined header"))
            return None
        return super().answer(line)

    def changed(self, name: str) -> None:
        if name in ("trigger_level", "gate_level"):
            self.state[name] = round(self.state[name])
        elif name == "attenuation":
            self.state[name] = self.attenuation_step_db * round(self.state[name] / self.attenuation_step_db)
        super().changed(name)

    def mode(self) -> tuple[Detector, int, bool, bool]:
        state, storage = self.state, self.state["storage"]
        logs = storage == "AVER" or (state["video_mode"] == "VID" and state["detector"] != "RMS")
        return _DETECTORS[state["detector"]], 1 if storage == "OFF" else int(state["count"]), storage == "MAXH", logs

    def trigger(self) -> Trigger | None:
        state, source = self.state, self.state["trigger"]
        if not state["triggered"]:
            return None
        return self.trigger_on(state["trigger_level"] if source == "VID" else None, state[f"{source}_delay"])

    @command("SYSTem:LANGuage")
    def set_language(self, argument: str) -> None:
        self.language = choice("language", "NATive", "SCPI").read(argument)

    @command("SYSTem:LANGuage?")
    def get_language(self, argument: str) -> str:
        return self.language

    @command("SYSTem:HARDware:OPTion:CATalog?")
    def hardware(self, argument: str) -> str:
        self.require("CONFIG")
        return "2,044,ON,26.5GHz Signal Analyzer,068,ON,Microwave Preamplifier"

    @command("SYSTem:APPLication:LOAD")
    def load(self, argument: str) -> None:
        self.require("CONFIG")
        if argument.upper() not in self.installed - self.loaded:
            raise ScpiError(-200, "Execution error")
        self.loaded.add(argument.upper())

    @command("INSTrument:SYSTem?")
    def application_status(self, argument: str) -> str:
        name = argument.upper()
        return "CURR,ACT" if name == self.state["application"] else "IDLE,NON" if name in self.loaded else "UNL,NON"

    @command("[SENSe:]ROSCillator:SOURce:AUTO")
    def choose_oscillator(self, argument: str) -> None:
        self.require("CONFIG")
        self.oscillator_auto = flag("auto", True).read(argument)

    @command("INSTrument[:SELect]")
    def select(self, argument: str) -> None:
        if argument.upper() not in self.loaded:
            raise ScpiError(-224, "Illegal parameter value")
        self.state["application"] = argument.upper()

    @command("INSTrument[:SELect]?")
    def selected(self, argument: str) -> str:
        return str(self.state["application"])

    @command("SYSTem:PRESet")
    def preset_application(self, argument: str) -> None:
        self.reset(argument)

    @command("[SENSe:]ROSCillator:SOURce?")
    def oscillator(self, argument: str) -> str:
        return "EXT" if self.oscillator_auto and self.has_reference else "INT"

    @command("INITiate:MODE:SINGle")
    def initiate(self, argument: str) -> None:
        if self.state["application"] == "SIGANA":
            rate_hz = self.sample_rate(argument)
            self.capture(rate_hz, math.ceil(self.state["time"] * rate_hz))
        else:
            self.require("SPECT")
            self.start()

    @command("INITiate:SWP?")
    def sweeping(self, argument: str) -> int:
        return int(not self.done())

    @command("STATus:ERRor?")
    def status(self, argument: str) -> int:
        unmeasured = not len(self.samples) if self.state["application"] == "SIGANA" else self.levels_dbm[0] == -999
        return 2 * self.overloaded + int(unmeasured)

    @command("CALCulate:MARKer[1]:FCOunt:X?")
    def counter(self, argument: str) -> float:
        return (self.state["counter"] and self.count_hz()) or -999999999999

    @command("TRACe[:DATA]?")
    def trace(self, argument: str) -> bytes:
        self.require("SPECT")
        return self.encoded_trace(self._number_type())

    @command("[SENSe:]FREQuency:SRATe?")
    def sample_rate(self, argument: str) -> float:
        self.require("SIGANA")
        return float(2 * self.state["span"])

    @command("[SENSe:]DATA?")
    def iq_data(self, argument: str) -> bytes:
        self.require("SIGANA")
        start, _, length = argument.partition(",")
        part = self.samples[int(read_number(start)) :][: min(int(read_number(length)), _MOST_SAMPLES)]
        return encoded(part.view(np.float64), self._number_type())

    def _number_type(self) -> str | None:
        return None if self.state["format"] == "ASC" else "<f4" if self.state["order"] == "SWAP" else ">f4"


DIALECT = AnritsuMs2830a
