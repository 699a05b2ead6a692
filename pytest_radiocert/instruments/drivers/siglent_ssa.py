"""Siglent SSA3000X, SSA3000X Plus and SVA1000X analysers."""

from collections.abc import Mapping
from typing import ClassVar

from ...analysis.trace import PEAK, SAMPLE, Sweep
from ...messages import tr
from ..abilities import Abilities, steps_hz
from ..acquisition import LONGEST_BLOCKING_S
from ..leftovers import Leftover
from ..read_back import TimingQueries
from ..swept import NUMBER_QUERIES
from ._budget import BudgetAnalyzer

_DETECTORS = {"peak": "POS", "sample": "SAMP"}
_POINTS = 751
#: Some models have a narrower RBW only as an FFT.
_NARROWEST_SWEPT_HZ = 3e3


class SiglentSsa(BudgetAnalyzer):
    models = r"(SSA30|SVA10)\d\dX.*"
    top_digits = r"(?:SSA30|SVA10)(\d\d)"
    unconfirmed = (
        ":SWE:MODE",
        ":TRIG:SOUR",
        ":CALC:MARK1:FCO",
        ":CORR:CSET:ALL:STAT?",
        ":DISP:WIND:TRAC:Y:SCAL:RLEV:OFFS?",
        "that *OPC? waits for the sweep on the first SSA3000X",
        "that the video filter averages power",
    )
    family = Abilities(
        fewest_points=_POINTS,
        most_points=_POINTS,
        point_counts=(_POINTS,),
        rbws_hz=steps_hz((1, 3), 10, 1e6),
        widest_vbw_hz=3e6,
        longest_sweep_s=1500,
        most_attenuation_db=50,
        detectors=(PEAK, SAMPLE),
        # It can only be waited for with a query that would never return if the trigger did not come.
        triggers=(),
        gates=(),
        pretrigger=False,
        overload_flag=False,
    )
    number_queries: ClassVar[Mapping[str, str]] = {
        **{name: query for name, query in NUMBER_QUERIES.items() if name != "points"},
        "rbw": ":BWID?",
        "vbw": ":BWID:VID?",
    }
    timing_queries = TimingQueries()
    start_command = ":INIT:IMM"
    trace_query = ":TRAC:DATA? 1"
    trace_type = "<f4"
    counter_commands = (":CALC:MARK1:MAX;:CALC:MARK1:FCO ON", ":CALC:MARK1:FCO OFF", ":CALC:MARK1:FCO:X?")

    def errors_after(self, *commands: str, timeout_s: float | None = None) -> list[str]:
        """Some models do not answer the error query. A command that was not taken shows in the read-back."""
        self.link.query(*commands, "*OPC?", timeout_s=timeout_s)
        return []

    def leftovers(self) -> tuple[Leftover, ...]:
        return (
            Leftover("corrections", ":CORR:CSET:ALL:STAT?"),
            Leftover("level_offset", ":DISP:WIND:TRAC:Y:SCAL:RLEV:OFFS?", "0 dB", "dB"),
        )

    def settings(self, sweep: Sweep) -> dict[str, str]:
        return self.in_order(
            sweep,
            # The format's default, and the width of its binary numbers, differ from model to model.
            fixed=":INIT:CONT OFF;:UNIT:POW DBM;:AVER:TYPE POW;:FORM ASC;:TRAC1:MODE WRIT",
            sweep_type=f":SWE:MODE {_mode(sweep)}",
            trace={"detector": f":DET:TRAC1 {_DETECTORS.get(sweep.detector, 'AVER')}"},
            preamplifier=f":POW:GAIN {'ON' if sweep.preamplifier else 'OFF'}",
            timing=":TRIG:SOUR IMM",
        )

    def words(self, sweep: Sweep) -> dict[str, str]:
        if sweep.detector not in _DETECTORS:
            raise self.fault(tr("has no {detector} detector", detector=sweep.detector))
        return {
            ":DET:TRAC1?": _DETECTORS[sweep.detector],
            ":TRAC1:MODE?": "WRIT",
            ":AVER:TYPE?": "POW",
            ":UNIT:POW?": "DBM",
            ":INIT:CONT?": "0",
            **({":SWE:MODE?": "SWE"} if sweep.span_hz and _mode(sweep) == "SWE" else {}),
            **({":POW:GAIN?": "1" if sweep.preamplifier else "0"} if self.options.preamplifier else {}),
        }

    def arm(self, timeout_s: float) -> None:
        self.link.query(self.start_command, ":INIT:CONT?", timeout_s=timeout_s)
        self._due_s = self.clock.now() + self.sweep_time_s

    def finished(self) -> bool:
        """The query blocks, so it is asked only near the end of the sweep."""
        if self.clock.now() < self._due_s - LONGEST_BLOCKING_S:
            return False
        self.link.query("*OPC?", timeout_s=2 * self.sweep_time_s + self.link.timeout_s)
        return True

    def count_hz(self, sweep: Sweep) -> float:
        # With no error queue, only this shows a counter that did not come on.
        if not sweep.start_hz - sweep.rbw_hz <= (hz := super().count_hz(sweep)) <= sweep.stop_hz + sweep.rbw_hz:
            raise self.fault(tr("counts {hz:.12g} Hz, which is outside its sweep", hz=hz))
        return hz


def _mode(sweep: Sweep) -> str:
    return "SWE" if sweep.rbw_hz >= _NARROWEST_SWEPT_HZ else "AUTO"


DRIVER = SiglentSsa
