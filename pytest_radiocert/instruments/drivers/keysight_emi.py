"""Keysight X-series analysers with CISPR detectors (option EMC, or an N9038 or N9048), as a measuring receiver."""

from ...analysis.trace import Sweep
from ..receiver import APD_SHARES, AVERAGE, LOG_AVERAGE, PEAK, QUASI_PEAK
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
    unconfirmed = (":EMC:STAN", ":PST:BAND", ":PST:SWE:TIME", ":PST:SWE:CYCL", ":FETC:PST?")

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

    def start_statistics(self, hz: float, time_s: float, attenuation_db: float) -> None:
        self.send(":CONF:PST", ":INIT:CONT OFF", timeout_s=self.link.timeout_s + SWITCHING_S)
        cycles = -(-time_s // _INTERVAL_S)
        self.send(
            f":FREQ:CENT {number(hz)};:POW:ATT {attenuation_db:g};:UNIT:POW DBM;:FORM ASC",
            f":PST:BAND {number(APD_BANDWIDTH_HZ)};:PST:SWE:TIME {_INTERVAL_S};:PST:SWE:CYCL {cycles:.0f}",
        )
        self.expect("bandwidth", APD_BANDWIDTH_HZ, self.link.query(":PST:BAND?"), APD_BANDWIDTH_HZ * 0.01)

    def read_statistics(self) -> list[str]:
        # The second field is the share of the time over the mean.
        fields = self.link.query(":FETC:PST?").split(",")
        return fields[:1] + fields[2 : 2 + len(APD_SHARES)]


def _words(sweep: Sweep) -> tuple[str, str]:
    return ("AVER", "SCAL") if plain_average(sweep) else _WEIGHTINGS[weighting_of(sweep)]


DRIVER = KeysightEmi
