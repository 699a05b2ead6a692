"""Channels, input levels (一 4), and the test signals made of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

from pytest_radiocert.api.planning import Feed, Tone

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
