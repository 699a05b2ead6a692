"""What the simulated low-cost analysers have in common: 1-3-10 filters up to 1 MHz, and no overload flag."""

from collections.abc import Mapping
from typing import ClassVar

from ..analyzer import SimulatedAnalyzer
from ..instrument import Setting, choice, flag, lasting, numeric


def budget_settings(top_hz: float, bandwidth: str, window: str) -> Mapping[str, Setting]:
    """`bandwidth` and `window` are the make's spelling of those two mnemonics."""
    reference = f"DISPlay:{window}:TRACe:Y[:SCALe]:RLEVel"
    return {
        "[SENSe:]FREQuency:STARt": numeric("start", 0, 0, top_hz),
        "[SENSe:]FREQuency:STOP": numeric("stop", top_hz, 0, top_hz),
        "[SENSe:]FREQuency:CENTer": numeric("center", top_hz / 2, 0, top_hz),
        "[SENSe:]FREQuency:SPAN": numeric("span", top_hz, 0, top_hz),
        f"[SENSe:]{bandwidth}[:RESolution]": numeric("rbw", 1e6, 10, 1e6),
        f"[SENSe:]{bandwidth}:VIDeo": numeric("vbw", 1e6, 1, 3e6),
        "[SENSe:]SWEep:TIME": numeric("time", 0.075, 20e-6, 1500),
        "[SENSe:]SWEep:TIME:AUTO": flag("time_auto", True),
        "[SENSe:]POWer[:RF]:ATTenuation:AUTO": flag("attenuation_auto", True),
        "[SENSe:]POWer[:RF]:GAIN[:STATe]": flag("preamplifier", False),
        "[SENSe:]CORRection:CSET:ALL[:STATe]": lasting(flag("corrections", False)),
        reference: numeric("reference", 0, -100, 30),
        f"{reference}:OFFSet": lasting(numeric("level_offset", 0, -300, 300)),
        "INITiate:CONTinuous": flag("continuous", True),
        "UNIT:POWer": choice("unit", "DBM"),
        "CALCulate:MARKer[1]:FCOunt[:STATe]": flag("counter", False),
    }


class SimulatedBudgetAnalyzer(SimulatedAnalyzer):
    rbw_steps: ClassVar[tuple[int, ...]] = (10, 30)
