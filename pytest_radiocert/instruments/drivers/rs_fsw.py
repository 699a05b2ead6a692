"""Rohde & Schwarz FSW and FSV analysers in the Spectrum application."""

import math
import re
from collections.abc import Mapping
from typing import ClassVar

from ...analysis.trace import Capture, Sweep
from ...messages import tr
from ..abilities import Abilities, steps_hz
from ..base import Identity
from ..leftovers import Leftover
from ..read_back import TimingQueries
from ..scpi import number
from ..swept import NUMBER_QUERIES, SWITCHING_S, SweptAnalyzer, trace_mode

_DETECTORS = {"peak": "POS", "sample": "SAMP", "rms": "RMS"}
_SOURCES = {"video": "VID", "external": "EXT", "rf_power": "IFP"}
_RF_OVERLOAD, _IF_OVERLOAD, _DISCONNECTED = 1 << 0, 1 << 2, 1 << 3
_TIME_ERROR, _UNCALIBRATED = 1 << 2, 1 << 8
_OVEN_COLD, _UNLOCKED, _NO_REFERENCE = 1 << 0, 1 << 1, 1 << 8
_STATUS = (":STAT:QUES:POW:COND?", ":STAT:QUES:POW?", ":STAT:QUES:COND?", ":STAT:QUES:FREQ:COND?")
#: The height of the diagram. The video trigger level is a percentage of it.
_DIAGRAM_DB = 100.0
#: The top frequency is the number in the model's name, except for these.
_TOP_GHZ = {3: 3.6, 13: 13.6, 26: 26.5, 43: 43.5}
#: I and Q are RMS volts across 50 Ω.
_ROOT_MW_PER_VOLT = math.sqrt(20)


class RohdeSchwarzFsw(SweptAnalyzer):
    models = r"FS(W|VA?)-?\d+.*"
    unconfirmed: ClassVar[tuple[str, ...]] = (
        ":TRAC:IQ ON (FSV)",
        "that a gate on RF power keeps the delay of :SWE:EGAT:HOLD",
        "the reply to :CORR:TRAN:ACT? when no transducer is on",
    )
    family = Abilities(
        fewest_points=101,
        most_points=32001,
        rbws_hz=steps_hz((1, 2, 3, 5), 1, 5e6),
        longest_sweep_s=4000,
        iq_capture=True,
    )
    presets_ac_coupling = True
    # It reports what was chosen. A missing signal shows in a status register.
    reference_query = None
    number_queries: ClassVar[Mapping[str, str]] = {
        **NUMBER_QUERIES,
        "attenuation": ":INP:ATT?",
        "reference": ":DISP:WIND:TRAC:Y:SCAL:RLEV?",
    }
    sources = _SOURCES
    timing_queries = TimingQueries(
        video_level=":TRIG:LEV:VID?",
        video_delay=":TRIG:HOLD?",
        external_delay=":TRIG:HOLD?",
        gate_level=":TRIG:LEV:IFP?",
        gate_delay=":SWE:EGAT:HOLD?",
    )
    trace_query = ":TRAC? TRACE1"
    # There is no command for the byte order.
    trace_type = "<f4"
    counter_commands = (
        ":CALC:MARK1:MAX;:CALC:MARK1:COUN ON;:CALC:MARK1:COUN:RES 0.1",
        ":CALC:MARK1:COUN OFF",
        ":CALC:MARK1:COUN:FREQ?",
    )
    _model = ""

    def identify(self) -> Identity:
        identity = super().identify()
        self._model = identity.model.upper()
        return identity

    def frequency_range_hz(self, identity: Identity) -> tuple[float, float] | None:
        if not (match := re.fullmatch(r"FS(?:W|VA?)-?(\d\d?)", identity.model, re.IGNORECASE)):
            return None
        return 10.0, _TOP_GHZ.get(int(match[1]), int(match[1])) * 1e9

    def preset(self) -> None:
        commands = "*CLS", "*RST", ":INIT:CONT OFF", ":SYST:DISP:UPD ON"
        self.send(*commands, timeout_s=self.link.timeout_s + SWITCHING_S)
        if self.options.external_reference:
            self.borrow(":ROSC:SOUR", "EXT")

    def leftovers(self) -> tuple[Leftover, ...]:
        return (
            Leftover("transducer", ":CORR:TRAN:ACT?"),
            Leftover("level_offset", ":DISP:WIND:TRAC:Y:SCAL:RLEV:OFFS?", "0 dB", "dB"),
        )

    def settings(self, sweep: Sweep) -> dict[str, str]:
        return self.in_order(
            sweep,
            # The preset averages logarithms, which reads noise 2.5 dB low.
            fixed=f":INIT:CONT OFF;:UNIT:POW DBM;:AVER:TYPE POW;:FORM REAL,32;:DISP:WIND:TRAC:Y {_DIAGRAM_DB:g}",
            sweep_type=f":SWE:TYPE {'SWE' if sweep.time_s or sweep.gate else 'AUTO'}",
            trace={
                "mode": f":DISP:TRAC1:MODE {trace_mode(sweep, 'WRIT', 'AVER')}",
                "detector": f":DET {_DETECTORS[sweep.detector]}",
                "count": f":SWE:COUN {sweep.averages}",
            },
            preamplifier=f":INP:GAIN:STAT {'ON' if sweep.preamplifier else 'OFF'}",
            timing=self._timing(sweep),
        )

    def _timing(self, sweep: Sweep) -> str:
        if trigger := sweep.trigger:
            level = ""
            if trigger.level_dbm is not None:
                top_dbm = sweep.reference_dbm or 0
                if not top_dbm - _DIAGRAM_DB <= trigger.level_dbm <= top_dbm:
                    screen = tr("{bottom_dbm:g} to {top_dbm:g} dBm", bottom_dbm=top_dbm - _DIAGRAM_DB, top_dbm=top_dbm)
                    raise self.fault(
                        tr(
                            "cannot trigger at {level_dbm:.1f} dBm, outside its screen of {screen}",
                            level_dbm=trigger.level_dbm,
                            screen=screen,
                        )
                    )
                level = f";:TRIG:LEV:VID {100 + 100 * (trigger.level_dbm - top_dbm) / _DIAGRAM_DB:.2f}"
            return f":SWE:EGAT OFF;:TRIG:SOUR {_SOURCES[trigger.source]}{level};:TRIG:HOLD {number(trigger.delay_s)}"
        if gate := sweep.gate:
            level = "" if gate.level_dbm is None else f";:TRIG:LEV:IFP {gate.level_dbm:.2f}"
            times = f":SWE:EGAT:HOLD {number(gate.delay_s)};:SWE:EGAT:LENG {number(gate.length_s)}"
            source = f":SWE:EGAT:SOUR {_SOURCES[gate.source]}{level}"
            return f":TRIG:SOUR IMM;{source};:SWE:EGAT:TYPE EDGE;{times};:SWE:EGAT ON"
        return ":SWE:EGAT OFF;:TRIG:SOUR IMM"

    def words(self, sweep: Sweep) -> dict[str, str]:
        return {
            ":DET?": _DETECTORS[sweep.detector],
            ":DISP:TRAC1:MODE?": trace_mode(sweep, "WRIT", "AVER"),
            ":SWE:COUN?": str(sweep.averages),
            ":AVER:TYPE?": "POW",
            ":UNIT:POW?": "DBM",
            **({":INP:GAIN:STAT?": "1" if sweep.preamplifier else "0"} if self.options.preamplifier else {}),
        }

    def trigger_level_dbm(self, reading: float, reference_dbm: float) -> float:
        return reference_dbm - _DIAGRAM_DB * (1 - reading / 100)

    def duration_s(self, actual: Sweep) -> float:
        if actual.gate or not self._model.startswith("FSW"):
            return super().duration_s(actual)
        # The sweep time leaves out the processing, which can take far longer.
        return max(super().duration_s(actual), self.value(*self.ask(":SWE:DUR?")) * actual.averages)

    def overloaded(self) -> bool:
        *registers, error = self.ask(*_STATUS, self.error_query)
        self.check_errors(error, (self.start_command,))
        live, latched, summary, frequency = (int(self.value(register)) for register in registers)
        if (live | latched) & _DISCONNECTED:
            raise self.fault(tr("has cut off its input against too much power: remove it, then send INP:ATT:PROT:RES"))
        if frequency & _NO_REFERENCE:
            raise self.fault(tr("is set to an external reference, and has no signal at its reference input"))
        if frequency & _UNLOCKED:
            raise self.fault(tr("reports that its local oscillator is unlocked"))
        if frequency & _OVEN_COLD and not self.options.external_reference:
            raise self.fault(tr("reports that the oven of its reference is cold: let it warm up"))
        if summary & _UNCALIBRATED:
            raise self.fault(
                tr("reports an uncalibrated measurement (UNCAL): check its sweep time and its self-alignment")
            )
        if summary & _TIME_ERROR and self._model.startswith("FSW"):
            raise self.fault(tr("reports a time error: its sweep time is too short"))
        return bool((live | latched) & (_RF_OVERLOAD | _IF_OVERLOAD))

    def read_iq(self, center_hz: float, sample_rate_hz: float, samples: int, attenuation_db: float) -> Capture:
        # The first FSV has no measurement channels.
        enter = ":TRAC:IQ ON" if re.match(r"FSVA?-\d\d?$", self._model) else ":INST:CRE IQ,'radiocert'"
        self.send(enter, ":INIT:CONT OFF", timeout_s=self.link.timeout_s + SWITCHING_S)
        self.send(
            f":FREQ:CENT {number(center_hz)};:TRAC:IQ:SRAT {number(sample_rate_hz)};:TRAC:IQ:RLEN {samples}",
            f":INP:ATT {attenuation_db:g};:DISP:WIND:TRAC:Y:SCAL:RLEV {min(attenuation_db - 10, 30):g}",
            ":TRAC:IQ:DATA:FORM IQP;:FORM REAL,32",
        )
        center_hz, rate_hz = self.read_tuning(center_hz, ":TRAC:IQ:SRAT?")
        self.run(samples / rate_hz)
        return Capture(self.read_pairs(":TRAC:IQ:DATA:MEM?", samples) * _ROOT_MW_PER_VOLT, center_hz, rate_hz)


DRIVER = RohdeSchwarzFsw
