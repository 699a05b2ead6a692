"""Keysight X-series analysers (N9010, N9020, N9030 ...) in the Swept SA measurement."""

import math
from collections.abc import Mapping
from typing import ClassVar

from ...analysis.trace import Capture, Sweep
from ...messages import tr
from ..abilities import Abilities, steps_hz
from ..leftovers import Leftover
from ..read_back import TimingQueries
from ..scpi import number
from ..swept import NUMBER_QUERIES, SWITCHING_S, SweptAnalyzer, trace_mode

# RMS is the average detector with power averaging.
DETECTORS = {"peak": "POS", "sample": "SAMP", "rms": "AVER"}
_SOURCES = {"video": "VID", "external": "EXT1", "rf_power": "RFB"}
_INPUT_OVERLOAD, _OVER_RANGE, _UNCALIBRATED = 1 << 4, 1 << 5, 1 << 3
_BINARY = ":FORM REAL,64;:FORM:BORD SWAP"
#: I and Q are peak volts across 50 Ω.
_ROOT_MW_PER_VOLT = math.sqrt(10)


class KeysightX(SweptAnalyzer):
    models = r"N90\d\d[AB].*"
    unconfirmed: ClassVar[tuple[str, ...]] = (
        ":TRIG:VID:DEL and its :STAT",
        ":TRIG:EXT1:DEL and its :STAT",
        ":SWE:EGAT:SOUR RFB",
        ":CALC:MARK1:MAX",
        ":FETC:WAV0? (and that it gives peak volts)",
    )
    family = Abilities(
        most_points=20001,
        rbws_hz=(*steps_hz((1, 1.5, 2, 3), 1, 3e6), 4e6, 5e6, 6e6, 8e6),
        widest_vbw_hz=50e6,
        noise_bandwidth_factor=1.057,
        longest_sweep_s=4000,
        iq_capture=True,
    )
    presets_ac_coupling = True
    number_queries: ClassVar[Mapping[str, str]] = {**NUMBER_QUERIES, "rbw": ":BAND:RES?"}
    sources = _SOURCES
    timing_queries = TimingQueries(
        video_level=":TRIG:VID:LEV?",
        video_delay=":TRIG:VID:DEL?",
        external_delay=":TRIG:EXT1:DEL?",
        gate_level=":TRIG:RFB:LEV:ABS?",
        gate_delay=":SWE:EGAT:DEL?",
    )
    trace_query = ":TRAC:DATA? TRACE1"
    trace_type = "<f8"
    counter_commands = (":CALC:MARK1:MAX;:CALC:MARK1:FCO ON", ":CALC:MARK1:FCO OFF", ":CALC:MARK1:FCO:X?")

    def preset(self) -> None:
        # *RST presets the application that is selected.
        commands = "*CLS", ":INST:SEL SA", "*RST", ":CONF:SAN", ":INIT:CONT OFF"
        self.send(*commands, timeout_s=self.link.timeout_s + SWITCHING_S)
        if self.options.external_reference:
            self.borrow(":ROSC:SOUR:TYPE", "EXT")

    def leftovers(self) -> tuple[Leftover, ...]:
        return (
            Leftover("external_gain", ":CORR:SA:GAIN?", "0 dB", "dB"),
            Leftover("corrections", ":CORR:CSET:ALL:STAT?"),
            Leftover("input", ":FEED?", "rf"),
            # It does not change a level in dBm.
            Leftover("impedance", ":CORR:IMP?", None, "Ω", optional=True),
        )

    def settings(self, sweep: Sweep) -> dict[str, str]:
        return self.in_order(
            sweep,
            # The preset averages logarithms, which reads noise 2.5 dB low.
            fixed=f":INIT:CONT OFF;:UNIT:POW DBM;:AVER:TYPE RMS;{_BINARY}",
            sweep_type=":SWE:TYPE SWE",
            trace={
                "detector": f":DET:TRAC1 {DETECTORS[sweep.detector]}",
                "mode": f":TRAC1:TYPE {trace_mode(sweep, 'WRIT', 'AVER')}",
                "count": f":AVER:COUN {sweep.averages}",
            },
            preamplifier=":POW:GAIN:BAND FULL;:POW:GAIN ON" if sweep.preamplifier else ":POW:GAIN OFF",
            timing=_timing(sweep),
        )

    def words(self, sweep: Sweep) -> dict[str, str]:
        return {
            ":DET:TRAC1?": DETECTORS[sweep.detector],
            ":TRAC1:TYPE?": trace_mode(sweep, "WRIT", "AVER"),
            ":AVER:COUN?": str(sweep.averages),
            ":AVER:TYPE?": "RMS",
            ":UNIT:POW?": "DBM",
            **({":POW:GAIN?": "1" if sweep.preamplifier else "0"} if self.options.preamplifier else {}),
        }

    def overloaded(self) -> bool:
        live, latched, error = self.ask(":STAT:QUES:INT:COND?", ":STAT:QUES:INT?", self.error_query)
        self.check_errors(error, (self.start_command,))
        if int(self.value(live)) & _UNCALIBRATED:
            raise self.fault(tr("reports an uncalibrated sweep: it is too fast for its bandwidths"))
        return bool((int(self.value(live)) | int(self.value(latched))) & (_INPUT_OVERLOAD | _OVER_RANGE))

    def read_iq(self, center_hz: float, sample_rate_hz: float, samples: int, attenuation_db: float) -> Capture:
        self.send(":INST:SEL BASIC", ":CONF:WAV", ":INIT:CONT OFF", timeout_s=self.link.timeout_s + SWITCHING_S)
        time_s = samples / sample_rate_hz
        self.send(
            f":FREQ:CENT {number(center_hz)};:WAV:SRAT {number(sample_rate_hz)};:WAV:SWE:TIME {number(time_s)}",
            f":POW:ATT {attenuation_db:g};{_BINARY}",
        )
        center_hz, rate_hz = self.read_tuning(center_hz, ":WAV:SRAT?")
        self.run(time_s)
        pairs = self.read_pairs(":FETC:WAV0?", round(time_s * rate_hz))
        return Capture(pairs * _ROOT_MW_PER_VOLT, center_hz, rate_hz)


def _timing(sweep: Sweep) -> str:
    if trigger := sweep.trigger:
        source = _SOURCES[trigger.source]
        level = "" if trigger.level_dbm is None else f";:TRIG:VID:LEV {trigger.level_dbm:.2f} dBm"
        delay = f":TRIG:{source}:DEL {number(trigger.delay_s)};:TRIG:{source}:DEL:STAT ON"
        return f":SWE:EGAT OFF;:TRIG:SOUR {source}{level};{delay}"
    if gate := sweep.gate:
        level = "" if gate.level_dbm is None else f";:TRIG:RFB:LEV:ABS {gate.level_dbm:.2f} dBm"
        times = f":SWE:EGAT:DEL {number(gate.delay_s)};:SWE:EGAT:LENG {number(gate.length_s)}"
        return f":TRIG:SOUR IMM;:SWE:EGAT:SOUR {_SOURCES[gate.source]}{level};:SWE:EGAT:CONT EDGE;{times};:SWE:EGAT ON"
    return ":SWE:EGAT OFF;:TRIG:SOUR IMM"


DRIVER = KeysightX
