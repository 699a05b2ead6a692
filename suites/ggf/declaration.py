"""What a gap filler's dut.toml declares."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from pytest_radiocert.api.declaring import (
    Dbm,
    Decibels,
    Declaration,
    Hertz,
    Metres,
    Model,
    OffsetHertz,
    Rising,
    SupplyTable,
    Text,
    WrongKey,
    quantity,
)
from pytest_radiocert.api.measuring import dbm
from pytest_radiocert.api.recording import tr
from pytest_radiocert.api.simulating import Sideband, Spur, TransmitterSimulation

from .plan.radio import GainRange, Radio, check_gain
from .plan.signals import INPUT, TX_INPUT, Level, channel_hz

#: The shortest and the longest, or one length alone.
Lengths = Annotated[
    tuple[Metres, Metres],
    Rising,
    BeforeValidator(lambda value: [value, value] if isinstance(value, str) else value),
    WithJsonSchema({"type": ["array", "string"]}),
]


class Units(Model):
    """A receiver and a transmitter in separate cases (一 5)."""

    receivers: tuple[Text, ...] = ()
    transmitters: tuple[Text, ...] = ()
    cable_length: Lengths | None = None
    worst_case_reason: Text = ""

    @model_validator(mode="after")
    def _named(self) -> Self:
        if self.worst_case_reason and not (self.receivers or self.transmitters or self.cable_length):
            raise WrongKey(
                "worst_case_reason", tr("expected the worst units or cable_length beside it, for the record")
            )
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
    transmitter_max_input: Dbm | None = None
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
                raise WrongKey(key, tr('this key is required for link = "{link}", but it is missing', link=self.link))
        for key in sorted(self.model_fields_set - {"link", "receiver_only_reason", "back_isolation"}):
            if shared == (key in ("link_reason", "splitter_directivity")):
                raise WrongKey(key, tr('it does not apply with link = "{link}"', link=self.link))
        if self.receiver_only_reason and self.back_isolation is None:
            raise WrongKey("back_isolation", tr("this key is required with receiver_only_reason (十一 6(5))"))
        check_gain(self.transmitter_gain or 0, self.transmitter_gain_range, "transmitter_gain_range")
        low, middle, high = self.second_signals
        if not 5e6 <= low <= 30e6 <= middle <= 1e9 <= high <= 4e9:
            raise WrongKey(
                "second_signals", tr("expected one each in 5 to 30 MHz, 30 MHz to 1 GHz and 1 to 4 GHz (六 4)")
            )
        return self


class GapFillerSimulation(TransmitterSimulation):
    power: Dbm | None = None
    gain_error: Decibels = 0.0
    power_per_volt: Decibels | None = None
    power_per_degree: Decibels = -0.005
    least_voltage: Annotated[float, quantity("V", positive=True)] | None = None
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
    agc_slope: float = Field(default=0.0, ge=0, le=1)
    agc_range: Decibels | None = None
    total_power: Dbm | None = None
    shutoff_level: Dbm | None = None
    port_imbalance: Decibels = 0.0
    cable_loss_per_km: Decibels = 1.0


class GapFiller(Declaration):
    supply: SupplyTable
    radio: Radio
    units: Units = Field(default_factory=Units)
    cable_tv: CableTv | None = None
    simulation: GapFillerSimulation = Field(default_factory=GapFillerSimulation)

    @property
    def shared_cable(self) -> CableTv | None:
        """The cable-TV connection, if it is one that chapters 六, 八 and 十 apply to."""
        return self.cable_tv if self.cable_tv and self.cable_tv.link == "shared" else None

    def input_levels(self, every: bool = False) -> list[Level]:
        """The levels at the receiver's feed point: `every` one, or else only the declared worst."""
        radio = self.radio
        if (cable := self.shared_cable) and cable.standard_input is not None:
            steps_db = {"nominal": 0, "low": -10, "high": +10}  # 一 4(4)
            levels = [Level(name, INPUT, cable.standard_input + db, radio.gain) for name, db in steps_db.items()]
        else:
            levels = self._by_gain(INPUT, radio.gain, radio.gain_range)
        return levels if every else self._worst(levels)

    def transmitter_levels(self, every: bool = False) -> list[Level]:
        """The same at the transmitter's input. There are none without cable TV."""
        cable = self.shared_cable
        if cable is None or cable.transmitter_gain is None:
            return []
        levels = self._by_gain(TX_INPUT, cable.transmitter_gain, cable.transmitter_gain_range)
        # Both ports have a "nominal" level. What is declared of the receiver's says nothing of the transmitter's gain.
        return levels if every or self.radio.worst_level == "nominal" else self._worst(levels)

    def main_levels(self) -> list[Level]:
        """The levels of a one-wave test, which 六 6(8), 八 6(11) and 十 6(14) can move to the transmitter's input."""
        cable = self.shared_cable
        return self.transmitter_levels() if cable and cable.transmitter_only_reason else self.input_levels()

    def at_port(self, port: str, name: str) -> tuple[str, float | None]:
        """The key and the value of `shutoff_level` or `max_input`, for the receiver's or the transmitter's input."""
        if port == INPUT:
            return f"radio.{name}", getattr(self.radio, name)
        return f"cable_tv.transmitter_{name}", getattr(self.cable_tv, f"transmitter_{name}")

    def _by_gain(self, port: str, gain_db: float, gain_range: tuple[float, float] | None) -> list[Level]:
        """一 4(1), (2), (5), (6): rated output − gain + 5 dB, or the level just before shut-off, at each gain."""
        shutoff_dbm = self.at_port(port, "shutoff_level")[1]
        level_dbm = dbm(self.radio.rated_power) - gain_db + 5 if shutoff_dbm is None else shutoff_dbm
        levels = [Level("nominal", port, round(level_dbm, 2), gain_db)]
        for name, gain in zip(("min-gain", "max-gain"), gain_range or (), strict=False):
            if gain != gain_db:
                levels.append(Level(name, port, round(level_dbm + gain_db - gain, 2), gain))
        return levels

    def _worst(self, levels: list[Level]) -> list[Level]:
        return [level for level in levels if level.name == self.radio.worst_level] or levels

    @model_validator(mode="after")
    def _levels_fit(self) -> Self:
        levels = self.input_levels(every=True) + self.transmitter_levels(every=True)
        names = list(dict.fromkeys(level.name for level in levels))
        if self.radio.worst_level and self.radio.worst_level not in names:
            problem = tr(
                'found "{worst_level}", expected one of this device\'s levels: {names}',
                worst_level=self.radio.worst_level,
                names=", ".join(names),
            )
            raise WrongKey("radio.worst_level", problem)
        for level in sorted(levels, key=lambda level: -level.dbm):
            key, most_dbm = self.at_port(level.port, "max_input")
            if most_dbm is not None and most_dbm < level.dbm:
                raise WrongKey(key, tr("it is under the {dbm:.1f} dBm that the method applies (一 4)", dbm=level.dbm))
        if cable := self.shared_cable:
            if any(abs(cable.second_signals[1] - channel_hz(number)) < 18e6 for number in self.radio.channels):
                raise WrongKey("cable_tv.second_signals", tr("expected none within 18 MHz of a channel (六 4(6))"))
            if self.radio.shutoff_level is not None:
                raise WrongKey(
                    "radio.shutoff_level", tr("with cable TV, use cable_tv.transmitter_shutoff_level (一 4(5))")
                )
        return self
