"""The [radio] table: the type, its modes and its antenna."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, StrictBool, model_validator

from pytest_radiocert.api.declaring import (
    Correction,
    Corrections,
    Hertz,
    HertzRange,
    Line,
    Model,
    Switching,
    WrongKey,
    quantity,
)
from pytest_radiocert.api.measuring import Array, Timing
from pytest_radiocert.api.planning import low_middle_high
from pytest_radiocert.api.recording import show, tr

from .modes import BANDWIDTHS, BITS_PER_SYMBOL, TRANSMIT_HZ, Modulation, Type, kind_of

Dbw = Annotated[float, quantity("dBW", -30, 40)]
BitRate = Annotated[float, quantity("bps", positive=True)]
Duration = Annotated[float, quantity("s", 1e-6, 60)]

#: The range of the antenna's data with a connector (二 2(1)), which is the range of the search too.
CONDUCTED_HZ = (10e6, 18e9)
#: Three times the highest carrier (十 2(2)), and the end of the antenna's data without a connector (十一 3).
SECONDARY_STOP_HZ = 5e9
#: The general method's lowest frequency for these carriers.
RADIATED_START_HZ = 30e6


class Cycle(Switching):
    """The bounds are those of this kind of device."""

    length: Duration
    period: Duration


class Mode(Model):
    modulation: Modulation
    bit_rate: BitRate
    symbol_rate: Hertz | None = None
    eirp: Dbw | None = None
    burst: Cycle | None = None

    @property
    def name(self) -> str:
        return f"{self.modulation}-{self.bit_rate:.0f}"

    @property
    def symbol_rate_hz(self) -> float:
        return self.symbol_rate or self.bit_rate / BITS_PER_SYMBOL[self.modulation]

    @property
    def timing(self) -> Timing | None:
        return self.burst.timing if self.burst else None


class RateCheck(Model):
    """Which of the three ways of 九 4 is taken."""

    by: Literal["analyzer", "link", "document"] = "analyzer"
    document: Line | None = None
    conforms: StrictBool | None = None

    @model_validator(mode="after")
    def _document_is_named(self) -> Self:
        for key in ("document", "conforms"):
            if (getattr(self, key) is None) == (self.by == "document"):
                raise WrongKey(key, tr('this key goes with `by = "document"`, which needs it'))
        return self


class Radio(Model):
    type: Type
    airborne: StrictBool = False
    frequencies: tuple[Hertz, ...] = Field(min_length=1)
    modes: tuple[Mode, ...] = Field(min_length=1)
    eirp: Dbw
    antenna: Literal["connector", "built-in"] = "connector"
    antenna_gain: Corrections | None = None
    feeder_loss: Corrections = Correction()
    stationary: StrictBool = False
    rate_check: RateCheck = Field(default_factory=RateCheck)
    receive_cycle: Cycle | None = None
    secondary_range: HertzRange | None = None

    @property
    def built_in(self) -> bool:
        return self.antenna == "built-in"

    @property
    def variant(self) -> str:
        """The type, told apart as far as the law's emission limits do."""
        if self.type == "D":
            return "F1D" if self.modes[0].modulation == "FSK" else "G1D"
        return "airborne" if self.airborne else self.type

    @property
    def has_general_secondary_limit(self) -> bool:
        """Whether 設備規則 第24条第1項 holds, and not a notice under 第28項."""
        return self.variant in ("C", "F1D", "F", "BGAN")

    @property
    def test_frequencies(self) -> list[float]:
        return low_middle_high(self.frequencies, self.frequencies)  # 一 3

    @property
    def emission_hz(self) -> tuple[float, float]:
        """The widest search while it transmits."""
        return RADIATED_START_HZ if self.built_in else CONDUCTED_HZ[0], CONDUCTED_HZ[1]

    @property
    def secondary_hz(self) -> tuple[float, float]:
        return self.secondary_range or (self.emission_hz[0], SECONDARY_STOP_HZ)

    @property
    def gain(self) -> Correction:
        return self.antenna_gain or Correction()

    @property
    def highest_eirp_dbw(self) -> float:
        return max(self.rated_dbw(mode) for mode in (None, *self.modes))

    def rated_dbw(self, mode: Mode | None) -> float:
        return self.eirp if mode is None or mode.eirp is None else mode.eirp

    def bandwidth_hz(self, mode: Mode) -> float:
        """The permitted occupied bandwidth."""
        return BANDWIDTHS[self.type][kind_of(mode.modulation)][round(mode.bit_rate)]

    def net_gain_db(self, hz: float) -> float:
        return float(self.net_gains_db(np.array([hz]))[0])

    def net_gains_db(self, hz: Array) -> Array:
        """G_T - L_F (八 4(4))."""
        return self.gain.over(hz) - self.feeder_loss.over(hz)

    @model_validator(mode="after")
    def _frequencies_are_in_the_band(self) -> Self:
        for hz in self.frequencies:
            if not TRANSMIT_HZ[0] < hz <= TRANSMIT_HZ[1]:
                raise WrongKey(
                    "frequencies",
                    tr("found {frequency}, expected above 1626.5 and up to 1660.5 MHz", frequency=show(hz, "Hz", 9)),
                )
        if len({round(hz) for hz in self.frequencies}) < len(self.frequencies):
            raise WrongKey("frequencies", tr("found one of them twice"))
        return self

    @model_validator(mode="after")
    def _modes_are_the_types(self) -> Self:
        if self.airborne and self.type != "BGAN":
            raise WrongKey(
                "airborne", tr("only BGAN has limits of its own for aircraft, and the type is {type}", type=self.type)
            )
        kinds = BANDWIDTHS[self.type]
        for number, mode in enumerate(self.modes, 1):
            rates, key = kinds.get(kind_of(mode.modulation)), f"modes[{number}]"
            if rates is None:
                raise WrongKey(
                    f"{key}.modulation",
                    tr(
                        "found {modulation}, but {type} has {kinds}",
                        modulation=mode.modulation,
                        type=self.type,
                        kinds=", ".join(kinds),
                    ),
                )
            if mode.bit_rate not in rates:
                raise WrongKey(
                    f"{key}.bit_rate",
                    tr(
                        "found {bit_rate:.10g} bps, but {type} with {modulation} has {rates} bps (設備規則 第49条の24)",
                        bit_rate=mode.bit_rate,
                        type=self.type,
                        modulation=mode.modulation,
                        rates=", ".join(map(str, rates)),
                    ),
                )
            if mode.burst and self.rate_check.by == "analyzer":
                raise WrongKey(
                    f"{key}.burst",
                    tr(
                        "the analyser needs a continuous signal to find the rate; "
                        'check the rate by "link" or "document" in `rate_check`'
                    ),
                )
        if len({mode.name for mode in self.modes}) < len(self.modes):
            raise WrongKey("modes", tr("found the same modulation and bit rate twice"))
        if self.type == "D" and len({kind_of(mode.modulation) for mode in self.modes}) > 1:
            raise WrongKey(
                "modes", tr("F1D (FSK) and G1D (PSK) have different limits; declare each in a file of its own")
            )
        return self

    @model_validator(mode="after")
    def _antenna_is_known(self) -> Self:
        if self.secondary_range:
            if not self.built_in:
                raise WrongKey("secondary_range", tr("only a built-in antenna may narrow the search (十九 6(2))"))
            if not self.secondary_range[0] <= 1525e6 < TRANSMIT_HZ[1] <= self.secondary_range[1]:
                raise WrongKey("secondary_range", tr("expected it to hold the antenna's own band, 1525 to 1660.5 MHz"))
        if self.antenna_gain is None and not self.built_in:
            raise WrongKey("antenna_gain", tr("this key is required with a connector (二 2(1)), but it is missing"))
        needed = self.secondary_hz if self.built_in else CONDUCTED_HZ
        for key, correction in (("antenna_gain", self.gain), ("feeder_loss", self.feeder_loss)):
            low_hz, high_hz = correction.span_hz
            if low_hz > needed[0] or high_hz < needed[1]:
                has, wanted = (
                    tr("{start} to {stop}", start=show(a, "Hz"), stop=show(b, "Hz"))
                    for a, b in ((low_hz, high_hz), needed)
                )
                raise WrongKey(
                    key,
                    tr(
                        "the table covers {has}, expected {wanted} ({clause})",
                        has=has,
                        wanted=wanted,
                        clause="十一 3" if self.built_in else "二 2(1)",
                    ),
                )
        return self
