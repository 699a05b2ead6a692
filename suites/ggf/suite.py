"""The suite, and how its results are shown (each chapter's 結果の表示)."""

from pytest_radiocert.api.planning import Quantity, Suite

from .declaration import GapFiller
from .labels import LABELS
from .limits import every_limit, named_lines
from .model.gap_filler import SimulatedGapFiller
from .plan.chapters import make_plan
from .plan.claims import CLAIMS
from .plan.prompts import WORDING


def quantities(dut: GapFiller) -> dict[str, Quantity]:
    unit, decimals, at_decimals = ("Hz", 2, 8) if dut.radio.sfn else ("kHz", 3, 6)
    return {
        "frequency_error": Quantity("周波数の偏差", "Frequency error", unit, decimals, True, at_decimals),
        "occupied_bandwidth": Quantity("占有周波数帯幅", "Occupied bandwidth", "MHz", 3),
        "unwanted_emission": Quantity("不要発射の強度", "Unwanted emission", "µW", 3, descending=True),
        "spurious_emission": Quantity("スプリアス発射の強度", "Spurious emission", "µW", 3, descending=True),
        "carrier_level": Quantity("搬送波の電力", "Carrier in this test mode", "dBm", 1),
        "followed_input": Quantity("送信停止直前の入力レベル", "Input just before the shut-off", "dBm", 2),
        "mask_level": Quantity("帯域ごとの減衰量", "Worst point of the band", "dB", 1),
        "mask_breakpoint": Quantity("規定点の減衰量", "Level at the breakpoint", "dB", 1),
        "antenna_power": Quantity("空中線電力", "Antenna power", "mW", 2, deviation=True),
        "port_power": Quantity("端子ごとの電力", "Power of one port", "mW", 2),
        "secondary_emission": Quantity("副次発射", "Secondary emission", "nW", 3, descending=True),
        "secondary_emission_total": Quantity("副次発射の合計", "Total secondary emission", "nW", 3),
        "back_isolation": Quantity("バックアイソレーション", "Back isolation", "dB", 1),
        "splitter_directivity": Quantity("光分配器の端子間分離度", "Splitter directivity", "dB", 1),
        "upstream_evidence": Quantity("上り信号の混入に関する資料", "Evidence on upstream signals", ""),
        "tap_evidence": Quantity("増幅器・タップオフの追加に関する資料", "Evidence on added amplifiers and taps", ""),
    }


SUITE = Suite(
    name="ggf",
    package=__package__,
    title="地上デジタル放送用ギャップフィラー (証明規則 第2条第1項第57号の2)",
    english="Digital terrestrial TV gap filler",
    method="地上デジタル放送用ギャップフィラーの特性試験方法 (株式会社ディーエスピーリサーチ, 平成30年4月19日 初版)",
    law="無線設備規則 (2026-04-03 施行); 別表第一号の注 (2017-03-01 施行)",
    declaration=GapFiller,
    plan=make_plan,
    labels=LABELS,
    claims=CLAIMS,
    limits=every_limit,
    named_lines=named_lines,
    quantities=quantities,
    wording=WORDING,
    model=SimulatedGapFiller,
    placeholders=frozenset({"channel", "channels", "input_channel", "input_channels", "gain", "fed_at"}),
    conditions={
        "channel": ("チャンネル", "Channel"),
        "input_channel": ("入力チャンネル", "Input channel"),
        "input_dbm": ("入力レベル", "Input level"),
        "gain_db": ("利得", "Gain"),
        "fed_at": ("入力端", "Fed at"),
        "relayed": ("同時中継チャンネル", "Relayed at once"),
        "neighbours_db": ("隣接チャンネルのレベル", "Neighbours' level"),
        "second_hz": ("信号発生器2", "Second signal"),
        "band": ("帯域", "Band"),
        "symbol": ("記号", "Symbol"),
        "receiver": ("受信装置", "Receiver"),
        "transmitter": ("送信装置", "Transmitter"),
        "cable_length": ("ケーブル長", "Cable length"),
    },
)
