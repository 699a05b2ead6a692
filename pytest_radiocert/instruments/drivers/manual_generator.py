"""A signal generator that the operator works."""

from ...messages import tr
from ...units import show
from ...wording import spoken
from ..by_hand import ByHand, Nameplate
from ..roles import Generator, GeneratorOptions


class ManualGeneratorOptions(Nameplate, GeneratorOptions):
    pass


class ManualGenerator(ByHand, Generator):
    Options = ManualGeneratorOptions
    #: The last instruction that the operator confirmed.
    _in_force = ""

    def emit(self, hz: float, level_dbm: float, waveform: str | None = None) -> None:
        kind = (
            tr("modulated with {waveform}", waveform=self.options.waveforms[waveform])
            if waveform
            else tr("unmodulated")
        )
        text = tr(
            "Set {name} to {hz} and {level_dbm:.2f} dBm, {kind}, with RF on.",
            name=spoken(self.name),
            hz=show(hz, "Hz", 12),
            level_dbm=level_dbm,
            kind=kind,
        )
        self._have(text, (hz, level_dbm, waveform))

    def off(self) -> None:
        self._have(tr("Switch the RF of {name} off.", name=spoken(self.name)), None)

    def _have(self, text: str, tone: tuple[float, float, str | None] | None) -> None:
        if text != self._in_force:
            self._in_force = ""
            self.operator.instruct(self.name, text, tone=tone)
            self._in_force = text


DRIVER = ManualGenerator
