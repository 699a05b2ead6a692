"""Keysight X-series analysers with CISPR detectors (option EMC, or an N9038 or N9048), as a measuring receiver."""

from collections.abc import Mapping
from typing import ClassVar

from ...analysis.trace import Sweep
from ...messages import tr
from ..receiver import APD_SHARES, AVERAGE, LOG_AVERAGE, PEAK, QUASI_PEAK, Scan
from ..scpi import number
from ..swept import SWITCHING_S
from ..swept_receiver import APD_BANDWIDTH_HZ, SweptReceiver, plain_average, weighting_of
from .keysight_x import KeysightX

#: The detector and the scale. The CISPR detectors conform only on the voltage scale.
_WEIGHTINGS = {
    PEAK: ("POS", "LOG"),
    QUASI_PEAK: ("QPE", "SCAL"),
    AVERAGE: ("EAV", "SCAL"),
    LOG_AVERAGE: ("POS", "LOG"),
}
#: The longest interval of the CCDF measurement, which is repeated.
_INTERVAL_S = 0.01


class KeysightEmi(SweptReceiver, KeysightX):
    unconfirmed = (
        ":EMC:STAN",
        ":PST:BAND",
        ":PST:SWE:CYCL",
        ":FETC:PST?",
        "*OPT? (that TDS is the time-domain scan)",
        ":INST:SEL EMI",
        ":CONF:FSC",
        ":FSC:SCAN:TYPE",
        ":FSC:SEQ",
        ":FSC:DET:TRAC1",
        ":SCAN1 (and all under it)",
    )
    time_domain_queries: ClassVar[Mapping[str, str]] = {
        "start": ":SCAN1:STAR?",
        "stop": ":SCAN1:STOP?",
        "rbw": ":SCAN1:TDOM:BAND?",
        "dwell": ":SCAN1:TDOM:TIME?",
        "attenuation": ":SCAN1:INP:ATT?",
    }

    def preset(self) -> None:
        super().preset()
        # Under this standard 200 Hz, 9 kHz, 120 kHz and 1 MHz are the CISPR filters.
        self.send(":EMC:STAN CISP")

    def settings(self, sweep: Sweep) -> dict[str, str]:
        detector, scale = _words(sweep)
        return super().settings(sweep) | {
            "fixed": ":INIT:CONT OFF;:UNIT:POW DBM;:FORM REAL,64;:FORM:BORD SWAP",
            "detector": f":DET:TRAC1 {detector};:AVER:TYPE {scale}",
        }

    def words(self, sweep: Sweep) -> dict[str, str]:
        detector, scale = _words(sweep)
        return super().words(sweep) | {
            ":DET:TRAC1?": detector,
            ":AVER:TYPE?": scale,
            ":EMC:STAN?": "CISP",
        }

    def has_time_domain(self) -> bool:
        return "TDS" in self.link.query("*OPT?").upper()

    def start_time_domain(self) -> None:
        self.send(":INST:SEL EMI", ":CONF:FSC", ":INIT:CONT OFF", timeout_s=self.link.timeout_s + SWITCHING_S)
        # A preset switches another range on, whose points would be added to the trace.
        ranges = ";".join(f":SCAN{index}:STAT {'ON' if index == 1 else 'OFF'}" for index in range(1, 11))
        self.send(
            ":EMC:STAN CISP;:FSC:SCAN:TYPE TDOM;:FSC:SEQ SCAN;:UNIT:POW DBUV;:FORM REAL,64;:FORM:BORD SWAP", ranges
        )

    def set_time_domain(self, scan: Scan) -> Mapping[str, str]:
        detector = _WEIGHTINGS[scan.weighting][0]
        self.send(
            f":SCAN1:STAR {number(scan.start_hz)};:SCAN1:STOP {number(scan.stop_hz)};:FSC:DET:TRAC1 {detector}",
            f":SCAN1:TDOM:BAND {number(scan.rbw_hz)};:SCAN1:TDOM:TIME {number(scan.time_s or 0)}",
            f":SCAN1:INP:ATT {scan.attenuation_db or 0:g}",
        )
        return {":FSC:SCAN:TYPE?": "TDOM", ":FSC:DET:TRAC1?": detector, ":EMC:STAN?": "CISP", ":UNIT:POW?": "DBUV"}

    def start_statistics(self, hz: float, time_s: float, attenuation_db: float) -> None:
        self.send(":CONF:PST", ":INIT:CONT OFF", timeout_s=self.link.timeout_s + SWITCHING_S)
        cycles = -(-time_s // _INTERVAL_S)
        self.send(
            f":FREQ:CENT {number(hz)};:POW:ATT {attenuation_db:g};:UNIT:POW DBM;:FORM ASC",
            f":PST:BAND {number(APD_BANDWIDTH_HZ)};:PST:SWE:TIME {_INTERVAL_S};:PST:SWE:CYCL {cycles:.0f}",
        )
        self.expect(tr("bandwidth"), APD_BANDWIDTH_HZ, self.link.query(":PST:BAND?"), APD_BANDWIDTH_HZ * 0.01)

    def read_statistics(self) -> list[str]:
        # The second field is the share of the time over the mean.
        fields = self.link.query(":FETC:PST?").split(",")
        return fields[:1] + fields[2 : 2 + len(APD_SHARES)]


def _words(sweep: Sweep) -> tuple[str, str]:
    return ("AVER", "SCAL") if plain_average(sweep) else _WEIGHTINGS[weighting_of(sweep)]


DRIVER = KeysightEmi
