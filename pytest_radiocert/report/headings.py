"""The record's own vocabulary, in Japanese and English."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

from ..messages import Message, joined, paired, text_of, tr
from ..record.results import Results
from ..units import show

Words = tuple[str, str]


@dataclass(frozen=True)
class Alert:
    """Something that the reader of the first page must know."""

    title: Words
    text: str
    grave: bool = False


def languages_of(text: str) -> Words:
    """A text's Japanese and its English. What has no translation, such as a user's words, is given only once."""
    if type(text) is not Message:
        return text, ""
    if text.template is not None:
        return (text.japanese, text.english) if text.japanese != text.english else (text.english, "")
    translated = [english for _, english in map(languages_of, text.arguments["parts"]) if english]
    if not translated:
        return text.english, ""
    return text.japanese, "; ".join(translated) if text.arguments["separator"] == "; " else text.english


def both(text: str) -> str:
    """Both languages as plain text, for a plot's label or a spreadsheet's cell."""
    return " ".join(filter(None, languages_of(text)))


def word(key: str) -> str:
    """A fixed value of results.json as a message, for use within a sentence or in the terminal."""
    return _WORDS.get(key, key)


def mark_text(mark: str) -> str:
    """One of `standing.marks_of`, with its Japanese before it."""
    name, _, number = mark.partition(" ")
    return f"{_MARKS[name].format(number)} {mark}"


_WORDS = {
    text.english: text
    for text in (
        *(tr("pass"), tr("fail"), tr("incomplete"), tr("inconclusive"), tr("missing"), tr("broken"), tr("ruled")),
        *(tr("law"), tr("secondary"), tr("unconfirmed"), tr("declared")),
        *(tr("measured"), tr("entered"), tr("imported"), tr("third-party"), tr("changed"), tr("added")),
    )
}
_MARKS = {
    "SIMULATED": "模擬",
    "PRE-CHECK": "予備確認",
    "ALTERED": "改変",
    "RESEALED": "再封印",
    "RULED": "裁定あり",
    "RE-TESTED": "再試験あり",
    "SPLIT": "複数試料で分担",
    "REVISION": "第{}版",
}
DISTRIBUTIONS = {"normal": "正規分布", "rectangular": "一様分布", "triangular": "三角分布", "u-shaped": "U 字分布"}
DETECTORS = {
    "peak": "尖頭値 peak",
    "sample": "サンプル sample",
    "rms": "RMS",
    "average": "平均値 average",
    "quasi-peak": "準尖頭値 quasi-peak",
    "log-average": "対数平均 log-average",
}
RULED = ("裁定", "ruled")
VERDICTS = {
    "pass": ("良", "Pass"),
    "fail": ("否", "Fail"),
    "incomplete": ("未完了", "Incomplete"),
    "inconclusive": ("判定保留", "Inconclusive"),
    "info": ("参考", "Reference"),
    "missing": ("未実施", "Missing"),
    "broken": ("測定不成立", "Broken"),
}
STATUSES = {
    "law": ("法令", "read in the law"),
    "secondary": ("二次資料", "from a secondary source"),
    "unconfirmed": ("未確認", "unconfirmed"),
    "declared": ("申告", "declared by the user"),
}
ORIGINS = {
    "entered": ("手入力", "entered"),
    "imported": ("ファイル読込", "imported"),
    "declared": ("申告値", "declared"),
    "third-party": ("第三者測定データ", "measured by a third party"),
}
PURPOSES = {
    "conformity": ("技術基準適合証明", "Conformity certification"),
    "type-approval": ("工事設計認証", "Type approval"),
    "validation": ("試験場・測定機器の確認", "Site and equipment validation"),
    "emission": ("高周波利用設備の妨害波測定", "Emission test of ISM equipment"),
}
FLAGS = {
    "level-check": ("要レベル確認", "Level check called for"),
    "frequency-reference": ("周波数確度不足", "Frequency reference too coarse"),
    "no-uncertainty": ("不確かさ未設定", "No uncertainty stated"),
}
CHECKS = {"baseline": ("基準記録との比較", "Against the baseline"), "min-margin": ("最小余裕の確認", "Least margin")}
_CONDITIONS = {
    "frequency_hz": ("試験周波数", "Test frequency"),
    "voltage_v": ("電源電圧", "Supply"),
    "climate": ("環境", "Climate"),
    "temperature_c": ("温度", "Temperature"),
    "humidity_percent": ("湿度", "Humidity"),
    "vibration": ("振動", "Vibration"),
    "bench": ("測定系", "Bench"),
    "sample": ("試料", "Sample"),
    "port": ("端子", "Port"),
    "azimuth_deg": ("方位角", "Azimuth"),
    "height_m": ("空中線高", "Height"),
    "distance_m": ("測定距離", "Distance"),
    "polarization": ("偏波", "Polarisation"),
    "detector": ("検波", "Detector"),
    "band": ("帯域", "Band"),
}
#: The values of conditions. A suite adds its own among its labels, as `condition.KEY=VALUE`.
_VALUES = {
    "climate=cold": ("低温", "cold"),
    "climate=hot": ("高温", "hot"),
    "climate=damp": ("湿度", "damp"),
    "polarization=vertical": ("垂直", "V"),
    "polarization=horizontal": ("水平", "H"),
    "detector=peak": ("尖頭値", "peak"),
    "detector=quasi-peak": ("準尖頭値", "QP"),
    "detector=average": ("平均値", "average"),
}
_SUFFIXES = {"v": "V", "dbm": "dBm", "db": "dB", "dbi": "dBi", "c": "°C", "percent": "%", "m": "m", "ppm": "ppm"}
_PREFIXED = {"hz": "Hz", "s": "s", "w": "W", "bps": "bps"}


def condition_heading(results: Results, key: str) -> Words:
    stem, _, suffix = key.rpartition("_")
    plain = stem if stem and suffix in (*_SUFFIXES, *_PREFIXED, "deg") else key
    japanese, english = results["condition_names"].get(key) or _CONDITIONS.get(key) or (plain.replace("_", " "), "")
    return japanese, english


def curve_label(label: str) -> str:
    """A pattern's curves are stored under the names of their polarisations."""
    return " ".join(_VALUES.get(f"polarization={label}", ())) or label


def _value_words(results: Results, key: str, value: Any) -> Words | None:
    if not isinstance(value, str):
        return None
    words = results.get("labels", {}).get(f"condition.{key}={value}") or _VALUES.get(f"{key}={value}")
    return (words[0], words[1]) if words else None


def condition_text(results: Results, key: str, value: Any) -> str:
    """A condition's value: a word in both languages, or a number with the unit that its key ends in."""
    if words := _value_words(results, key, value):
        return " ".join(words)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return text_of(value) if key != "band" or type(value) is Message else str(value).replace(" to ", " ～ ")
    return _number_text(key, value)


@lru_cache(maxsize=4096)
def _number_text(key: str, value: float) -> str:
    suffix = key.rpartition("_")[2] if "_" in key else ""
    if suffix == "hz" and abs(value) >= 1e9:
        return f"{value / 1e6:.10g} MHz"
    if suffix in _PREFIXED:
        return show(value, _PREFIXED[suffix], 9 if suffix == "hz" else 4)
    return f"{value:.4g}°" if suffix == "deg" else f"{value:.6g} {_SUFFIXES.get(suffix, '')}".strip()


def conditions_text(results: Results, conditions: Mapping[str, Any]) -> str:
    """One line. A value that has a unit, or is a word, speaks for itself."""
    parts = []
    for key, value in conditions.items():
        words = _value_words(results, key, value)
        text = paired(*words) if words else condition_text(results, key, value)
        japanese, english = condition_heading(results, key)
        named = paired(f"{japanese} {text}", f"{english or japanese} {text}")
        parts.append(text if any(c.isalpha() for c in text) else named)
    return joined(parts, ", ")


def quantity_heading(results: Results, key: str) -> Words:
    known = results["quantities"].get(key)
    return (known["title"], known["english"]) if known else (key, "")


def quantity_name(results: Results, key: str) -> str:
    """In Japanese a quantity goes by its title. In English it goes by its key, which is what the options take."""
    return paired(quantity_heading(results, key)[0], key)


def ruling_text(row: Mapping[str, Any]) -> str:
    """Who settled a result, and why. Nothing, for one that was not ruled on."""
    ruling = row.get("ruling")
    return f"{' '.join(RULED)}: {ruling['by']}, {ruling['reason']}" if ruling else ""


def time_text(iso: str) -> str:
    try:
        time = datetime.fromisoformat(iso)
    except ValueError:
        return iso
    return f"{time:%Y-%m-%d %H:%M} {time.tzname() or ''}".strip()
