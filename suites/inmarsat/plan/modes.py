"""The modulations and bit rates of each type (設備規則 第49条の24), with their bandwidths (別表第二号 第5)."""

from typing import Literal

Type = Literal["C", "D", "F", "BGAN", "GSPS"]
Modulation = Literal["FSK", "GMSK", "BPSK", "QPSK", "OQPSK", "16QAM", "32QAM", "64QAM"]

#: Above the first, and up to the second (設備規則 第14条第3項).
TRANSMIT_HZ = (1626.5e6, 1660.5e6)
#: What the control command gets as the modulation for a plain carrier.
UNMODULATED = "CW"
BITS_PER_SYMBOL = {"FSK": 1, "GMSK": 1, "BPSK": 1, "QPSK": 2, "OQPSK": 2, "16QAM": 4, "32QAM": 5, "64QAM": 6}

#: For each type and kind of modulation: bit/s -> the permitted occupied bandwidth in Hz.
BANDWIDTHS: dict[str, dict[str, dict[int, float]]] = {
    "C": {"PSK": {600: 24e3, 1200: 48e3}},
    "D": {"FSK": dict.fromkeys((4, 16, 32, 64, 128), 512.0), "PSK": {600: 30e3, 1800: 30e3}},
    "F": {
        "PSK": {3000: 60e3, 5600: 5.6e3, 24_000: 24e3, 67_200: 40e3, 134_400: 40e3},
        "16QAM": {67_200: 40e3, 134_400: 40e3},
    },
    "BGAN": {
        "PSK": {33_600: 21e3, 67_200: 42e3, 134_400: 84e3, 168_000: 95e3, 302_400: 189e3, 336_000: 190e3},
        "16QAM": {134_400: 42e3, 268_800: 84e3, 336_000: 95e3, 604_800: 189e3, 672_000: 190e3},
        "32QAM": {420_000: 95e3, 840_000: 190e3},
        "64QAM": {504_000: 95e3, 1_008_000: 190e3},
    },
    "GSPS": {"GMSK": {16_900: 19e3, 67_708: 63e3}},
}
#: Types C and D state a rate that may be that before coding, and D's frequency keying may have up to 32 tones.
_CODE_RATES = (1, 3 / 4, 2 / 3, 1 / 2, 1 / 3)
_MOST_FSK_BITS = 5


def symbol_rates_hz(type_: Type, modulation: str, bit_rate: float) -> list[float]:
    """The symbol rates that carry a bit rate, the plain one first.

    The rates of F, BGAN and GSPS are those on the air: their permitted bandwidths leave no room for more symbols.
    """
    code_rates = _CODE_RATES if type_ in ("C", "D") else (1,)
    widths = range(1, _MOST_FSK_BITS + 1) if modulation == "FSK" else (BITS_PER_SYMBOL[modulation],)
    return [bit_rate / bits / code_rate for bits in widths for code_rate in code_rates]


def kind_of(modulation: str) -> str:
    """The law has one word, 位相変調, for all phase modulation."""
    return "PSK" if modulation.endswith("PSK") else modulation
