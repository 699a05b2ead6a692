"""Values as they are typed in Japanese: a choice, a yes or a no, and a range."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal, get_args, get_origin

from ..units import folded

#: The Japanese for each choice. A word counts only for a key that has the choice.
_JAPANESE = {
    "conformity": "技術基準適合証明 技適証明 適合証明 証明",
    "type-approval": "工事設計認証 設計認証 認証",
    "built-in": "内蔵 内蔵アンテナ 内蔵空中線 一体型 アンテナ一体型 空中線一体型",
    "connector": "コネクタ 端子 端子付き 端子付 アンテナ端子 アンテナ端子付き 空中線端子 空中線端子付き",
    "linear": "直線 直線偏波",
    "circular": "円 円偏波",
    "unknown": "不明",
    "manual": "手動",
    "periodic": "周期的 周期 周期的送信",
    "non-periodic": "非周期的 非周期 非周期的送信",
    "vehicle": "車両 自動車 車載",
    "standard": "標準 標準符号化試験信号",
    "widest": "最大 最大帯域幅",
    "normal": "通常 正規 正規分布",
    "analyzer": "スペクトル分析器 スペクトラムアナライザ スペアナ",
    "power-meter": "電力計 高周波電力計 パワーメータ",
    "counter": "周波数計 カウンタ 周波数カウンタ",
    "waveform-analyzer": "波形解析器",
    "call-box": "基地局シミュレータ コールボックス",
    "generator": "信号発生器 標準信号発生器",
    "network-analyzer": "ネットワークアナライザ",
    "link": "回線接続",
    "document": "書面",
    "semi-anechoic": "半無響室 電波半無響室 5面電波暗室 五面電波暗室",
    "fully-anechoic": "全無響室 電波全無響室 6面電波暗室 六面電波暗室",
    "open-area": "オープンサイト 野外試験場 屋外試験場",
    "in-situ": "設置場所",
    "rectangular": "矩形 矩形分布 一様分布",
    "triangular": "三角 三角分布",
    "u-shaped": "U字 U字分布 U型分布",
    "simple": "単純 単純受入れ",
    "guard-band": "ガードバンド",
    "none": "なし 無し",
    "even": "偶数",
    "odd": "奇数",
    "lower": "下側",
    "upper": "上側",
    "independent": "独立",
    "amplifier": "増幅器 増幅のみ",
    "common-oscillator": "共通局部発振器 共通局発",
    "digital": "デジタル ディジタル",
    "shared": "共用",
    "broadcast-only": "放送専用",
    "array": "アレー アレイ アダプティブアレー アダプティブアレーアンテナ",
    "diversity": "ダイバーシチ ダイバーシティ",
    "swept": "掃引",
    "random": "ランダム",
    "processing": "材料加工用 材料処理用",
    "non-processing": "材料加工用以外 材料処理用以外",
    "microwave-oven": "電子レンジ",
    "induction-cooker": "電磁誘導加熱式調理器 電磁調理器 IH調理器",
    "ultrasonic": "超音波 超音波洗浄機 超音波加工機 超音波ウェルダー",
    "electrodeless-lamp": "無電極放電ランプ",
    "wireless-power": "非接触電力伝送装置 一般用非接触電力伝送装置",
    "vehicle-wireless-power": "電気自動車用非接触電力伝送装置",
    "robot-wireless-power": "搬送ロボット用非接触電力伝送装置",
    "capacitive-therapy": "容量形治療器",
    "inductive-therapy": "誘導形治療器",
    "microwave-therapy": "マイクロ波治療器",
    "ultrasonic-therapy": "超音波治療器",
    "industrial": "工業用",
    "robot": "ロボット 搬送ロボット",
    "other": "その他",
    "carrier": "搬送波",
    "fluctuating": "変動",
    "table-top": "卓上 卓上型 卓上形",
    "floor-standing": "床置 床置き 床置型 床置形 床置き型",
    "hand-held": "手持ち 手持型 手持形 手持ち型",
    "unshielded": "非シールド シールドなし",
    "shielded": "シールド シールド付き",
    "coaxial": "同軸",
    "unbalanced": "不平衡",
    "log-average": "対数平均",
    "apd": "振幅確率分布",
    "direct": "直接",
    "reciprocal": "相反",
    "towards": "近づける",
    "away": "遠ざける",
    "loop": "ループ ループアンテナ",
    "dipole": "ダイポール ダイポールアンテナ",
    "biconical": "バイコニカル バイコニカルアンテナ",
    "log-periodic": "対数周期 ログペリ 対数周期アンテナ",
    "hybrid": "ハイブリッド 複合",
    "horn": "ホーン ホーンアンテナ",
    "measure": "測定 測定する",
    "all": "すべて 全て 全部",
    "true": "はい あり 有り 有",
    "false": "いいえ なし 無し 無",
}
_RANGE = re.compile(r"(.*\d)(\D*?) ?(?:[~〜]|から) ?(\D*\d[\d.]*)(.*)")


def as_meant(value: Any, annotation: Any) -> Any:
    """The value that a key of this type is given. What is not understood is left for the validation to refuse."""
    if isinstance(value, list):
        return [as_meant(part, annotation) for part in value]
    if not isinstance(value, str):
        return value
    choices, is_pair = _takes(annotation)
    if is_pair and len(value) < 100 and (ends := _RANGE.fullmatch(folded(value).strip())):
        return [ends[1] + (ends[2] or ends[4]), ends[3] + ends[4]]
    return choices.get(_key(value), value) if choices and value not in choices.values() else value


def _key(word: str) -> str:
    """A final long-vowel mark is a matter of taste: コネクタ and コネクター."""
    return "".join(folded(word).split()).lower().removesuffix("ー")


def _takes(annotation: Any) -> tuple[dict[str, str], bool]:
    """The choices of a type by every spelling, and whether it is a pair. Free text has no choices."""
    parts = list(_parts(annotation))
    names = [one for part in parts if get_origin(part) is Literal for one in get_args(part) if isinstance(one, str)]
    names += ["true", "false"] * (bool in parts)
    is_pair = any(
        get_origin(part) is tuple and len(get_args(part)) == 2 and ... not in get_args(part) for part in parts
    )
    spellings = {_key(word): name for name in names for word in (name, *_JAPANESE.get(name, "").split())}
    return {} if str in parts else spellings, is_pair


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    if (origin := get_origin(annotation)) is not Literal:
        for part in get_args(annotation)[: 1 if origin is Annotated else None]:
            yield from _parts(part)
