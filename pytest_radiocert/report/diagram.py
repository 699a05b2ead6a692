"""The set-up of an item (測定系統図), drawn from the paths that its cases used."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..instruments.base import role_of
from ..wording import EQUIPMENT, words_for
from .headings import Words
from .svg import FAINT, INK, picture, text

_BOX, _GAP, _ROW, _HEIGHT = 122, 96, 44, 34
#: A path's end with one of these words in its name is a connector of the device.
_PORT_WORDS = {"input", "output", "port", "connector"}
#: A path that starts at a carrier-suppression filter starts at the output that the filter hangs on.
_NOTCH = "notch"
#: So does one that starts at a preamplifier, which is drawn for the path's gain.
_ON_THE_OUTPUT = (_NOTCH, "preamp")
_DEVICE = ("受験機器", "Device under test")


def _is_port(end: str) -> bool:
    return not _PORT_WORDS.isdisjoint(end.split("_"))


def diagram(paths: Iterable[str], entries: Mapping[str, Any], instruments: set[str]) -> str:
    """Sources on the left, the device's ports in the middle, and what measures on the right.

    An antenna or a mains network that a path starts from is joined to the device by a dotted line.
    """
    links = [(name, *name.split("_to_", 1)) for name in paths if "_to_" in name]
    if not links:
        return ""
    feeds = [link for link in links if _is_port(link[2])]
    taps = [link for link in links if (_is_port(link[1]) or link[1].startswith(_ON_THE_OUTPUT)) and link not in feeds]
    taps.sort(key=lambda link: link[1].startswith(_ON_THE_OUTPUT))
    others = [link for link in links if link not in feeds + taps]
    left = 1 if feeds else -_BOX - _GAP + 1
    middle, right = left + _BOX + _GAP, left + 2 * (_BOX + _GAP)
    rows = max(len(feeds), len(taps))
    parts = []
    if rows:
        parts += _box(middle, 1, rows * _ROW + 10, _DEVICE, "#e8eef6", top=True)
    for index, (name, start, end) in enumerate(feeds):
        y = 21 + index * _ROW
        parts += _box(left, y, _HEIGHT, _name(start)) + _cable(left + _BOX, y, entries.get(name, {}))
        parts.append(text(middle + 4, y + 21, _port(end), "start", f'font-size="9" fill="{FAINT}"'))
    for index, (name, start, end) in enumerate(taps):
        y = 21 + index * _ROW
        parts += _box(right, y, _HEIGHT, _name(end)) + _cable(middle + _BOX, y, entries.get(name, {}))
        port = start.replace(_NOTCH, "output").replace("preamp", "output")
        parts.append(text(middle + _BOX - 4, y + 21, _port(port), "end", f'font-size="9" fill="{FAINT}"'))
        parts += _filter(middle + _BOX + _GAP / 2, y + 17) if start.startswith(_NOTCH) else []
    y, width = rows * _ROW + 21 if rows else 1, (right if taps else middle) + _BOX if rows else 0
    # A filter's name hangs under its cable, which is the last.
    y += 8 if taps and taps[-1][1].startswith(_ON_THE_OUTPUT) else 0
    for name, start, end in others:
        x = 1
        if not (start in instruments or role_of(start) == "generator"):
            parts += _box(x, y, _HEIGHT, _DEVICE, "#e8eef6")
            parts.append(f'<path d="M{x + _BOX} {y + 17}h{_GAP}" stroke="{FAINT}" stroke-dasharray="2 4"/>')
            x += _BOX + _GAP
        parts += _box(x, y, _HEIGHT, _name(start)) + _cable(x + _BOX, y, entries.get(name, {}))
        parts += _box(x + _BOX + _GAP, y, _HEIGHT, _name(end))
        y, width = y + _ROW, max(width, x + 2 * _BOX + _GAP)
    whole = 3 * _BOX + 2 * _GAP + 2
    centred = [f'<g transform="translate({(whole - width) // 2} 0)">', *parts, "</g>"]
    return picture(whole, y - 1, "測定系統図 Set-up", centred)


def _name(end: str) -> Words:
    return words_for(end) or (end.replace("_", " "), "")


def _port(end: str) -> str:
    return f"{words[0]} {end}" if (words := words_for(end)) else end


def _box(x: float, y: float, height: float, name: Words, fill: str = "#fff", top: bool = False) -> list[str]:
    centre, paint = x + _BOX / 2, f'fill="{fill}" stroke="{INK}" stroke-width=".8"'
    return [
        f'<rect x="{x}" y="{y}" width="{_BOX}" height="{height}" rx="2" {paint}/>',
        text(centre, y + (14 if top else 15 if name[1] else 21), name[0]),
        text(centre, y + (25 if top else 27), name[1], more=f'font-size="8.5" fill="{FAINT}"'),
    ]


def _filter(x: float, y: float) -> list[str]:
    """A notch filter on a cable, with its name under it."""
    return [
        f'<rect x="{x - 9}" y="{y - 3}" width="18" height="8" fill="#fff" stroke="{INK}" stroke-width=".8"/>',
        f'<path d="M{x - 7} {y - 1}h5l2 5l2-5h5" fill="none" stroke="{INK}" stroke-width=".8"/>',
        *(
            text(x, y + below, words, more=f'font-size="8" fill="{FAINT}"')
            for below, words in zip((14, 23), EQUIPMENT[_NOTCH], strict=True)
        ),
    ]


def _cable(x: float, y: float, entry: Mapping[str, Any]) -> list[str]:
    loss, gain = _amount(entry.get("loss", "")), _amount(entry.get("gain", ""))
    return [
        f'<path d="M{x} {y + 17}h{_GAP - 2}" stroke="{INK}"/><path d="M{x + _GAP} {y + 17}l-7-3v6z"/>',
        text(x + _GAP / 2, y + 12, loss, more=f'font-size="9" fill="{FAINT}"'),
        *(_amplifier(x, y + 17, gain) if gain not in ("", "0 dB") else ()),
    ]


def _amplifier(x: float, y: float, gain: str) -> list[str]:
    """A path's gain is that of an amplifier on its cable, which starts at `x`."""
    japanese, english = EQUIPMENT["preamp"]
    return [
        f'<path d="M{x + 8} {y - 6}l12 6l-12 6z" fill="#fff" stroke="{INK}" stroke-width=".8"/>',
        *(
            text(x + _GAP / 2, y + below, words, more=f'font-size="8" fill="{FAINT}"')
            for below, words in ((14, f"{japanese} {gain}"), (23, english))
        ),
    ]


def _amount(correction: str) -> str:
    """The names of correction tables are in the list of paths."""
    return " + ".join(dict.fromkeys(p if p.endswith(" dB") else "表 table" for p in correction.split(" + ") if p))
