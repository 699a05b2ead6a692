"""Anritsu MS2830A, MS2840A and MS269xA analysers, in the Spectrum Analyzer application (SPECT)."""

import math
import re
from typing import ClassVar

import numpy as np

from ...analysis.trace import Capture, Sweep
from ...messages import tr
from ..abilities import Abilities, steps_hz
from ..base import Identity
from ..leftovers import Leftover
from ..read_back import TimingQueries
from ..scpi import number
from ..swept import SWITCHING_S, SweptAnalyzer, trace_mode

_DETECTORS = {"peak": "POS", "sample": "SAMP", "rms": "RMS"}
_SOURCES = {"video": "VID", "external": "EXT", "rf_power": "WIF"}
_POINTS = (11, 21, 41, 51, 101, 201, 251, 401, 501, 1001, 2001, 5001, 10001)
_LEVEL_OVER = 2
_PUT_BACK_S = 5.0
_BINARY = ":FORM REAL,32;:FORM:BORD SWAP"
#: The Signal Analyzer application has no setting for the sample rate. That follows from the span.
_IQ_SPANS_HZ = tuple(step * 10**power for power in range(3, 8) for step in (1, 2.5, 5))
#: A query for more samples than this is cut short without a word.
_MOST_SAMPLES = 200_000


class AnritsuMs2830a(SweptAnalyzer):
    models = r"MS(28[34]0|269\d)A"
    unconfirmed: ClassVar[tuple[str, ...]] = (
        ":STAT:ERR? (in SPECT)",
        ":TRIG:VID:DEL and :TRIG:EXT:DEL (in SPECT)",
        ":ABOR",
        ":POW:GAIN (in SPECT)",
        "*OPC and *ESR? to wait for a long I/Q capture",
        ":SYST:HARD:OPT:CAT? (the options' names)",
    )
    family = Abilities(point_counts=_POINTS, rbws_hz=(*steps_hz((1, 3), 30, 3e6), 5e6), iq_capture=True)
    sources = _SOURCES
    timing_queries = TimingQueries(
        video_level=":TRIG:VID:LEV?",
        video_delay=":TRIG:VID:DEL?",
        external_delay=":TRIG:EXT:DEL?",
        gate_level=":SWE:EGAT:WIF:LEV:ABS?",
        gate_delay=":SWE:EGAT:DEL?",
    )
    trace_query = ":TRAC? TRAC1"
    trace_type = "<f4"
    start_command = "*CLS;:INIT:MODE:SING"
    counter_commands = (":CALC:MARK:MAX;:CALC:MARK:FCO ON", ":CALC:MARK:FCO OFF", ":CALC:MARK:FCO:X?")
    _hardware = _application = ""
    #: The language that it spoke before the run.
    _language = ""

    def preset(self) -> None:
        # It leaves the factory in its Native language, which takes no leading colon.
        timeout_s = self.link.timeout_s + SWITCHING_S
        before = self.link.query("INST CONFIG", "SYST:LANG?", timeout_s=timeout_s)
        self._language = self._language or before
        if (language := self.link.query("SYST:LANG SCPI", "SYST:LANG?", timeout_s=timeout_s)) != "SCPI":
            raise self.fault(tr("stays in the language {language} after SYST:LANG SCPI", language=language))
        # These are commands of the Config function, which is selected now.
        self.send("*CLS", ":SYST:RES:MODE A", *([":ROSC:SOUR:AUTO ON"] if self.options.external_reference else []))
        self._hardware = self.ask(":SYST:HARD:OPT:CAT?")[0]
        self._select("SPECT")

    def leftovers(self) -> tuple[Leftover, ...]:
        return Leftover("corrections", ":CORR?"), Leftover("level_offset", ":DISP:WIND:TRAC:Y:RLEV:OFFS:STAT?")

    def put_back(self) -> None:
        if self._language not in ("", "SCPI"):
            self._astray = True
            lines = "INST CONFIG", f"SYST:LANG {self._language}", "INST SPECT", "SYST:LANG?"
            self.link.query(*lines, timeout_s=self.link.timeout_s + _PUT_BACK_S)
            self._language = ""

    def _select(self, application: str) -> None:
        """*RST is never sent: it would reset the built-in generator too."""
        timeout_s = self.link.timeout_s + SWITCHING_S
        if self.ask(f":INST:SYST? {application}")[0].startswith("UNL"):
            # Only the Config function loads. Selecting then tells whether that worked.
            self.errors_after(":INST CONFIG", f":SYST:APPL:LOAD {application}", timeout_s=timeout_s)
        if self.link.query(f"*CLS;:INST {application}", ":INST?", timeout_s=timeout_s) != application:
            raise self.fault(
                tr("cannot select its {application} application: is that option installed?", application=application)
            )
        self._application = application
        self.send(":SYST:PRES", ":INIT:CONT OFF", timeout_s=timeout_s)

    def frequency_range_hz(self, identity: Identity) -> tuple[float, float] | None:
        tops_ghz = re.findall(r"(?<!OFF),\W*(\d+(?:\.\d+)?) ?GHz Signal Analyzer", self._hardware, re.IGNORECASE)
        return (0.0, max(map(float, tops_ghz)) * 1e9) if tops_ghz else None

    def settings(self, sweep: Sweep) -> dict[str, str]:
        return self.in_order(
            sweep,
            fixed=f":INIT:CONT OFF;:UNIT:POW DBM;:TRAC1:TYPE WRIT;:BWID:VID:MODE POW;{_BINARY}",
            sweep_type=":SWE:RUL OSW",
            trace={
                "detector": f":DET {_DETECTORS[sweep.detector]}",
                # AVER averages logarithms, which reads noise 2.5 dB low.
                "mode": f":TRAC1:STOR:MODE {trace_mode(sweep, 'OFF', 'LAV')}",
                # The least count is 2. With storage off, one sweep is taken whatever the count.
                **({"count": f":AVER:COUN {sweep.averages}"} if sweep.averages > 1 else {}),
            },
            preamplifier=f":POW:GAIN {'ON' if sweep.preamplifier else 'OFF'}",
            timing=_timing(sweep),
        )

    def words(self, sweep: Sweep) -> dict[str, str]:
        return {
            ":DET?": _DETECTORS[sweep.detector],
            ":TRAC1:STOR:MODE?": trace_mode(sweep, "OFF", "LAV"),
            **({":AVER:COUN?": str(sweep.averages)} if sweep.averages > 1 else {}),
            ":UNIT:POW?": "DBM",
            # On a linear scale the trace is not in dBm.
            ":DISP:WIND:TRAC:Y:SPAC?": "LOG",
            ":TRIG?": "1" if sweep.trigger else "0",
            **({":POW:GAIN?": "1" if sweep.preamplifier else "0"} if self.options.preamplifier else {}),
        }

    def arm(self, timeout_s: float) -> None:
        # The error queue may be read only after the sweep. Any reply shows that the command was taken.
        start = self.start_command + ("" if self._application == "SPECT" else ";*OPC")
        self.link.query(start, ":INIT:CONT?", timeout_s=timeout_s)

    def finished(self) -> bool:
        if self._application != "SPECT":
            return super().finished()
        return not self.value(self.link.query(":INIT:SWP?"))

    def overloaded(self) -> bool:
        reply, error = self.ask(":STAT:ERR?", self.error_query)
        self.check_errors(error, (self.start_command,))
        status = int(self.value(reply))
        if status and not status & _LEVEL_OVER:
            raise self.fault(tr("has no valid measurement (STAT:ERR? gives {status})", status=status))
        return bool(status)

    def read_iq(self, center_hz: float, sample_rate_hz: float, samples: int, attenuation_db: float) -> Capture:
        self._select("SIGANA")
        # Other analysers pass 80 % of the sample rate.
        span_hz = next((span for span in _IQ_SPANS_HZ if span >= 0.8 * sample_rate_hz), _IQ_SPANS_HZ[-1])
        time_s = samples / sample_rate_hz
        self.send(
            f":FREQ:CENT {number(center_hz)};:FREQ:SPAN {number(span_hz)};:SWE:TIME {number(time_s)}",
            f":POW:ATT {self.abilities.attenuation_db(attenuation_db):g}",
            f":DISP:WIND:TRAC:Y:RLEV {attenuation_db - 10:g};{_BINARY}",
        )
        center_hz, rate_hz = self.read_tuning(center_hz, ":FREQ:SRAT?")
        self.run(time_s)
        count = max(1, math.floor(time_s * rate_hz + 1e-6))
        parts = [(start, min(_MOST_SAMPLES, count - start)) for start in range(0, count, _MOST_SAMPLES)]
        pairs = [self.read_pairs(f":DATA? {start},{length}", length) for start, length in parts]
        return Capture(np.concatenate(pairs), center_hz, rate_hz)


def _timing(sweep: Sweep) -> str:
    if trigger := sweep.trigger:
        source = _SOURCES[trigger.source]
        level = "" if trigger.level_dbm is None else f";:TRIG:VID:LEV {round(trigger.level_dbm)}DBM"
        return f":SWE:EGAT OFF;:TRIG:SOUR {source}{level};:TRIG:{source}:DEL {number(trigger.delay_s)};:TRIG ON"
    if gate := sweep.gate:
        level = "" if gate.level_dbm is None else f";:SWE:EGAT:WIF:LEV:ABS {round(gate.level_dbm)}DBM"
        times = f":SWE:EGAT:DEL {number(gate.delay_s)};:SWE:EGAT:LENG {number(gate.length_s)}"
        return f":TRIG OFF;:SWE:EGAT:SOUR {_SOURCES[gate.source]}{level};{times};:SWE:EGAT ON"
    return ":SWE:EGAT OFF;:TRIG OFF"


DRIVER = AnritsuMs2830a
