"""The suite, and how its results are shown (each chapter's 試験結果の記載方法)."""

from pathlib import Path
from typing import Any

from pytest_radiocert.api.measuring import Look
from pytest_radiocert.api.planning import Quantity, Suite

from .declaration import Terminal
from .labels import LABELS
from .limits import every_limit, named_lines
from .model.terminal import SimulatedTerminal
from .plan.bench_checks import check_bench
from .plan.cases import make_plan
from .plan.claims import CLAIMS
from .plan.prompts import WORDING
from .steps.analyzer_paths import NOTCH, PREAMP, path_of

_NOTCH_LOSS = str(Path(__file__).with_name("examples") / "notch.csv")


def quantities(dut: Terminal) -> dict[str, Quantity]:
    width = ("Hz", 0) if dut.radio.variant == "F1D" else ("kHz", 2)

    def emission(title: str, english: str, unit: str = "dBW") -> Quantity:
        return Quantity(title, english, unit, 1, per_bandwidth=True)

    return {
        **Look.quantities,
        "frequency_error": Quantity("周波数の偏差", "Frequency error", "Hz", 1, signed=True, at_decimals=7),
        "occupied_bandwidth": Quantity("占有周波数帯幅", "Occupied bandwidth", *width),
        "carrier_eirp": Quantity("無変調時の等価等方輻射電力", "EIRP of the plain carrier", "dBW"),
        "carrier_level": Quantity("搬送波の等価等方輻射電力", "EIRP of the carrier in this test mode", "dBW"),
        "spurious_emission": emission("スプリアス発射の強度", "Spurious emission, EIRP"),
        "spurious_dbc": emission("スプリアス発射の強度 (搬送波比)", "Spurious emission against the carrier", "dBc"),
        "unwanted_emission": emission("不要発射の強度", "Unwanted emission, EIRP"),
        "harmonic_emission": emission("高調波発射の強度", "Harmonic, EIRP"),
        "eirp": Quantity("等価等方輻射電力", "EIRP", "dBW"),
        "eirp_part": Quantity("偏波ごとの等価等方輻射電力", "EIRP in one polarisation", "dBW"),
        "eirp_deviation": Quantity("等価等方輻射電力の偏差", "Deviation from the rated EIRP", "dB", signed=True),
        "field_variation": Quantity("試験場所の電界強度の変化 (±)", "The site's field variation (±)", "dB", 1),
        "rate_error": Quantity("送信速度の偏差", "Bit rate error", "ppm", 1, signed=True),
        "rate_confirmed": Quantity("送信速度 (良否)", "Bit rate, confirmed", ""),
        "secondary_emission": Quantity("副次発射", "Secondary emission", "nW", 3, descending=True),
        "secondary_eirp": Quantity(
            "副次発射 (等価等方輻射電力)", "Secondary emission, EIRP", "nW", 3, per_bandwidth=True
        ),
        "secondary_emission_total": Quantity("副次発射の合計", "Total secondary emission", "nW", 3),
    }


def simulated_bench(dut: Terminal) -> dict[str, Any]:
    notch: dict[str, Any] = {"loss": ["10 dB", _NOTCH_LOSS], "close": "(@121)"}
    preamp: dict[str, Any] = {"loss": "1 dB", "gain": "20 dB", "close": "(@122)"}
    bench: dict[str, Any] = {"paths": {path_of(NOTCH): notch, path_of(PREAMP): preamp}}
    if dut.radio.built_in:
        notch |= {"loss": _NOTCH_LOSS, "gain": "25 dB"}
        preamp["gain"] = "35 dB"
        bench["site"] = {
            "kind": "fully-anechoic",
            "field_variation": "0.5 dB",
            "heights": ["1 m", "2 m"],
            "antennas": [{"name": "measuring horn", "gain": "10 dBi", "beamwidth": "50°"}],
            "substitutes": [{"name": "substitution horn", "gain": "9 dBi", "beamwidth": "60°"}],
        }
    return bench


SUITE = Suite(
    name="inmarsat",
    package=__package__,
    title="インマルサット携帯移動地球局 (証明規則 第2条第1項第30号)",
    english="Inmarsat portable mobile earth station",
    method="平成16年総務省告示第88号 別表第六十",
    law="無線設備規則 (2026-04-03 施行); 別表第一号の注 (2017-03-01 施行)",
    declaration=Terminal,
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
    placeholders=frozenset({"frequency_hz", "modulation", "bit_rate"}),
    conditions={"mode": ("変調方式・送信速度", "Modulation and bit/s"), "unit": ("装置", "Unit in the chamber")},
)
