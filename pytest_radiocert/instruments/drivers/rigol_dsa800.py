"""Rigol DSA815, DSA832 and DSA875 analysers."""

from collections.abc import Mapping
from typing import ClassVar

from ...analysis.trace import Sweep
from ..abilities import Abilities, steps_hz
from ..leftovers import Leftover
from ..read_back import TimingQueries
from ..swept import NUMBER_QUERIES
from ._budget import BudgetAnalyzer

_DETECTORS = {"peak": "POS", "sample": "SAMP", "rms": "RMS"}
_SWEEPING, _AWAITING_TRIGGER = 1 << 3, 1 << 5
#: It may take this long to report a sweep that has just been started.
_STARTING_S = 0.1


class RigolDsa800(BudgetAnalyzer):
    models = r"DSA8\d\d.*"
    top_digits = r"DSA8(\d\d)"
    unconfirmed = (
        ":TRIG:SOUR",
        ":TRIG:VID:LEV",
        ":ABOR",
        "bit 5 of :STAT:OPER:COND? while it waits for a trigger",
        "that :FORM:BORD SWAP sends the low byte first",
        ":CORR:CSET:ALL:STAT?",
        ":DISP:WIN:TRAC:Y:SCAL:RLEV:OFFS?",
        "that the video filter averages power",
    )
    max_input_dbm = 20.0
    family = Abilities(
        fewest_points=101,
        most_points=3001,
        rbws_hz=steps_hz((1, 3), 100, 1e6),
        widest_vbw_hz=3e6,
        longest_sweep_s=1500,
        most_attenuation_db=30,
        gates=(),
        pretrigger=False,
        overload_flag=False,
    )
    number_queries: ClassVar[Mapping[str, str]] = {
        **NUMBER_QUERIES,
        "rbw": ":BAND:RES?",
        "attenuation": ":POW:RF:ATT?",
        "reference": ":DISP:WIN:TRAC:Y:SCAL:RLEV?",
    }
    timing_queries = TimingQueries(video_level=":TRIG:VID:LEV?")
    start_command = ":INIT"
    trace_query = ":TRAC:DATA? TRACE1"
    trace_type = "<f4"
    counter_commands = (
        ":CALC:MARK1:MAX:MAX;:CALC:MARK:FCO:STAT ON;:CALC:MARK:FCO:RES 1",
        ":CALC:MARK:FCO:STAT OFF",
        ":CALC:MARK:FCO:X?",
    )
    _seen_busy = False

    def leftovers(self) -> tuple[Leftover, ...]:
        return (
            Leftover("corrections", ":CORR:CSET:ALL:STAT?"),
            Leftover("level_offset", ":DISP:WIN:TRAC:Y:SCAL:RLEV:OFFS?", "0 dB", "dB"),
        )

    def settings(self, sweep: Sweep) -> dict[str, str]:
        timing = f":TRIG:SOUR {self.sources[sweep.trigger.source] if sweep.trigger else 'IMM'}"
        if sweep.trigger and sweep.trigger.level_dbm is not None:
            timing += f";:TRIG:VID:LEV {sweep.trigger.level_dbm:.2f}"
        return self.in_order(
            sweep,
            # Text would come inside a block header too, and could not be told from binary numbers.
            fixed=":INIT:CONT OFF;:UNIT:POW DBM;:FORM REAL,32;:FORM:BORD SWAP;:TRAC1:MODE WRIT;:SWE:COUN 1",
            sweep_type="",
            trace={"detector": f":DET:FUNC {_DETECTORS[sweep.detector]}"},
            preamplifier=f":POW:RF:GAIN:STAT {'ON' if sweep.preamplifier else 'OFF'}",
            timing=timing,
        )

    def words(self, sweep: Sweep) -> dict[str, str]:
        return {
            ":DET:FUNC?": _DETECTORS[sweep.detector],
            ":TRAC1:MODE?": "WRIT",
            ":UNIT:POW?": "DBM",
            **({":POW:RF:GAIN:STAT?": "1" if sweep.preamplifier else "0"} if self.options.preamplifier else {}),
        }

    def arm(self, timeout_s: float) -> None:
        self.send(self.start_command, timeout_s=timeout_s)
        self._seen_busy, self._due_s = False, self.clock.now() + self.sweep_time_s + _STARTING_S

    def finished(self) -> bool:
        """Until the sweep has been seen to run, rest may be that before it, and the trace an old one."""
        busy = bool(int(self.value(*self.ask(":STAT:OPER:COND?"))) & (_SWEEPING | _AWAITING_TRIGGER))
        self._seen_busy |= busy
        return not busy and (self._seen_busy or self.clock.now() >= self._due_s)


DRIVER = RigolDsa800
