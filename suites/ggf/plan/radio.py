"""The [radio] table: channels, power, gain and ports."""

import re
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, StrictInt, WithJsonSchema, model_validator

from pytest_radiocert.api.declaring import Dbm, Decibels, Model, Rising, Text, WrongKey, parse_quantity, plain, quantity
from pytest_radiocert.api.planning import port_name
from pytest_radiocert.api.recording import tr

from .signals import CARRIER, INPUT, ISDB_T, Channel

#: 470 to 710 MHz (設備規則 14条).
TV_CHANNELS = range(13, 53)


def _channels(value: object) -> tuple[int, ...]:
    found: list[int] = []
    for part in value if isinstance(value, list) else [value]:
        for text in re.split("[,、]", plain(str(part))):
            match = re.fullmatch(
                r"(?:ch)?(\d{1,4})(?:ch)?(?:[-~〜](?:ch)?(\d{1,4})(?:ch)?)?", text.lower().replace(" ", "")
            )
            first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
            if first not in TV_CHANNELS or last not in TV_CHANNELS or last < first:
                raise ValueError(tr('expected TV channels from 13 to 52, as in [13, 27, 52] or "13-52"'))
            found += range(first, last + 1)
    if not found or len(set(found)) < len(found):
        raise ValueError(tr("expected at least one channel, and none twice"))
    return tuple(sorted(found))


def _channel_map(value: object) -> tuple[Channel, ...]:
    """From `{ 27 = 15 }`, `["27->15"]`, `"20→20, 27→15"` or `[[27, 15]]`, in the order of the outputs."""
    entries = list(value.items()) if isinstance(value, dict) else value if isinstance(value, list) else [value]
    pairs = []
    for entry in re.split("[,、]", plain(value)) if isinstance(value, str) else entries:
        pair = re.split("->|→|=>|⇒", plain(entry)) if isinstance(entry, str) else entry
        ends = [_channels(end) for end in pair] if isinstance(pair, list | tuple) and len(pair) == 2 else []
        if [len(end) for end in ends] != [1, 1]:
            raise ValueError(tr('expected pairs of an input and an output channel, as in ["20->20", "27->15"]'))
        pairs.append(Channel(number=ends[1][0], input_number=ends[0][0]))
    if not pairs or len({pair.number for pair in pairs}) < len(pairs):
        raise ValueError(tr("expected at least one pair, and no output channel twice"))
    return tuple(sorted(pairs, key=lambda pair: pair.number))


def _mask_class(value: object) -> int:
    try:
        depth_db = parse_quantity(value, "dB")
    except ValueError:
        depth_db = 0
    if depth_db not in (30, 40, 50):
        raise ValueError(tr('expected "50 dB", "40 dB" or "30 dB"'))
    return int(depth_db)


Channels = Annotated[tuple[int, ...], BeforeValidator(_channels), WithJsonSchema({"type": ["array", "string"]})]
ChannelMap = Annotated[
    tuple[Channel, ...], PlainValidator(_channel_map), WithJsonSchema({"type": ["array", "object", "string"]})
]
GainRange = Annotated[tuple[Decibels, Decibels], Rising]
Count = Annotated[StrictInt, Field(ge=1, le=100)]
LevelName = Literal["nominal", "min-gain", "max-gain", "low", "high"]


def check_gain(gain_db: float, gain_range: tuple[float, float] | None, key: str) -> None:
    if gain_range and not gain_range[0] <= gain_db <= gain_range[1]:
        raise WrongKey(
            key,
            tr(
                "found {low_db:g} dB to {high_db:g} dB, expected it to hold {gain_db:g} dB",
                low_db=gain_range[0],
                high_db=gain_range[1],
                gain_db=gain_db,
            ),
        )


class Radio(Model):
    # Required, unless `channel_map` gives them.
    channels: Channels = ()
    input_channels: Channels | None = None
    channel_map: ChannelMap | None = None
    # Up to 17 dBm it loads. The plan holds it against the class, which ends at 0.05 W.
    rated_power: Annotated[float, quantity("W", positive=True, most=0.05012)]
    gain: Decibels
    gain_range: GainRange | None = None
    shutoff_level: Dbm | None = None
    max_input: Dbm | None = None
    worst_level: LevelName | None = None
    worst_level_reason: Text = ""
    mask: Annotated[int, BeforeValidator(_mask_class), WithJsonSchema({"enum": ["50 dB", "40 dB", "30 dB"]})] = 50
    max_waves: Count = 1
    fixed_channels: bool = False
    independent_control: bool = False
    omitted_channel: Literal["lower", "upper"] = "lower"
    frequency_path: Literal["independent", "amplifier", "common-oscillator", "digital"] = "independent"
    sfn: bool = False
    sfn_stations: Annotated[StrictInt, Field(ge=2)] | None = None
    relays_carrier: bool = True
    output_ports: Count = 1
    input_ports: Count = 1
    diversity: bool = False
    impedance: Annotated[float, quantity("ohm", positive=True)] = 50.0

    @property
    def waves(self) -> int:
        """How many channels it relays at once."""
        return len(self.channels) if self.fixed_channels else self.max_waves

    @property
    def outputs(self) -> list[str]:
        """The transmitting ports, by their names in the bench file."""
        return [port_name("output", number) for number in range(1, self.output_ports + 1)]

    @property
    def inputs(self) -> list[str]:
        return [port_name(INPUT, number) for number in range(1, self.input_ports + 1)]

    @property
    def plain_waveform(self) -> str | None:
        """What to feed where the method asks for a plain carrier."""
        return CARRIER if self.relays_carrier else ISDB_T

    @model_validator(mode="before")
    @classmethod
    def _channels_from_the_map(cls, table: object) -> object:
        if not isinstance(table, dict) or "channels" in table:
            return table
        if "channel_map" not in table:
            raise WrongKey("channels", tr("this key is required, but it is missing"))
        try:
            return {**table, "channels": [pair.number for pair in _channel_map(table["channel_map"])]}
        except ValueError:
            # The key's own validator says what is wrong with it.
            return table

    @model_validator(mode="after")
    def _map_fits(self) -> Self:
        if self.channel_map is None:
            return self
        if self.input_channels:
            raise WrongKey("input_channels", tr("leave it out, as channel_map gives the inputs"))
        if self.channels != tuple(pair.number for pair in self.channel_map):
            raise WrongKey("channels", tr("expected the outputs of channel_map; the key may also be left out"))
        if self.frequency_path != "independent" and any(pair.number != pair.input_number for pair in self.channel_map):
            raise WrongKey("frequency_path", tr('expected "independent": with channel_map the frequency changes'))
        return self

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_gain(self.gain, self.gain_range, "gain_range")
        if self.max_waves > len(self.channels):
            raise WrongKey(
                "max_waves",
                tr(
                    "found {max_waves}, but there are only {count} channels",
                    max_waves=self.max_waves,
                    count=len(self.channels),
                ),
            )
        if self.fixed_channels and "max_waves" in self.model_fields_set and self.max_waves != self.waves:
            raise WrongKey(
                "max_waves",
                tr(
                    "found {max_waves}, but fixed_channels relays all {waves} at once",
                    max_waves=self.max_waves,
                    waves=self.waves,
                ),
            )
        if self.sfn_stations and not self.sfn:
            raise WrongKey("sfn_stations", tr("it counts only with sfn = true"))
        if self.input_channels and self.frequency_path != "independent":
            raise WrongKey("frequency_path", tr('expected "independent": with input_channels the frequency changes'))
        if self.worst_level and not self.worst_level_reason:
            raise WrongKey("worst_level_reason", tr("this key is required with worst_level, for the record (一 4)"))
        if self.impedance not in (50, 75):
            raise WrongKey(
                "impedance", tr('found {impedance:g} Ω, expected "50 Ω" or "75 Ω"', impedance=self.impedance)
            )
        return self
