"""The declaration as the record prints it: each key under its label, and each value in words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..record.results import Results
from .headings import PURPOSES, Words, languages_of

#: Tables of the declaration that say nothing of the device. [control] may hold a password.
NOT_DECLARED = ("format", "suite", "bench", "device", "control", "simulation")
#: A list of two values is a range if its key ends in one of these.
_RANGES = ("range", "band", "bands", "temperature", "humidity")
#: The labels that suites share, in the form of `Suite.labels`.
_COMMON = {
    "test": ("試験", "Test"),
    "test.purpose": ("試験の目的", "Purpose"),
    "test.warm_up": ("予熱時間", "Warm-up time"),
    "supply": ("電源", "Supply"),
    "supply.rated": ("定格電圧", "Rated voltage"),
    "supply.range": ("動作電圧の範囲", "Voltage range"),
    "supply.regulated": ("安定化電源回路", "Regulated"),
    "supply.current_limit": ("電流の上限", "Current limit"),
    "supply.frequency": ("電源周波数", "Mains frequency"),
    "environment": ("使用環境", "Environment"),
    "limits": ("申告した許容値", "Declared limits"),
    "*.lower": ("下限", "Lower limit"),
    "*.upper": ("上限", "Upper limit"),
    "*.points": ("許容値の折れ点", "Points of the line"),
    "*.log_frequency": ("対数周波数での補間", "Logarithmic in frequency"),
    "regression": ("基準記録との比較の許容差", "Tolerances against a baseline"),
    "radio": ("無線設備", "Radio"),
    "radio.antenna": ("空中線", "Antenna"),
    "radio.antenna=connector": ("空中線端子あり", "With a connector"),
    "radio.antenna=built-in": ("内蔵", "Built in"),
    "radio.antenna_gain": ("空中線利得", "Antenna gain"),
    "radio.receive_cycle": ("間欠受信", "Receive cycle"),
    "radio.stationary": ("固定した状態での使用", "Stationary use"),
    "bench.paths": ("測定系の経路", "Paths of the bench"),
    "control.transmit": ("送信の制御", "Control of transmission"),
    "*.name": ("名称", "Name"),
    "*.kind": ("種別", "Kind"),
    "*.source": ("出典", "Source"),
    "*.frequency": ("周波数", "Frequency"),
    "*.period": ("周期", "Period"),
    "*.length": ("継続時間", "Length"),
    "*.distance": ("測定距離", "Distance"),
    "*.temperature": ("温度範囲", "Temperature range"),
    "*.humidity": ("湿度範囲", "Humidity range"),
    "*.power_by": ("電力の測定器", "Power measured by"),
    "*=true": ("有", "Yes"),
    "*=false": ("無", "No"),
    "*=other": ("その他", "Other"),
    "*=analyzer": ("スペクトル分析器", "Spectrum analyser"),
    "*=power-meter": ("電力計", "Power meter"),
    "*=open-area": ("野外試験場", "Open-area site"),
    "*=in-situ": ("設置場所", "In situ"),
    "*=semi-anechoic": ("電波半無響室", "Semi-anechoic room"),
    "*=fully-anechoic": ("電波全無響室", "Fully anechoic room"),
    **{f"test.purpose={key}": words for key, words in PURPOSES.items()},
}
_SITE = {
    "kind": ("種別", "Kind"),
    "distance": ("測定距離", "Distance"),
    "table_height": ("台の高さ", "Table height"),
    "heights": ("空中線高の範囲", "Antenna heights"),
    "antenna": ("測定用空中線", "Measuring antenna"),
    "substitute": ("置換用空中線", "Substitution antenna"),
    "conversion": ("換算値", "Conversion"),
}


@dataclass(frozen=True)
class Entry:
    key: str
    #: Empty for a key that has none, as in a record from before there were labels.
    label: Words
    value: Words


class Labels:
    """A suite's labels, over the common ones."""

    def __init__(self, own: Mapping[str, Any]) -> None:
        self._known: dict[str, Words] = _COMMON | {key: (pair[0], pair[1]) for key, pair in own.items()}

    def of_key(self, key: str) -> Words | None:
        return self._known.get(key) or self._known.get(f"*.{key.rpartition('.')[2]}")

    def of_value(self, key: str, value: str) -> Words | None:
        return self._known.get(f"{key}={value}") or self._known.get(f"*={value}")

    def value(self, key: str, value: Any) -> Words:
        """A choice is put into words. A quantity stays as it was written, with its unit."""
        if isinstance(value, dict):
            named = [(self.of_key(f"{key}.{n}") or (n, n), self.value(f"{key}.{n}", v)) for n, v in value.items()]
            return _list([(f"{n[0]} {v[0]}", f"{n[1]} {v[1] or v[0]}") for n, v in named], ", ")
        if isinstance(value, list):
            parts = [self.value(key, part) for part in value]
            if any(isinstance(part, list | dict) for part in value):
                return _list([(f"({japanese})", english and f"({english})") for japanese, english in parts], ", ")
            return _list(parts, " ～ " if len(value) == 2 and key.endswith(_RANGES) else ", ")
        text = str(value).lower() if isinstance(value, bool) else str(value)
        return self.of_value(key, text) or (text, "")

    def entries(self, key: str, written: str, names: list[Words], value: Any) -> Iterator[Entry]:
        """The values under `key`. `written` is the key with list entries' numbers, and `names` are its labels."""
        if isinstance(value, dict):
            for name, part in value.items():
                label = self.of_key(f"{key}.{name}") or (name, "")
                yield from self.entries(f"{key}.{name}", f"{written}.{name}", [*names, label], part)
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            japanese, english = names[-1] if names else ("", "")
            for number, part in enumerate(value, 1):
                label = f"{japanese} #{number}".strip(), english
                yield from self.entries(
                    key, f"{written}[{number}]", [*names[:-1], label] if len(value) > 1 else names, part
                )
        elif key != "test.deviations":
            english = " / ".join(name[1] for name in names if name[1])
            label = (" / ".join(name[0] for name in names), english) if english else ("", "")
            yield Entry(written, label, self.value(key, value))


def _list(parts: list[Words], separator: str) -> Words:
    english = separator.join(part[1] or part[0] for part in parts) if any(part[1] for part in parts) else ""
    return separator.join(part[0] for part in parts) or "—", english


def labels_of(results: Results) -> Labels:
    return Labels(results.get("labels", {}))


def declared_tables(results: Results) -> Iterator[tuple[Words, list[Entry]]]:
    """Each table of the declaration, under its label."""
    labels = labels_of(results)
    for key, table in results["declaration"].items():
        names = [results["quantities"].get(name) for name in table] if key == "regression" else []
        if key not in NOT_DECLARED and (entries := list(labels.entries(key, key, [], table))):
            for index, known in enumerate(names):
                if known:
                    entries[index] = replace(entries[index], label=(known["title"], known["english"]))
            yield labels.of_key(key) or (key, ""), entries


def site_entries(site: Mapping[str, str]) -> list[Entry]:
    """The facts that a session's entry in the journal has on its test site."""
    labels, entries = Labels({}), []
    for key, text in site.items():
        words = languages_of(text)
        value = words if words[1] else labels.value(key, text.replace(" m to ", " m ～ "))
        entries.append(Entry(key, _SITE.get(key.partition(" ")[0], ("", "")), value))
    return entries
