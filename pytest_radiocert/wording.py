"""What the parts of the bench are called, and how a suite's test modes and set-ups are put to the operator."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from .messages import joined, paired, tr

#: Instruments by their roles, and the other ends that a path can have.
EQUIPMENT = {
    "analyzer": ("スペクトル分析器", "Spectrum analyser"),
    "generator": ("信号発生器", "Signal generator"),
    "power_meter": ("電力計", "Power meter"),
    "counter": ("周波数計", "Frequency counter"),
    "supply": ("電源", "Power supply"),
    "chamber": ("温湿度試験槽", "Climate chamber"),
    "switch": ("切替器", "RF switch"),
    "receiver": ("測定用受信機", "Measuring receiver"),
    "network_analyzer": ("ネットワーク分析器", "Network analyser"),
    "pulse_generator": ("パルス発生器", "Pulse generator"),
    "call_box": ("基地局シミュレータ", "Call box"),
    "turntable": ("回転台", "Turntable"),
    "mast": ("空中線昇降機", "Antenna mast"),
    "antenna": ("測定用空中線", "Measuring antenna"),
    "notch": ("搬送波抑圧フィルタ", "Notch filter"),
    "preamp": ("前置増幅器", "Preamplifier"),
    "coupler": ("方向性結合器", "Coupler"),
    "horn": ("ホーン空中線", "Horn antenna"),
    "loop": ("ループ空中線", "Loop antenna"),
    "aan": ("不平衡擬似回路網", "Asymmetric artificial network"),
    "amn": ("擬似電源回路網", "Artificial mains network"),
    "path": ("経路", "Path"),
    "substitute": ("置換用空中線", "Substitution antenna"),
}
_PORTS = {"output": ("出力端子", "Output"), "input": ("入力端子", "Input")}


def words_for(name: str) -> tuple[str, str] | None:
    """The Japanese and the English for an instrument or a path's end, such as `generator_2`, `amn_l` or `output`."""
    for kind, (japanese, english) in (EQUIPMENT | _PORTS).items():
        if f"{name}_".startswith(f"{kind}_"):
            return japanese + name.removeprefix(kind).replace("_", " ").upper(), english
    return None


def spoken(name: str) -> str:
    """An instrument or a path's end within a sentence. In English, it goes by its name in the bench file."""
    if (words := words_for(name)) is None:
        return name
    return paired("受験機器の" * (name.partition("_")[0] in _PORTS) + words[0], name)


@dataclass(frozen=True)
class Wording:
    """A suite's own instructions to the operator, for its test modes and its set-ups."""

    #: The instruction for an action, `transmit` or `receive`, with the values of the suite's placeholders.
    mode: Callable[[str, Mapping[str, str | float]], str] | None = None
    #: For each key of a case's `setup`, the instruction that a value of it gives.
    setups: Mapping[str, Callable[[str], str]] = field(default_factory=dict)

    def for_mode(self, action: str, values: Mapping[str, str | float]) -> str:
        if action == "idle":
            return tr("Stop the device: it must neither transmit nor stay in a test mode.")
        if self.mode:
            try:
                return self.mode(action, values)
            except (KeyError, ValueError):
                # A user's own test may give values of its own.
                pass
        text = tr("Make the device transmit.") if action == "transmit" else tr("Put the device in its receiving mode.")
        return joined([text, *(_setting(key, value) for key, value in values.items())], " ")

    def for_setup(self, setup: Mapping[str, str]) -> str:
        steps = [
            self.setups[key](value) if key in self.setups else _setting(key, value) for key, value in setup.items()
        ]
        return joined([tr("The device is off."), *(steps or [tr("Put it back in its normal set-up.")])], " ")


def _setting(key: str, value: str | float) -> str:
    return tr("Set the {name} to {value}.", name=key.replace("_", " "), value=value)
