"""Which channels are tested, alone and together (一 3)."""

from pytest_radiocert.api.planning import low_middle_high

from .radio import TV_CHANNELS, Radio
from .signals import Channel, Company, channel_hz

#: The most waves that a test uses at once, unless the channels are fixed.
_MOST_WAVES = 9


def _three(numbers: tuple[int, ...]) -> list[int]:
    return low_middle_high(numbers, [channel_hz(number) for number in numbers])


def _all_channels(radio: Radio) -> list[Channel]:
    """Each output channel, with its input: that of the map, or else the one at the same place in its own list."""
    if radio.channel_map:
        return list(radio.channel_map)
    inputs, last = radio.input_channels or radio.channels, max(len(radio.channels) - 1, 1)
    return [Channel(n, inputs[round(index * (len(inputs) - 1) / last)]) for index, n in enumerate(radio.channels)]


def tested_channels(radio: Radio) -> list[Channel]:
    """一 3(1), (2)."""
    numbers = _three(radio.channels)
    return [channel for channel in _all_channels(radio) if channel.number in numbers]


def conversions(radio: Radio) -> list[Channel]:
    """三 4(2): low, middle and high inputs, each to low, middle and high outputs. Of a map, every pair."""
    if radio.channel_map:
        return list(radio.channel_map)
    if radio.input_channels is None:
        return tested_channels(radio)
    return [Channel(output, source) for source in _three(radio.input_channels) for output in _three(radio.channels)]


def _run_around(radio: Radio, channel: Channel, length: int) -> list[Channel]:
    channels = _all_channels(radio)
    start = min(max(channels.index(channel) - (length - 1) // 2, 0), len(channels) - length)
    return channels[start : start + length]


def power_block(radio: Radio, channel: Channel) -> Company:
    """九 2(2), 6(1): up to nine channels in a row, with this one among them."""
    length = radio.waves if radio.fixed_channels else min(radio.waves, _MOST_WAVES)
    return Company(relayed=tuple(_run_around(radio, channel, length)))


def mask_blocks(radio: Radio) -> list[tuple[Channel, Company]]:
    """七 2(1), (2), 4(12), (13), 6(1): each set of waves, with each channel of it that is measured."""
    waves = min(radio.waves, _MOST_WAVES)
    if radio.fixed_channels or waves == len(radio.channels):
        everything = Company(relayed=tuple(_all_channels(radio)))
        return [(channel, everything) for channel in everything.relayed]
    pairs = []
    for channel in tested_channels(radio):
        block = _run_around(radio, channel, waves + 1)
        # An even number of channels has two in the middle. The method does not say which one is left out.
        del block[(waves + (radio.omitted_channel == "upper")) // 2]
        numbers = {member.number for member in block}
        ends = [member for member in block if not {member.number - 1, member.number + 1} <= numbers]
        pairs += [(member, Company(relayed=tuple(block))) for member in ends]
    return list(dict.fromkeys(pairs))


def neighbours(radio: Radio, channel: Channel, level_db: float, both: bool = False) -> Company:
    """The adjacent channels. Unless `both` are asked for, the ends of the band have only the inner one (付録3)."""
    band = range(radio.channels[0], radio.channels[-1] + 1) if len(radio.channels) > 1 else TV_CHANNELS
    numbers = tuple(number for number in (channel.number - 1, channel.number + 1) if both or number in band)
    return Company(neighbours=numbers, neighbours_db=level_db)
