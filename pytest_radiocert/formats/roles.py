"""What a column holds, going by its heading and its unit. A column's place in the table never decides that."""

import re
from typing import Literal

from ..units import plain
from .columns import Column
from .saved import SavedDetector, detector_named, level_unit

#: "aside" is what describes a measurement, such as a height or a limit. "network" is a network analyser's quantity.
Role = Literal["level", "correction", "network", "aside", "unknown"]


def _words(whole: str, anywhere: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{whole})(?![a-z])|{anywhere}", re.IGNORECASE)


_LIMIT = _words(
    r"lim|lmt|ll\d|mr?gn|marge?|allowed|permitted|headroom",
    r"l[ií]mit(?!er)|margin|grenz[we]|限度|限界|規格|規制|基準値|判定値|許容|リミット|マージン|余裕|裕度|"
    r"限制?[值値]|[裕余餘]量|허용|여유",
)
#: These can have a level's unit: a limit under the name of its standard, a difference, or a setting.
_NOT_MEASURED = _words(
    r"spec(?!\.? ?an)|mask|^over|diff(?!\.? ?mode)|class ?[ab]|vcci|fcc|(?:cispr|en) ?\d{2,5}|"
    r"ref(?:erence)?\.? ?(?:level|lvl)|vdd|vcc|vbat|^standard$|^criteri\w+|dist(?:ance)?\.? to",
    r"delta|[Δ∆]|difference|threshold|abstand|supply|クラス ?[AB]|しきい値|閾値|電源電圧",
)
_NETWORK = _words(
    r"s_?\d\d|re|im|real|imag(?:inary)?|v?swr|smith",
    r"formatted data|log ?mag|lin ?mag|phase|return.?loss|group.?delay|reflect|impedance|isolation|"
    r"位相|リターンロス|反射",
)
_CORRECTION = _words(
    r"a\.?c?f|c\.?f|cl|att|atten(?:uation|uator)?|offset|transd(?:ucer)?|pre.?amp(?:lifier)?|"
    r"corr(?:ect|ections?)?(?!\.? ?(?:amp|lev|read|data|val|peak|pk|qp|av))",
    r"loss|gain|factor|korrektur|損失|利得|係数|減衰|ファクタ|ロス|ゲイン|補正(?![後済前])",
)
_ONLY_A_CORRECTION = re.compile(r"(corr(ection)?\.? ?)?(factor)?|c\.?f\.?|補正(値|係数)?", re.IGNORECASE)
_COUNTER = re.compile(
    r"(?:(?:sig(?:nal)?|peak|marker|point|trace|scan|range|item|test) ?)?(?:#|no\.?|nr\.?|num(?:ber)?|id|idx|index)|"
    r"sig|mrk|mkr|trc|marker|point|row|item|rank|(?:sub)?range|bin|seq|count|ch(?:annel)?|unnamed: 0|"
    r".*番号|項番|順位",
    re.IGNORECASE,
)
_SETTING = _words(
    r"hgt|ht|az|deg|pol|pos(?:ition)?(?!.*(?:peak|pk))|table|tt|mast|tower|time|date|dwell|[rv]?bw|ifbw|step|temp|snr",
    r"height|angle|azimuth|elevation|degree|turn.?table|polari[sz]|distance|bandwidth|temperature|humid|uncert|toler|"
    r"wavelength|efficiency|noise.?figure|höhe|winkel|高さ|アンテナ高|角度|方位|偏波|距離|時間|時刻|"
    r"帯域幅|温度|湿度|不確かさ|テーブル",
)
_LEVEL = _words(
    r"amp|ampl|lvl|pwr|max(?:imum)?|min(?:imum)?|e\.?i?\.?r\.?p",
    r"level|amplitude|power|magnitude|trace|reading|result|meas|emission|field|corrected|pegel|"
    r"レベル|電力|電圧|強度|測定値|読|指示値|結果|補正[後済前]",
)
_NO_LEVEL_UNIT = re.compile(r"[ckm]?m|°C?|degrees?|rad|[kmgt]?hz|[mun]?s(ec)?|%|ppm", re.IGNORECASE)


def words_of(column: Column) -> str:
    """The label, with "QPLimit" and "qp_limit" as two words."""
    return re.sub(r"_|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", plain(column.label[:200]))


def is_absolute(column: Column) -> bool:
    return level_unit(column.unit) not in (None, "dB")


def detector_of(column: Column) -> SavedDetector | None:
    return detector_named(column.label) or detector_named(words_of(column))


def is_limit(column: Column) -> bool:
    """Whether it is a limit, or the margin to one."""
    return bool(_LIMIT.search(words_of(column)))


def is_aside(column: Column) -> bool:
    """Whether it is a limit, a margin, a counter or a setting."""
    words = words_of(column)
    if is_limit(column) or _NOT_MEASURED.search(words) or _NO_LEVEL_UNIT.fullmatch(column.unit):
        return True
    return not is_absolute(column) and bool(_COUNTER.fullmatch(words) or _SETTING.search(words))


def role(column: Column) -> Role:
    words = words_of(column)
    if not is_absolute(column) and _NETWORK.search(words):
        return "network"
    if is_aside(column):
        return "aside"
    if is_absolute(column):
        return "correction" if words and _ONLY_A_CORRECTION.fullmatch(words) else "level"
    if _CORRECTION.search(words) or column.unit.lower() in ("db/m", "dbs", "dbs/m", "dbi", "dbohm"):
        return "correction"
    return "level" if _LEVEL.search(words) or detector_named(words) else "unknown"
