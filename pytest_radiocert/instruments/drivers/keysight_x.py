"""Keysight X-series analysers (N9010, N9020, N9030 ...) in the Swept SA measurement."""

from collections.abc import Mapping
from typing import ClassVar

from ...analysis.trace import Sweep
from ..scpi import number
from ..swept import SweptAnalyzer

# RMS is the average detector with power averaging, which `prepare` sets.
_DETECTORS = {"peak": "POS", "sample": "SAMP", "rms": "AVER"}
_INPUT_OVERLOAD, _OVER_RANGE, _UNCALIBRATED = 1 << 4, 1 << 5, 1 << 3


class KeysightX(SweptAnalyzer):
    models = r"N90\d\d[AB].*"
    family_max_points = 20001
    family_noise_bandwidth_factor = 1.057
    number_queries: ClassVar[Mapping[str, str]] = {
        "start": ":FREQ:STAR?",
        "stop": ":FREQ:STOP?",
        "rbw": ":BAND:RES?",
        "vbw": ":BAND:VID?",
        "points": ":SWE:POIN?",
        "time": ":SWE:TIME?",
        "attenuation": ":POW:ATT?",
        "reference": ":DISP:WIND:TRAC:Y:RLEV?",
    }
    trace_query = ":TRAC:DATA? TRACE1"
    trace_type = "<f8"

    def prepare(self) -> None:
        self.forget()
        self.send("*CLS", "*RST", ":INST:SEL SA", ":CONF:SAN", ":INIT:CONT OFF", timeout_s=self.link.timeout_s + 30)

    def settings(self, sweep: Sweep) -> dict[str, str]:
        level = {}
        if sweep.attenuation_db is not None:
            level["level"] = f":POW:ATT {sweep.attenuation_db:g};:DISP:WIND:TRAC:Y:RLEV {sweep.reference_dbm or 0:g}"
        return {
            # The preset averages logarithms, which reads noise 2.5 dB low.
            "fixed": ":INIT:CONT OFF;:UNIT:POW DBM;:AVER:TYPE RMS;:FORM REAL,64;:FORM:BORD SWAP",
            "counter": ":CALC:MARK1:FCO OFF",
            "frequency": self.frequency_commands(sweep),
            "rbw": f":BAND:RES {number(sweep.rbw_hz)}",
            "vbw": f":BAND:VID {number(sweep.video_hz)}",
            "points": f":SWE:POIN {sweep.points}",
            "time": f":SWE:TIME {number(sweep.time_s)}" if sweep.time_s else ":SWE:TIME:AUTO ON",
            "detector": f":DET:TRAC1 {_DETECTORS[sweep.detector]}",
            "mode": f":TRAC1:TYPE {_mode(sweep)}",
            "count": f":AVER:COUN {sweep.averages}",
            **level,
        }

    def words(self, sweep: Sweep) -> dict[str, str]:
        return {
            ":DET:TRAC1?": _DETECTORS[sweep.detector],
            ":TRAC1:TYPE?": _mode(sweep),
            ":AVER:COUN?": str(sweep.averages),
            ":AVER:TYPE?": "RMS",
            ":UNIT:POW?": "DBM",
        }

    def run(self, timeout_s: float) -> bool:
        # *CLS clears the latched register, so that it speaks of this measurement alone.
        self.link.query("*CLS;:INIT:IMM;*OPC?", timeout_s=timeout_s)
        live, latched, error = self.ask(":STAT:QUES:INT:COND?", ":STAT:QUES:INT?", self.error_query)
        self.check_errors(error, (":INIT:IMM",))
        if int(self.value(live)) & _UNCALIBRATED:
            raise self.fault("reports an uncalibrated sweep: it is too fast for its bandwidths")
        return bool((int(self.value(live)) | int(self.value(latched))) & (_INPUT_OVERLOAD | _OVER_RANGE))

    def count_hz(self, sweep: Sweep) -> float:
        actual = self.set_up(sweep)
        self.acquire(actual)
        self.apply({"counter": ":CALC:MARK1:MAX;:CALC:MARK1:FCO ON"})
        # The counter answers even before its first count, so it needs a sweep of its own.
        self.acquire(actual)
        return self.value(*self.ask(":CALC:MARK1:FCO:X?"))


def _mode(sweep: Sweep) -> str:
    return "MAXH" if sweep.max_hold else "AVER" if sweep.averages > 1 else "WRIT"


DRIVER = KeysightX
