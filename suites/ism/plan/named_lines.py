"""The lines of each category by name, for `radiocert analyze --limit ism.<name>`."""

from dataclasses import replace
from typing import Any

from pytest_radiocert.api.limits import LimitLine

from ..declaration import Ism
from ..limits import every_limit, lamp_line, wired_voltage
from .sections import Equipment, InSitu, MainsPort, Radiated
from .type_tables import LAMP_CDNE

_PROCESSING, _OTHER = {"category": "processing"}, {"category": "non-processing"}
#: Names from item5 on are measured in situ.
_EQUIPMENT: dict[str, dict[str, Any]] = {
    "item1": {**_PROCESSING, "residential": True, "frequency": 2450e6, "disturbance": "carrier", "magnetron": True},
    "item2": {**_OTHER, "residential": True},
    "item3": _PROCESSING,
    "item3_over_75kva": {**_PROCESSING, "input_power": 100e3},
    "item4": _OTHER,
    "item4_over_20kva": {**_OTHER, "input_power": 30e3},
    "item5": _PROCESSING,
    "item6": {**_OTHER, "input_power": 30e3},
    "item7": _OTHER,
    "oven": {"category": "microwave-oven", "frequency": 2450e6},
    "cooker": {"category": "induction-cooker", "diagonal": 1.0},
    "large_cooker": {"category": "induction-cooker", "diagonal": 2.0},
    "ultrasonic": {"category": "ultrasonic"},
    "lamp_13mhz": {"category": "electrodeless-lamp", "frequency": 13.56e6},
    "lamp": {"category": "electrodeless-lamp", "frequency": 250e3},
    "lamp_3m_loop": {"category": "electrodeless-lamp", "frequency": 250e3},
    "lamp_4m_loop": {"category": "electrodeless-lamp", "frequency": 250e3},
    "power_400khz": {"category": "wireless-power", "frequency": 450e3},
    "power_6mhz": {"category": "wireless-power", "frequency": 6.78e6},
    "vehicle_power": {"category": "vehicle-wireless-power", "frequency": 85e3},
    "robot_power": {"category": "robot-wireless-power", "frequency": 6.78e6, "rf_output": 1e3},
    "robot_power_over_1kw": {"category": "robot-wireless-power", "frequency": 6.78e6, "rf_output": 4e3},
}


def named_lines() -> dict[str, LimitLine]:
    """For equipment that is not medical, at the law's own distance."""
    lines: dict[str, LimitLine] = {}
    for name, keys in _EQUIPMENT.items():
        table: dict[str, Any] = {"frequency": 30e3, **keys}
        # These stand for no real equipment, so they have only the keys that choose a limit.
        parts: dict[str, Any] = {
            "equipment": Equipment.model_construct(**table),
            "mains": (MainsPort(lines=("L",)),),
            "radiated": Radiated.model_construct(loop_diameter={"lamp_3m_loop": 3, "lamp_4m_loop": 4}.get(name, 2)),
            "in_situ": InSitu(directions=("any",)) if name in ("item5", "item6", "item7") else None,
        }
        dut = Ism.model_construct(**parts)
        lines |= {f"{name}_{line.key}": line for line in every_limit(dut)}
        if name == "lamp":
            lines |= {f"lamp_control_{line.detector.replace('-', '_')}": line for line in wired_voltage(dut)}
            lines["lamp_cdne"] = lamp_line("cdne", "dBµV", LAMP_CDNE, "(4)(五)")
            at_10_m = lines["lamp_electric_field"]
            segments = tuple(replace(segment, level=segment.level + 10) for segment in at_10_m.segments)
            lines["lamp_electric_field_3m"] = replace(at_10_m, segments=segments)
    return lines
