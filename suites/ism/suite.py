"""The suite, its built-in bench, and how its results are shown."""

from typing import Any

from pytest_radiocert.api.planning import Quantity, Suite

from .declaration import Ism
from .labels import LABELS
from .limits import every_limit
from .model.equipment import SimulatedEquipment
from .plan.cases import check_bench, make_plan, unit_of
from .plan.claims import CLAIMS
from .plan.named_lines import named_lines
from .plan.prompts import WORDING

#: Each transducer of the built-in bench: its factor, and the gain of its preamplifier.
_TRANSDUCERS = {
    "amn": (10, 0),
    "aan": (9.5, 0),
    "voltage_probe": (30, 15),
    "capacitive_probe": (20, 0),
    "current_probe": (0, 10),
    "large_loop": (0, 10),
    "loop": (-31.5, 15),
    "antenna": (15, 30),
    "horn": (35, 30),
}


def simulated_bench(dut: Ism) -> dict[str, Any]:
    names = sorted({route.path for case in make_plan(dut).required().values() for route in case.routes})
    paths = {}
    for channel, name in enumerate(names, 101):
        factor_db, gain_db = next(pair for start, pair in _TRANSDUCERS.items() if name.startswith(start))
        levels = {"loss": "2 dB", "gain": f"{gain_db} dB", "factor": f"{factor_db} dB"}
        paths[name] = {**levels, "unit": unit_of(name), "close": f"(@{channel})"}
    site = {"kind": dut.radiated.site, "distance": f"{dut.radiated.distance:g} m", "table_height": "1 m"}
    supply = {"supply": {"driver": "kikusui-pcr"}} if dut.supply and dut.supply.frequency else {}
    return {"paths": paths, "site": site | ({"kind": "in-situ"} if dut.in_situ else {}), "instruments": supply}


def quantities(dut: Ism) -> dict[str, Quantity]:
    def level(title: str, english: str, unit: str, at_decimals: int = 4) -> Quantity:
        return Quantity(title, english, unit, 1, at_decimals=at_decimals)

    return {
        "setup_rule": Quantity("構成及び配置の確認", "Set-up checklist", ""),
        "setup_length": Quantity("配置の寸法", "Set-up dimensions", "m", 3),
        "period": Quantity("動作の周期", "Period of the equipment's cycle", "s"),
        "mains_voltage": level("妨害波電圧", "Disturbance voltage", "dBµV"),
        "wired_voltage": level("妨害波電圧", "Disturbance voltage", "dBµV"),
        "wired_current": level("妨害波電流", "Disturbance current", "dBµA"),
        "magnetic_field": level("磁界強度", "Magnetic field", "dBµA/m"),
        "loop_current": level("ループアンテナに誘起される電流", "Current in the large loop", "dBµA"),
        "electric_field": level("電界強度", "Electric field", "dBµV/m", 3),
        "boundary_size": Quantity("供試装置の境界の大きさ", "Boundary against the beam's width", "m"),
        "microwave_peak": level("電界強度の尖頭値", "Peak field at 3 m", "dBµV/m", 1),
        "microwave_weighted": level("重み付け電界強度", "Weighted field at 3 m", "dBµV/m", 1),
        "magnetic_field_survey": level("事前測定", "Pre-survey, peak", "dBµA/m"),
        "electric_field_survey": level("事前測定", "Pre-survey, peak", "dBµV/m", 3),
        "magnetic_field_ambient": level("外来電波", "Ambient, peak", "dBµA/m"),
        "electric_field_ambient": level("外来電波", "Ambient, peak", "dBµV/m", 3),
    }


SUITE = Suite(
    name="ism",
    package=__package__,
    title="通信設備以外の高周波利用設備",
    english="ISM equipment",
    method="通信設備以外の高周波利用設備の妨害波の測定方法を定める総務省告示 (令和8年の案), 第二 及び 別添",
    law="無線設備規則 (2026-04-03 施行); 電波法施行規則 (2026-05-27 施行); 測定方法の告示案 (令和8年)",
    labels=LABELS,
    claims=CLAIMS,
    declaration=Ism,
    plan=make_plan,
    limits=every_limit,
    named_lines=named_lines,
    quantities=quantities,
    wording=WORDING,
    model=SimulatedEquipment,
    simulated_bench=simulated_bench,
    check_bench=check_bench,
    placeholders=frozenset({"mode", "load"}),
    conditions={
        "arrangement": ("測定配置", "Arrangement"),
        "rule": ("条件", "Rule"),
        "mode": ("動作モード", "Mode"),
        "load": ("負荷条件", "Load"),
        "load_direction": ("負荷の方向", "Load's direction"),
        "mains_port": ("交流電源端子", "Mains port"),
        "line": ("電源線", "Line"),
        "wired_port": ("有線通信端子", "Wired port"),
        "loop": ("ループの向き", "Loop"),
        "axis": ("ループの軸", "Loop's axis"),
        "direction": ("方向", "Direction"),
        "distance_m": ("測定距離", "Distance"),
        "transducer": ("空中線", "Antenna"),
        "detector": ("検波", "Detector"),
        "bandwidth_hz": ("帯域幅", "Bandwidth"),
        "sub_range": ("サブ周波数範囲", "Sub-range"),
    },
)
