"""The operating modes, and the load conditions of 別添."""

from dataclasses import dataclass

from pytest_radiocert.api.planning import Case
from pytest_radiocert.api.recording import tr

from ..declaration import Ism

#: Each kind's number in 別添, and its load.
_LOADS = {
    "capacitive-therapy": ("一", tr("a lamp or other dummy load between plates of 170 ± 10 mm on the electrodes")),
    "inductive-therapy": (
        "二",
        tr("a tube 10 cm across, filled to 50 cm with 9 g/l saline, centred in the coil; tuned"),
    ),
    "microwave-therapy": ("三", tr("a dummy load that matches the cable")),
    "ultrasonic-therapy": ("四", tr("the transducer in distilled water, in a non-metallic vessel 10 cm across")),
    "industrial": ("五", tr("the working load or an equivalent dummy load")),
    "microwave-oven": (
        "六",
        tr(
            "its usual accessories, and in the centre 1 l of tap water at 20 ± 5 °C in a borosilicate vessel "
            "190 ± 5 mm across and 90 ± 5 mm high"
        ),
    ),
    "robot": ("七", tr("the robot held in place, on rollers if it has wheels")),
    "other": ("", tr("the load that gives the most disturbance in normal use")),
}
_COOKER = tr("the smallest standard enamelled pan that it takes, 80 % full of water at 18 to 22 °C")


@dataclass(frozen=True)
class Operation:
    """What [control] is told to make the equipment do."""

    mode: str
    load: str


def load_text(dut: Ism) -> str:
    if dut.load and dut.load.description:
        return dut.load.description
    if dut.heats_water and dut.water_litres != 1:
        return tr(
            "its usual accessories, and in the centre {water_litres:g} l of tap water at 20 ± 5 °C",
            water_litres=dut.water_litres,
        )
    return _COOKER if dut.is_a("induction-cooker") else _LOADS[dut.load_kind][1]


def load_clause(dut: Ism) -> str:
    if dut.is_a("induction-cooker"):
        return "施行規則 別表第八号 第2 1(4)"
    return f"別添 {_LOADS[dut.load_kind][0]}".strip()


def load_conditions(dut: Ism) -> list[str]:
    kind, load = dut.load_kind, dut.load
    names = ["full"]
    if kind in ("inductive-therapy", "ultrasonic-therapy", "industrial"):
        names.append("half")
    if load and kind == "ultrasonic-therapy" and load.tunable:
        names += ["full-detuned", "half-detuned"]
    if load and kind == "industrial" and load.low_power:
        names.append("low")
    if load and kind == "robot":
        names = ["standby", *(["rated"] if load.rated_together else ["rated-load", "rated-speed"]), "middle"]
    return list(dict.fromkeys([*names, *(load.extra if load else ())]))


def operations(dut: Ism) -> list[Case]:
    """Each function by itself (第二 一3(2)), under each load condition."""
    cases = []
    for lying in ("vertical", "horizontal") if dut.load_kind == "capacitive-therapy" else ("",):
        placed = {"load_direction": lying} if lying else {}
        for mode in dut.equipment.modes:
            cases += [
                Case(
                    id="-".join(filter(None, (mode if len(dut.equipment.modes) > 1 else "", load, lying))),
                    params={"operation": Operation(mode, load)},
                    conditions={"mode": mode, "load": load, **placed},
                    setup=placed,
                    voltage_v=dut.supply.rated if dut.supply else None,
                )
                for load in load_conditions(dut)
            ]
    return cases
