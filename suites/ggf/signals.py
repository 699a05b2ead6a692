"""Channels, input levels (一 4), and the test signals made of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Final

from pytest_radiocert.plan import Feed, Tone
from pytest_radiocert.units import dbm

if TYPE_CHECKING:
    from .declaration import GapFiller

#: ISDB-T in mode 3 with 64QAM (一 5(3)): the waveform's name in the bench file.
ISDB_T: Final = "isdbt"
CARRIER: Final = None
CHANNEL_HZ = 6e6
#: Mode 3 has 5617 carriers, 125/126 kHz apart.
ISDB_T_WIDTH_HZ = 5617 * 125e3 / 126
#: 受信装置給電点 and 送信装置入力端子.
INPUT, TX_INPUT = "input", "tx_input"


def channel_hz(number: int) -> float:
    return (473 + 6 * (number - 13) + 1 / 7) * 1e6


def listed(numbers: Sequence[int]) -> str:
    """Rising channel numbers as people write them: "13-16, 18"."""
    firsts = [number for number in numbers if number - 1 not in numbers]
    lasts = [number for number in numbers if number + 1 not in numbers]
    return ", ".join(f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True))


@dataclass(frozen=True)
class Channel:
    """An output channel, and the input channel that it relays."""

    number: int
    input_number: int

    @property
    def hz(self) -> float:
        return channel_hz(self.number)


@dataclass(frozen=True)
class Level:
    """規定の入力レベル at one port, with the gain that the device is set to."""

    name: str
    port: str
    dbm: float
    gain_db: float


@dataclass(frozen=True)
class Company:
    """The signals beside the measured channel's."""

    #: All the channels that are relayed at once, if there are several.
    relayed: tuple[Channel, ...] = ()
    #: Adjacent channels that are fed but not relayed, and their level against the measured one's.
    neighbours: tuple[int, ...] = ()
    neighbours_db: float = 0.0
    #: A plain carrier from a second generator, at the same level.
    second_hz: float | None = None


ALONE = Company()


def feed(channel: Channel, waveform: str | None, level: Level, company: Company = ALONE) -> Feed:
    # The channel is taken to be converted in the receiver, so the transmitter's input is at the output frequency.
    relayed = company.relayed or (channel,)
    numbers = dict.fromkeys(c.input_number if level.port == INPUT else c.number for c in relayed)
    tones = [Tone(channel_hz(number), level.dbm, waveform) for number in numbers]
    tones += [Tone(channel_hz(number), level.dbm + company.neighbours_db, ISDB_T) for number in company.neighbours]
    tones += [Tone(company.second_hz, level.dbm)] if company.second_hz else []
    return Feed(level.port, tuple(tones))


def _by_gain(
    dut: GapFiller, port: str, gain_db: float, gain_range: tuple[float, float] | None, shutoff_dbm: float | None
) -> list[Level]:
    """一 4(1), (2), (5), (6): rated output − gain + 5 dB, or the level just before shut-off, at each gain."""
    level_dbm = dbm(dut.radio.rated_power) - gain_db + 5 if shutoff_dbm is None else shutoff_dbm
    levels = [Level("nominal", port, round(level_dbm, 2), gain_db)]
    for name, gain in zip(("min-gain", "max-gain"), gain_range or (), strict=False):
        if gain != gain_db:
            levels.append(Level(name, port, round(level_dbm + gain_db - gain, 2), gain))
    return levels


def _worst(dut: GapFiller, levels: list[Level]) -> list[Level]:
    return [level for level in levels if level.name == dut.radio.worst_level] or levels


def input_levels(dut: GapFiller, every: bool = False) -> list[Level]:
    """The levels at the receiver's feed point: `every` one, or else only the declared worst."""
    radio = dut.radio
    if (cable := dut.shared_cable) and cable.standard_input is not None:
        steps_db = {"nominal": 0, "low": -10, "high": +10}  # 一 4(4)
        levels = [Level(name, INPUT, cable.standard_input + db, radio.gain) for name, db in steps_db.items()]
    else:
        levels = _by_gain(dut, INPUT, radio.gain, radio.gain_range, radio.shutoff_level)
    return levels if every else _worst(dut, levels)


def transmitter_levels(dut: GapFiller, every: bool = False) -> list[Level]:
    """The same at the transmitter's input. There are none without cable TV."""
    cable = dut.shared_cable
    if cable is None or cable.transmitter_gain is None:
        return []
    gains = cable.transmitter_gain, cable.transmitter_gain_range
    levels = _by_gain(dut, TX_INPUT, *gains, cable.transmitter_shutoff_level)
    # Both ports have a "nominal" level. What is declared of the receiver's says nothing of the transmitter's gain.
    return levels if every or dut.radio.worst_level == "nominal" else _worst(dut, levels)


def main_levels(dut: GapFiller) -> list[Level]:
    """The levels of a one-wave test, which 六 6(8), 八 6(11) and 十 6(14) can move to the transmitter's input."""
    cable = dut.shared_cable
    return transmitter_levels(dut) if cable and cable.transmitter_only_reason else input_levels(dut)
