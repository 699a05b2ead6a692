"""Rohde & Schwarz ESR and ESW receivers in their Spectrum application, with the preselector and CISPR filters."""

import re
from collections.abc import Mapping
from typing import ClassVar

from ...analysis.trace import Sweep
from ...messages import tr
from ..base import Identity
from ..read_back import at_least
from ..receiver import AVERAGE, LOG_AVERAGE, PEAK, QUASI_PEAK, Scan
from ..scpi import number
from ..swept import SWITCHING_S
from ..swept_receiver import APD_BANDWIDTH_HZ, SweptReceiver, plain_average, weighting_of
from .rs_fsw import RohdeSchwarzFsw

_DETECTORS = {PEAK: "POS", QUASI_PEAK: "QPE", AVERAGE: "CAV", LOG_AVERAGE: "POS"}
#: The top frequency is the number in the model's name, except for these.
_TOP_GHZ = {3: 3.6, 26: 26.5}
_SAMPLES_PER_S = 10e6
_PROBABILITIES = ("P10", "P1", "P0_1", "P0_01")


class RohdeSchwarzEsr(SweptReceiver, RohdeSchwarzFsw):
    models = r"ES[RW]-?\d+.*"
    unconfirmed = (
        ":SWE:TIME? (as the length of a CCDF capture)",
        "*OPT? (that K53 is the time-domain scan)",
        ":SCAN:RANG:COUN",
        ":SCAN1:BAND:RES",
        ":SCAN1:TIME",
        ":SCAN1:INP:ATT",
        ":DET1 (in the Receiver application)",
    )
    time_domain_queries: ClassVar[Mapping[str, str]] = {
        "start": ":SCAN1:STAR?",
        "stop": ":SCAN1:STOP?",
        "rbw": ":SCAN1:BAND:RES?",
        "dwell": ":SCAN1:TIME?",
        "attenuation": ":SCAN1:INP:ATT?",
    }

    def frequency_range_hz(self, identity: Identity) -> tuple[float, float] | None:
        match = re.fullmatch(r"ES[RW]-?(\d\d?)", identity.model, re.IGNORECASE)
        return (9e3, _TOP_GHZ.get(int(match[1]), int(match[1])) * 1e9) if match else None

    def preset(self) -> None:
        super().preset()
        # A preset selects the Receiver application.
        commands = ":INST:SEL SAN", ":INIT:CONT OFF", ":INP:PRES:STAT ON"
        self.send(*commands, timeout_s=self.link.timeout_s + SWITCHING_S)

    def settings(self, sweep: Sweep) -> dict[str, str]:
        # Changing the filter's type can move the RBW, so the type comes first.
        own = {"detector": f":DET {_detector(sweep)}", "scale": f":BAND:VID:TYPE {_scale(sweep)}"}
        return {"filter": ":BAND:TYPE CISP"} | super().settings(sweep) | own

    def words(self, sweep: Sweep) -> dict[str, str]:
        own = {":DET?": _detector(sweep), ":BAND:VID:TYPE?": _scale(sweep), ":BAND:TYPE?": "PULS"}
        return super().words(sweep) | own

    def has_time_domain(self) -> bool:
        return self._model.startswith("ESW") or "K53" in self.link.query("*OPT?").upper()

    def start_time_domain(self) -> None:
        self.send(":INST:SEL REC", ":INIT:CONT OFF", timeout_s=self.link.timeout_s + SWITCHING_S)
        self.send(":FREQ:MODE TDOM;:SCAN:RANG:COUN 1;:BAND:TYPE CISP;:UNIT:POW DBUV;:FORM REAL,32")

    def set_time_domain(self, scan: Scan) -> Mapping[str, str]:
        start, stop, detector = number(scan.start_hz), number(scan.stop_hz), _DETECTORS[scan.weighting]
        self.send(
            f":FREQ:STAR {start};:FREQ:STOP {stop};:SCAN1:STAR {start};:SCAN1:STOP {stop};:DET1 {detector}",
            f":SCAN1:BAND:RES {number(scan.rbw_hz)};:SCAN1:TIME {number(scan.time_s or 0)}",
            f":SCAN1:INP:ATT {scan.attenuation_db or 0:g}",
        )
        return {":FREQ:MODE?": "TDOM", ":DET1?": detector, ":BAND:TYPE?": "PULS", ":UNIT:POW?": "DBUV"}

    def start_statistics(self, hz: float, time_s: float, attenuation_db: float) -> None:
        self.send(":CALC:STAT:CCDF ON", timeout_s=self.link.timeout_s + SWITCHING_S)
        self.send(
            f":FREQ:CENT {number(hz)};:BAND {number(APD_BANDWIDTH_HZ)};:SWE:COUN 1;:UNIT:POW DBM",
            f":INP:ATT {attenuation_db:g};:CALC:STAT:SCAL:X:RLEV {min(attenuation_db - 10, 30):g}",
            f":CALC:STAT:NSAM {time_s * _SAMPLES_PER_S:.0f}",
        )
        bandwidth, length = self.ask(":BAND?", ":SWE:TIME?")
        self.expect(tr("bandwidth"), APD_BANDWIDTH_HZ, bandwidth, APD_BANDWIDTH_HZ * 0.01)
        at_least(self, tr("capture time"), time_s, length, 0.999)

    def read_statistics(self) -> list[str]:
        return self.ask(":CALC:STAT:RES1? MEAN", *(f":CALC:STAT:CCDF:X1? {name}" for name in _PROBABILITIES))


def _detector(sweep: Sweep) -> str:
    return "AVER" if plain_average(sweep) else _DETECTORS[weighting_of(sweep)]


def _scale(sweep: Sweep) -> str:
    return "LOG" if weighting_of(sweep) == LOG_AVERAGE else "LIN"


DRIVER = RohdeSchwarzEsr
