"""What the low-cost analysers have in common: no overload flag, no gate, and one command in each message."""

import re
from collections.abc import Mapping
from typing import ClassVar

from ...messages import tr
from ..base import Identity
from ..swept import SWITCHING_S, SweptAnalyzer


class BudgetAnalyzer(SweptAnalyzer):
    singly = True
    combines_sweeps = False
    #: The two digits in a model's name that give its top frequency, in steps of 100 MHz.
    top_digits: ClassVar[str]
    sources: ClassVar[Mapping[str, str]] = {"video": "VID", "external": "EXT"}
    #: The earliest time on the clock at which the sweep under way can end.
    _due_s = 0.0

    def frequency_range_hz(self, identity: Identity) -> tuple[float, float] | None:
        match = re.match(self.top_digits, identity.model, re.IGNORECASE)
        return (9e3, int(match[1]) * 100e6) if match else None

    def preset(self) -> None:
        if self.options.external_reference:
            raise self.fault(tr("cannot report a lock to its reference input: remove external_reference"))
        self.send("*CLS", "*RST", ":INIT:CONT OFF", timeout_s=self.link.timeout_s + SWITCHING_S)

    @property
    def sweep_time_s(self) -> float:
        return (self.last_sweep.time_s or 0.0) if self.last_sweep else 0.0

    def overloaded(self) -> bool:
        """It has no flag, so the levels of the trace have to tell."""
        if errors := self.errors_after():
            raise self._rejected(errors, self.start_command)
        return False
