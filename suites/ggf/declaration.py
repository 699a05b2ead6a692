"""What a gap filler's dut.toml declares."""

import re
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StrictInt, WithJsonSchema, model_validator

from pytest_radiocert.bench.ports import port_name
from pytest_radiocert.config.declaration import Declaration, Supply
from pytest_radiocert.config.model import Model, WrongKey
from pytest_radiocert.config.quantities import (
    Dbm,
    Decibels,
    Hertz,
    Metres,
    OffsetHertz,
    Ohms,
    Rising,
    Text,
    Volts,
    quantity,
)
from pytest_radiocert.config.spurs import Sideband, Spur, TransmitterSimulation
from pytest_radiocert.units import parse_quantity, plain

from .signals import CARRIER, INPUT, ISDB_T, channel_hz, input_levels, transmitter_levels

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
                raise ValueError('expected TV channels from 13 to 52, as in [13, 27, 52] or "13-52"')
            found += range(first, last + 1)
    if not found or len(set(found)) < len(found):
        raise ValueError("expected at least one channel, and none twice")
    return tuple(sorted(found))


def _mask_class(value: object) -> int:
    try:
        depth_db = parse_quantity(value, "dB")
    except ValueError:
        depth_db = 0
    if depth_db not in (30, 40, 50):
        raise ValueError('expected "50 dB", "40 dB" or "30 dB"')
    return int(depth_db)


Channels = Annotated[tuple[int, ...], BeforeValidator(_channels), WithJsonSchema({"type": ["array", "string"]})]
GainRange = Annotated[tuple[Decibels, Decibels], Rising]
#: The shortest and the longest, or one length alone.
Lengths = Annotated[
    tuple[Metres, Metres],
    Rising,
    BeforeValidator(lambda value: [value, value] if isinstance(value, str) else value),
    WithJsonSchema({"type": ["array", "string"]}),
]
Count = Annotated[StrictInt, Field(ge=1, le=100)]
LevelName = Literal["nominal", "min-gain", "max-gain", "low", "high"]


def _check_gain(gain_db: float, gain_range: tuple[float, float] | None, key: str) -> None:
    if gain_range and not gain_range[0] <= gain_db <= gain_range[1]:
        raise WrongKey(key, f"found {gain_range[0]:g} dB to {gain_range[1]:g} dB, expected it to hold {gain_db:g} dB")


class Radio(Model):
    channels: Channels
    input_channels: Channels | None = None
    # The class ends at 0.05 W (証明規則 2条1項57号の2). The slack admits it written as 17 dBm.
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
    impedance: Ohms = 50.0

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

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _check_gain(self.gain, self.gain_range, "gain_range")
        if self.max_waves > len(self.channels):
            raise WrongKey("max_waves", f"found {self.max_waves}, but there are only {len(self.channels)} channels")
        if self.fixed_channels and "max_waves" in self.model_fields_set and self.max_waves != self.waves:
            raise WrongKey("max_waves", f"found {self.max_waves}, but fixed_channels relays all {self.waves} at once")
        if self.sfn_stations and not self.sfn:
            raise WrongKey("sfn_stations", "it counts only with sfn = true")
        if self.input_channels and self.frequency_path != "independent":
            raise WrongKey("frequency_path", 'expected "independent": with input_channels the frequency changes')
        if self.worst_level and not self.worst_level_reason:
            raise WrongKey("worst_level_reason", "this key is required with worst_level, for the record (一 4)")
        if self.impedance not in (50, 75):
            raise WrongKey("impedance", f'found {self.impedance:g} Ω, expected "50 Ω" or "75 Ω"')
        return self


class Units(Model):
    """A receiver and a transmitter in separate cases (一 5)."""

    receivers: tuple[Text, ...] = ()
    transmitters: tuple[Text, ...] = ()
    cable_length: Lengths | None = None
    worst_case_reason: Text = ""

    @model_validator(mode="after")
    def _named(self) -> Self:
        if self.worst_case_reason and not (self.receivers or self.transmitters or self.cable_length):
            raise WrongKey("worst_case_reason", "expected the worst units or cable_length beside it, for the record")
        return self


class CableTv(Model):
    """The connection to a cable-TV system (有線テレビジョン放送施設等)."""

    link: Literal["shared", "broadcast-only"] = "shared"
    # For a link that carries only the broadcast signal (六 6(9), 付録6 ①).
    link_reason: Text = ""
    splitter_directivity: Decibels | None = None
    # For a shared link.
    standard_input: Dbm | None = None
    transmitter_gain: Decibels | None = None
    transmitter_gain_range: GainRange | None = None
    transmitter_shutoff_level: Dbm | None = None
    transmitter_only_reason: Text = ""
    optical_converters: Text = ""
    second_signals: tuple[Hertz, Hertz, Hertz] = (20e6, 300e6, 1.5e9)
    second_offset: Annotated[float, quantity("Hz", 3e6, 15e6)] = 9e6
    upstream_evidence: Text = ""
    tap_evidence: Text = ""
    # For either.
    receiver_only_reason: Text = ""
    back_isolation: Decibels | None = None

    @model_validator(mode="after")
    def _whole(self) -> Self:
        shared = self.link == "shared"
        for key in ("standard_input", "transmitter_gain") if shared else ("link_reason", "splitter_directivity"):
            if getattr(self, key) in (None, ""):
                raise WrongKey(key, f'this key is required for link = "{self.link}", but it is missing')
        for key in sorted(self.model_fields_set - {"link", "receiver_only_reason", "back_isolation"}):
            if shared == (key in ("link_reason", "splitter_directivity")):
                raise WrongKey(key, f'it does not apply with link = "{self.link}"')
        if self.receiver_only_reason and self.back_isolation is None:
            raise WrongKey("back_isolation", "this key is required with receiver_only_reason (十一 6(5))")
        _check_gain(self.transmitter_gain or 0, self.transmitter_gain_range, "transmitter_gain_range")
        low, middle, high = self.second_signals
        if not 5e6 <= low <= 30e6 <= middle <= 1e9 <= high <= 4e9:
            raise WrongKey("second_signals", "expected one each in 5 to 30 MHz, 30 MHz to 1 GHz and 1 to 4 GHz (六 4)")
        return self


class GapFillerSimulation(TransmitterSimulation):
    power: Dbm | None = None
    gain_error: Decibels = 0.0
    power_per_volt: Decibels = 0.04
    power_per_degree: Decibels = -0.005
    least_voltage: Volts | None = None
    frequency_error: OffsetHertz | None = None
    drift_per_degree: OffsetHertz | None = None
    drift_per_volt: OffsetHertz | None = None
    bandwidth: Hertz | None = None
    shoulder: Decibels = -84.0
    harmonics: tuple[Decibels, ...] = (-42.0, -50.0)
    spurs: tuple[Spur, ...] = (Spur.model_construct(frequency=96e6, level=-41.0),)
    sidebands: tuple[Sideband, ...] = (Sideband.model_construct(offset=8.1e6, level=-78.0),)
    secondary: tuple[Spur, ...] = (Spur.model_construct(frequency=1.2e9, level=-68.0),)
    rejection: Decibels = 75.0
    agc_selectivity: Decibels = 30.0
    total_power: Dbm | None = None
    shutoff_level: Dbm | None = None
    port_imbalance: Decibels = 0.0
    cable_loss_per_km: Decibels = 1.0


class GapFiller(Declaration):
    supply: Supply
    radio: Radio
    units: Units = Field(default_factory=Units)
    cable_tv: CableTv | None = None
    simulation: GapFillerSimulation = Field(default_factory=GapFillerSimulation)

    @property
    def shared_cable(self) -> CableTv | None:
        """The cable-TV connection, if it is one that chapters 六, 八 and 十 apply to."""
        return self.cable_tv if self.cable_tv and self.cable_tv.link == "shared" else None

    @model_validator(mode="after")
    def _levels_fit(self) -> Self:
        levels = input_levels(self, every=True)
        names = list(dict.fromkeys(level.name for level in levels + transmitter_levels(self, every=True)))
        if self.radio.worst_level and self.radio.worst_level not in names:
            problem = f'found "{self.radio.worst_level}", expected one of this device\'s levels: {", ".join(names)}'
            raise WrongKey("radio.worst_level", problem)
        highest_dbm = max(level.dbm for level in levels)
        if self.radio.max_input is not None and self.radio.max_input < highest_dbm:
            raise WrongKey("radio.max_input", f"it is under the {highest_dbm:.1f} dBm that the method applies (一 4)")
        if cable := self.shared_cable:
            if any(abs(cable.second_signals[1] - channel_hz(number)) < 18e6 for number in self.radio.channels):
                raise WrongKey("cable_tv.second_signals", "expected none within 18 MHz of a channel (六 4(6))")
            if self.radio.shutoff_level is not None:
                raise WrongKey("radio.shutoff_level", "with cable TV, use cable_tv.transmitter_shutoff_level (一 4(5))")
        return self
