"""The suite, what it needs of a bench, and how its results are shown (each chapter's 結果の表示)."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from pytest_radiocert.api.emissions import Notched
from pytest_radiocert.api.planning import BenchFile, Case, Quantity, Suite, port_name
from pytest_radiocert.api.recording import tr

from .declaration import CALL_BOX, MobileStation
from .labels import LABELS
from .limits import every_limit, named_lines
from .model.terminal import SimulatedTerminal
from .plan.cases import make_plan
from .plan.claims import CLAIMS
from .plan.prompts import WORDING
from .steps.terminal import PLACEHOLDERS, NoConsole

_NOTCH = Path(__file__).parent / "examples" / "notch.csv"


def quantities(dut: MobileStation) -> dict[str, Quantity]:
    return {
        "frequency_error": Quantity("周波数の偏差", "Frequency error", "Hz", 1, signed=True, at_decimals=6),
        "occupied_bandwidth": Quantity("占有周波数帯幅", "Occupied bandwidth", "MHz", 3),
        "out_of_band_emission": Quantity("帯域外領域の不要発射", "Out-of-band emission", "dBm", per_bandwidth=True),
        "emission_offset": Quantity("不要発射の離調周波数", "Offset of that emission", "MHz", 3, signed=True),
        "spurious_emission": Quantity("スプリアス領域の不要発射", "Spurious emission", "dBm", per_bandwidth=True),
        "intermodulation": Quantity("送信相互変調積比", "Intermodulation product", "dBc"),
        "leakage_ratio": Quantity("隣接チャネル漏洩電力比", "Leakage ratio", "dBc"),
        "leakage_power": Quantity("隣接チャネル漏洩電力", "Leakage power", "dBm"),
        "antenna_power": Quantity("空中線電力", "Antenna power", "W", _decimals(dut), deviation=True),
        "state_power": Quantity("送信条件ごとの電力", "Power in each state", "W", _decimals(dut)),
        "port_power": Quantity("端子ごとの電力", "Power of one port", "W", _decimals(dut)),
        "carrier_level": Quantity("搬送波電力", "Carrier within the burst", "dBm"),
        "burst_length": Quantity("バースト長", "Burst time in each period", "ms", 3),
        "carrier_off_power": Quantity("搬送波オフ時の電力", "Carrier-off power", "dBm", per_bandwidth=True),
        "secondary_emission": Quantity("副次発射", "Secondary emission", "dBm", per_bandwidth=True),
    }


def _decimals(dut: MobileStation) -> int:
    """Four digits of the rated power, in watts."""
    return 3 - math.floor(math.log10(dut.radio.rated_power))


def simulated_bench(dut: MobileStation) -> dict[str, Any]:
    """Each port has little loss to the analyser (12.2.1), a notch filter, and the call box on a coupler."""
    ports = [port_name("output", number) for number in range(1, max(dut.radio.ports, dut.radio.receive_ports or 1) + 1)]
    paths: dict[str, Any] = {
        f"{port}_to_analyzer": {"loss": "10 dB", "close": f"(@{n})"} for n, port in enumerate(ports, 201)
    }
    for n, port in enumerate(ports[: dut.radio.ports], 301):
        paths[f"{Notched.port_for(port)}_to_analyzer"] = {"loss": ["10 dB", str(_NOTCH)], "close": f"(@{n})"}
    instruments: dict[str, Any] = {}
    if dut.uses_call_box:
        instruments["call_box"] = {"driver": "rs-cmw500"}
        paths |= {f"{port}_to_call_box": {"loss": "20 dB"} for port in ports[: dut.radio.ports]}
    return {"instruments": instruments, "paths": paths}


def check_bench(dut: MobileStation, bench: BenchFile, cases: Sequence[Case]) -> Iterator[str]:
    for name in sorted({route.path for case in cases for route in case.routes if route.path.endswith("_to_call_box")}):
        if (path := bench.paths.get(name)) and (path.close or path.manual):
            yield tr(
                "paths.{name} must be permanent, with no `close` or `manual`: the call is held during every sweep",
                name=name,
            )
    analyzer = bench.instruments.get("analyzer")
    if dut.method.power_by == "analyzer" and analyzer and (analyzer.model_extra or {}).get("rms_detector") is False:
        yield tr('method.power_by = "analyzer" needs an RMS detector (11.6.3), but instruments.analyzer has none')


SUITE = Suite(
    name="tdlte",
    package=__package__,
    title="3.5GHz帯 TD-LTE 陸上移動局 (証明規則 第2条第1項第11号の21)",
    english="TD-LTE land mobile station, 3.4 to 3.6 GHz",
    method="3.5GHz帯 TD-LTE 陸上移動局の特性試験方法 (株式会社ディーエスピーリサーチ, 平成27年6月1日 初版)",
    law="無線設備規則 (2026-04-03 施行); 別表第一号の注 (2017-03-01 施行)",
    declaration=MobileStation,
    plan=make_plan,
    labels=LABELS,
    claims=CLAIMS,
    limits=every_limit,
    named_lines=named_lines,
    quantities=quantities,
    wording=WORDING,
    model=SimulatedTerminal,
    simulated_bench=simulated_bench,
    check_bench=check_bench,
    controllers={CALL_BOX: NoConsole},
    placeholders=PLACEHOLDERS,
    conditions={
        "channel_width": ("チャネル間隔", "Channel width"),
        "modulation": ("変調方式", "Modulation"),
        "allocation": ("リソースブロック", "Resource blocks"),
        "tdd": ("上下リンク構成", "TDD configuration"),
        "state": ("送信条件", "State"),
        "steered_to": ("最大とした端子", "Steered to port"),
        "band": ("帯域", "Band"),
        "offset": ("離調周波数", "Offset"),
        "vibration": ("振動", "Vibration"),
    },
)
