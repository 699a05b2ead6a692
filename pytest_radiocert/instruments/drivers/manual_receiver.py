"""A measuring receiver with no remote link. Its scans are exported, and its readings at one frequency are typed."""

from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import Field

from ...analysis.trace import Trace
from ...config.bench import InstrumentEntry
from ...errors import BenchError
from ...messages import tr
from ...units import show
from ...wording import spoken
from ..base import Services
from ..by_hand import ByHand
from ..front_panel import ExportOptions, FrontPanel
from ..receiver import APD_SHARES, DBUV_AT_0_DBM, Ranging, Receiver, Scan

#: From under any receiver's noise to over what its input survives.
_PLAUSIBLE_DBUV = (-45.0, 145.0)


class ManualReceiverOptions(Ranging, ExportOptions):
    max_points: int = Field(default=10001, ge=401)


class ManualReceiver(ByHand, Receiver):
    Options = ManualReceiverOptions

    def __init__(self, name: str, entry: InstrumentEntry, options: Any, services: Services) -> None:
        super().__init__(name, entry, options, services)
        self._panel, self._max_points = FrontPanel(name, options, services), int(options.max_points)

    @property
    def max_points(self) -> int:
        return self._max_points

    def scan(self, scan: Scan) -> Trace:
        if scan.span_hz:
            trace = self._panel.take(scan)
            return replace(trace, levels=trace.levels + DBUV_AT_0_DBM, unit="dBµV")
        level = self._panel.read(
            "level", tr("What is the highest indication in that time?"), "dBµV", scan, _PLAUSIBLE_DBUV
        )
        return Trace(np.full(2, scan.center_hz), np.full(2, level), replace(scan, points=2), "dBµV")

    def apd(self, hz: float, time_s: float, attenuation_db: float) -> dict[float, float]:
        task = tr(
            "Have {name} take the APD at {hz} for {time}, in 1 MHz (6 dB), "
            "with {attenuation_db:g} dB of attenuation and no transducer or offset.",
            name=spoken(self.name),
            hz=show(hz, "Hz", 11),
            time=show(time_s, "s"),
            attenuation_db=attenuation_db,
        )
        self.operator.instruct(f"{self.name}.apd", task, hz=hz, time_s=time_s, attenuation_db=attenuation_db)
        self._panel.require_no_overload(attenuation_db)
        levels = [
            self.operator.read(
                f"{self.name}.exceeded",
                tr("Which level is exceeded for {share:g} of the time?", share=share),
                "dBµV",
                share=share,
            )
            for share in APD_SHARES
        ]
        if levels != sorted(levels) or levels[0] < _PLAUSIBLE_DBUV[0] or levels[-1] > _PLAUSIBLE_DBUV[1]:
            raise BenchError(
                tr(
                    "{name}: expected levels that rise as their share of the time falls, found {levels}",
                    name=spoken(self.name),
                    levels=levels,
                )
            )
        return dict(zip(APD_SHARES, levels, strict=True))


DRIVER = ManualReceiver
