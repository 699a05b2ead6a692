"""The suite, and how its results are shown (each chapter's 試験結果の記載方法)."""

from pytest_radiocert.api.measuring import Look
from pytest_radiocert.api.planning import Quantity, Suite

from .declaration import Srd315
from .labels import LABELS
from .limits import every_limit, named_lines
from .model.device import SimulatedSrd315
from .plan.cases import make_plan, simulated_bench
from .plan.claims import CLAIMS
from .plan.prompts import WORDING
from .steps.jig import check_bench_or_jig, in_jig

QUANTITIES = {
    "lower_frequency": Quantity("下限周波数", "Lower frequency", "MHz", 4),
    "upper_frequency": Quantity("上限周波数", "Upper frequency", "MHz", 4),
    "occupied_bandwidth": Quantity("占有周波数帯幅", "Occupied bandwidth", "kHz", 1),
    "center_frequency": Quantity("中心周波数", "Centre frequency", "MHz", 4),
    "unwanted_emission": Quantity("不要発射の強度", "Unwanted emission (EIRP)", "nW", 2, per_bandwidth=True),
    "carrier_level": Quantity("搬送波の尖頭電力", "Peak of the carrier at the port", "dBm", 1),
    "antenna_power": Quantity("空中線電力", "Antenna power (EIRP)", "µW", 2, deviation=True),
    "received_level": Quantity("受信レベル (未校正)", "Received level (uncalibrated)", "dB", 2),
    "rated_eirp": Quantity("工事設計書の空中線電力", "Rated EIRP against its class", "µW", 1),
    "eirp_over_class": Quantity("区分の上限を超える測定値", "Measured EIRP over its class", "µW", 2),
    **Look.quantities,
    "duty_ratio": Quantity("送信時間率", "Duty ratio", "%", 2),
    "secondary_emission": Quantity("副次発射", "Secondary emission (EIRP)", "nW", 3, per_bandwidth=True),
    "control_signal": Quantity("外部試験装置からの発射", "Control signal (EIRP)", "nW", 3, per_bandwidth=True),
    "transmit_time": Quantity("送信時間", "Longest transmission", "s", 4),
    "pause": Quantity("送信休止時間", "Shortest pause", "s", 3),
    "transmit_to_pause": Quantity("送信時間と休止時間の比", "Transmission over pause", "%", 3),
}

SUITE = Suite(
    name="srd315",
    package=__package__,
    title="315MHz帯 特定小電力無線局 (証明規則 第2条第1項第8号)",
    english="315 MHz low-power radio: tyre-pressure monitors and keyless entry",
    method="平成16年総務省告示第88号 別表第二十二 第一",
    law="無線設備規則 (2026-04-03 施行); 電波法施行規則 (2026-05-27 施行); 別表第一号の注 (2017-03-01 施行)",
    declaration=Srd315,
    labels=LABELS,
    claims=CLAIMS,
    plan=make_plan,
    limits=every_limit,
    named_lines=named_lines,
    quantities=lambda dut: QUANTITIES,
    wording=WORDING,
    model=SimulatedSrd315,
    simulated_bench=simulated_bench,
    check_bench=check_bench_or_jig,
    in_jig=in_jig,
    placeholders=frozenset({"frequency", "frequency_hz", "mode", "antenna"}),
    conditions={
        "orientation": ("設置方向", "Orientation"),
        "antenna": ("空中線", "Antenna"),
        "run": ("測定回", "Measurement"),
        "transmission": ("送信の種別", "Transmission"),
        "polarization": ("偏波", "Polarisation"),
        "azimuth_deg": ("方位角", "Azimuth"),
        "height_m": ("空中線高", "Antenna height"),
    },
)
