"""The lines of each category by name, for `radiocert analyze --limit ism.<name>`."""

from typing import Any

from pytest_radiocert.limits import LimitLine

from .declaration import Ism
from .limits import every_limit
from .sections import Equipment, InSitu, MainsPort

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
            "in_situ": InSitu(directions=("any",)) if name in ("item5", "item6", "item7") else None,
        }
        lines |= {f"{name}_{line.key}": line for line in every_limit(Ism.model_construct(**parts))}
    return lines
