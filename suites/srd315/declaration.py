"""dut.toml for a 315 MHz device."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from pytest_radiocert.api.declaring import (
    Corrections,
    Dbm,
    Decibels,
    Declaration,
    Hertz,
    Model,
    OffsetHertz,
    Switching,
    WrongKey,
    plain,
    quantity,
)
from pytest_radiocert.api.recording import tr
from pytest_radiocert.api.simulating import BurstSimulation, Character

#: The band (施行規則 6条4項2号): above the first, and up to the second.
BAND_HZ = (312e6, 315.25e6)
#: Where emissions are searched for.
SEARCH_HZ = (30e6, 3e9)
#: A power meter does not average over a longer period (四 2(2)).
LONGEST_METER_PERIOD_S = 1.0
#: With a period up to this, a search all around a built-in antenna takes well under an hour.
_QUICK_PERIOD_S = 0.1

Duration = Annotated[float, quantity("s", 1e-5, 1200)]
Kind = Literal["periodic", "vehicle", "non-periodic", "manual"]


def _emission(text: str) -> str:
    if not re.fullmatch(r"(A[12]|[FG][0-9X])[A-Z]", code := plain(text).upper()):
        raise ValueError(tr('expected an emission type (電波の型式) such as "A1D", "A2D", "F1D" or "G1D"'))
    return code


class Channel(Model):
    frequency: Hertz
    rated_eirp: Annotated[float, quantity("W", positive=True)]

    @model_validator(mode="after")
    def _in_band(self) -> Self:
        if not BAND_HZ[0] < self.frequency <= BAND_HZ[1]:
            raise WrongKey(
                "frequency", tr("found {mhz:g} MHz, expected above 312 and up to 315.25 MHz", mhz=self.frequency / 1e6)
            )
        return self


class Cycle(Switching):
    """The bounds are those of this kind of device."""

    length: Duration
    period: Duration


class Radio(Model):
    channels: tuple[Channel, ...] = Field(min_length=1)
    emission: Annotated[str, AfterValidator(_emission)]
    antenna: Literal["connector", "built-in"]
    antenna_gain: Corrections | None = None
    polarization: Literal["linear", "circular", "unknown"] = "unknown"
    antennas: int = Field(default=1, ge=1, le=8)
    switching_period: Duration | None = None
    receiver: bool
    receive_cycle: Cycle | None = None
    control_signal: bool = False
    test_burst: Cycle | None = None
    continuous_mode: bool = False
    test_signal: Literal["standard", "widest", "normal"] = "standard"
    frame_gap: Annotated[float, quantity("s", 1e-5, 0.5)] = 0.15
    power_by: Literal["analyzer", "power-meter"] = "analyzer"

    @property
    def built_in(self) -> bool:
        return self.antenna == "built-in"

    @property
    def bursts_searched_in_part(self) -> bool:
        """Whether the continuous mode stands in for bursts that would take hours to search all around."""
        slow = self.test_burst is not None and self.test_burst.period > _QUICK_PERIOD_S
        return self.continuous_mode and self.built_in and slow

    @property
    def keyed(self) -> bool:
        """On-off keying, whose power is peak power (施行規則 4条の4)."""
        return self.emission.startswith("A")

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if len({channel.frequency for channel in self.channels}) < len(self.channels):
            raise WrongKey("channels", tr("found the same frequency twice"))
        if self.built_in != (self.antenna_gain is None):
            needed = (
                tr("a built-in antenna is measured with the device") if self.built_in else tr("it is needed for EIRP")
            )
            raise WrongKey(
                "antenna_gain", tr('expected it with antenna = "connector", and only then: {reason}', reason=needed)
            )
        low_hz, high_hz = self.antenna_gain.span_hz if self.antenna_gain else SEARCH_HZ
        if low_hz > SEARCH_HZ[0] or high_hz < SEARCH_HZ[1]:
            raise WrongKey("antenna_gain", tr("expected a table from 30 MHz to 3 GHz, as the emissions are EIRP too"))
        if self.switching_period and (self.built_in or self.antennas == 1):
            raise WrongKey("switching_period", tr("expected it only with several antenna connectors (一 6(4)イ)"))
        for key in ("receive_cycle", "control_signal"):
            if getattr(self, key) and not self.receiver:
                raise WrongKey(key, tr("found it, but `receiver` is false"))
        if self.power_by == "power-meter":
            if self.keyed:
                raise WrongKey(
                    "power_by", tr('{emission} has peak power: expected "analyzer" (四 2(3))', emission=self.emission)
                )
            if self.test_burst and self.test_burst.period > LONGEST_METER_PERIOD_S:
                raise WrongKey("power_by", tr('the burst period is over 1 s: expected "analyzer" (四 2(4))'))
        return self


class Battery(Model):
    """The device works only from a primary battery (一次電池)."""

    replaceable: bool
    initial: Annotated[float, quantity("V", positive=True)] | None = None


class Transmission(Model):
    """One way in which the device transmits in use."""

    kind: Kind
    period: Duration | None = None

    @property
    def periodic(self) -> bool:
        return self.kind in ("periodic", "vehicle")

    @model_validator(mode="after")
    def _period_fits(self) -> Self:
        if self.periodic != (self.period is not None):
            raise WrongKey("period", tr('expected it for the kinds "periodic" and "vehicle", and for no other'))
        return self


class Line(Character):
    frequency: Hertz
    eirp: Dbm


class Srd315Simulation(BurstSimulation):
    power_error: Decibels = -0.6
    power_per_volt: Decibels = 0.5
    frequency_error: OffsetHertz = 4e3
    bandwidth: Hertz = 120e3
    polarization: Literal["linear", "circular"] | None = None
    skirt: Decibels = -48.0
    harmonics: tuple[Decibels, ...] = (-42.0, -47.0)
    spurs: tuple[Line, ...] = ()
    switching_spurs: tuple[Line, ...] = ()
    secondary: tuple[Line, ...] = (Line.model_construct(frequency=630e6, eirp=-68.0),)
    control_signal: tuple[Line, ...] = ()
    test_burst: Cycle | None = None
    transmit_time: Duration | None = None
    pause: Duration | None = None
    repeats_every: Duration | None = None
    test_mode_power: Decibels = 0.0
    gives_up_after: Duration | None = None


class Srd315(Declaration):
    radio: Radio
    battery: Battery | None = None
    transmissions: tuple[Transmission, ...] = Field(min_length=1)
    simulation: Srd315Simulation = Field(default_factory=Srd315Simulation)

    @property
    def three_times(self) -> bool:
        """Whether three measurements on the device's own battery stand in for the voltages (一 2(2)エ)."""
        return self.test.type_approval and self.supply is None and bool(self.battery and self.battery.replaceable)

    @model_validator(mode="after")
    def _tables_agree(self) -> Self:
        if self.supply is None and self.battery is None:
            raise WrongKey("supply", tr("this table is required, unless the device runs from its own [battery]"))
        if self.three_times and not self.radio.built_in:
            raise WrongKey(
                "supply", tr("a type approval with a replaceable battery and a connector needs it (一 2(2)エ)")
            )
        if len({one.kind for one in self.transmissions}) < len(self.transmissions):
            raise WrongKey("transmissions", tr("found one kind twice; declare the longest and most frequent of each"))
        return self
