"""Units as makers and laboratories spell them in files."""

import re

from ..units import plain, read_unit

#: Applied in turn, to text without spaces.
_RESPELLINGS = {
    r"^level_": "",
    r"^db\((.+)\)$": r"dB\1",
    r"^db(?:re\.?1?|_|-(?=[a-z]))": "dB",
    "micro": "u",
    "milli": "m",
    "volts?": "V",
    "watts?": "W",
    r"amp(?:ere)?s?(?=$|/|per)": "A",
    "ohms?|ω|オーム": "ohm",
    "met(?:er|re)s?": "m",
    r"(?:_?per_?|_)(?=m$|m?hz$)": "/",
    r"[·*.]?m\^?-1$": "/m",
    r"^(dbu[va])m$": r"\1/m",
    r"^dbmw$": "dBm",
    r"^(db)1/m$": r"\1/m",
    r"^/m$": "1/m",
    r"^db(?:1?/ohm|ohm\^?-1)": "dBS",
    r"^dbs[·*.]?m$": "dBS/m",
}
_OTHER_UNITS = re.compile(
    r"db.*|lin(ear)?|numeric(al)?|ratio|degrees?|rad|real|imag|mag|thz|[mu]?[vas]/[mvaw]|w/w|1/m|np|倍|真数",
    re.IGNORECASE,
)


def respelled(written: str) -> str:
    """The text with a unit's words made symbols, so that "dBuVPerMeter" and "dB(µV/m)" are both dBuV/m."""
    text = plain(written).replace(" ", "")
    for words, symbol in _RESPELLINGS.items():
        text = re.sub(words, symbol, text, flags=re.IGNORECASE)
    return text


def unit_name(written: str) -> str | None:
    """The usual spelling of a unit, such as dBµV for "dB(uV)". None if the text is no unit."""
    # On their own, these are headings.
    if re.fullmatch(r"amp|meter|level_.*", written.strip(), re.IGNORECASE):
        return None
    text = respelled(written)
    try:
        found = read_unit(text) if text else None
    except ValueError:
        # "mHz" or "MW". Whoever needs the factor reports that.
        return text
    if found:
        return found[0] if found[1] == 1 else text
    return text if _OTHER_UNITS.fullmatch(text) else None
