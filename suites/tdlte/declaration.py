"""What a TD-LTE terminal's dut.toml declares."""

import re
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, StrictBool, StrictInt, model_validator

from pytest_radiocert.api.declaring import (
    Declaration,
    Hertz,
    Model,
    Rising,
    SupplyTable,
    Text,
    WrongKey,
    plain,
    quantity,
)
from pytest_radiocert.api.planning import low_middle_high
from pytest_radiocert.api.recording import joined, tr

from .model.keys import TerminalSimulation
from .plan.channels import BAND_HZ, PAIRS, WIDTHS_MHZ, Channel, Layout
from .plan.uplink import WORST_ALLOCATIONS, Allocation, Frame

#: The kind of [control] for a terminal that has no console.
CALL_BOX = "call-box"


def _layout(*carriers: int) -> Callable[[object], Layout]:
    def read(value: object) -> Layout:
        text = plain(str(value)).lower().replace(" ", "")
        parts = text.replace("mhz", "").split("+")
        if not text.endswith("mhz") or len(parts) not in carriers or not set(parts) <= set(map(str, WIDTHS_MHZ)):
            example = joined((('"20 MHz"', '"10+20 MHz"')[count - 1] for count in carriers), " or ")
            raise ValueError(tr("expected widths of 5, 10, 15 or 20 MHz, as in {example}", example=example))
        return Layout(tuple(map(int, parts)))

    return read


def _allocation(value: object) -> Allocation:
    text = plain(str(value)).lower()
    if text == "full":
        return Allocation()
    match = re.fullmatch(r"([1-9]\d?|100) ?(?:rbs? ?)?(low|high|outer)", text, re.ASCII)
    if not match:
        raise ValueError(
            tr('expected "full", or 1 to 100 resource blocks and their end: "1 low", "12 high", "1 outer"')
        )
    # The transform's size must be a product of twos, threes and fives (3GPP TS 36.211 5.3.3).
    if 30**7 % int(match[1]):
        nearest = min((n for n in range(1, 101) if not 30**7 % n), key=lambda n: abs(n - int(match[1])))
        raise ValueError(
            tr(
                "expected a number of resource blocks that an uplink can have; the nearest is {nearest}",
                nearest=nearest,
            )
        )
    end: Any = match[2]
    return Allocation(int(match[1]), end)


def _once_each(values: tuple[Any, ...]) -> tuple[Any, ...]:
    if len(set(values)) < len(values):
        raise ValueError(tr("expected nothing twice"))
    return values


def _some(values: tuple[Any, ...]) -> tuple[Any, ...]:
    if not values:
        raise ValueError(tr("expected at least one"))
    return _once_each(values)


Some = AfterValidator(_some)
Width = Annotated[Layout, PlainValidator(_layout(1), json_schema_input_type=str)]
Pair = Annotated[Layout, PlainValidator(_layout(2), json_schema_input_type=str)]
AnyLayout = Annotated[Layout, PlainValidator(_layout(1, 2), json_schema_input_type=str)]
Pairs = Annotated[
    tuple[Pair, ...],
    BeforeValidator(lambda v: [f"{p} MHz" for p in PAIRS] if v == "all" else v, list[str] | Literal["all"]),
    AfterValidator(_once_each),
]
InBand = Annotated[float, quantity("Hz", *BAND_HZ)]
Ports = Annotated[StrictInt, Field(ge=1, le=8)]
#: Spatial multiplexing (2.7.2), an adaptive array (2.7.1), or one antenna selected at a time (11.6.8).
Antennas = Literal["mimo", "array", "diversity"]


class Radio(Model):
    # 200 mW caps the rating (設備規則 49条の6の10第3項第4号).
    rated_power: Annotated[float, quantity("W", positive=True, most=0.2)]
    band: Annotated[tuple[InBand, InBand], Rising] = BAND_HZ
    widths: Annotated[tuple[Width, ...], Some]
    aggregation: Pairs = ()
    frequencies: dict[AnyLayout, Annotated[tuple[Hertz, ...], Some]] = Field(default_factory=dict)
    modulations: Annotated[tuple[Literal["QPSK", "16QAM", "64QAM"], ...], Some] = ("QPSK", "16QAM")
    allocations: Annotated[
        tuple[Annotated[Allocation, PlainValidator(_allocation, json_schema_input_type=str)], ...], Some
    ] = WORST_ALLOCATIONS
    block_restriction: Text = ""
    tdd_configurations: Annotated[tuple[Annotated[StrictInt, Field(ge=0, le=6)], ...], Some]
    ports: Ports = 1
    antennas: Antennas | None = None
    receive_ports: Ports | None = None
    receive_antennas: Antennas | None = None
    alike_ports_reason: Text = ""
    continuous_receive: StrictBool | None = None
    stationary: StrictBool = False

    @property
    def layouts(self) -> tuple[Layout, ...]:
        return self.widths + self.aggregation

    @property
    def frames(self) -> list[Frame]:
        """From the shortest bursts to the longest."""
        return sorted(map(Frame, self.tdd_configurations), key=lambda frame: (round(frame.burst_s, 6), frame.duty))

    @property
    def ports_at_once(self) -> int:
        """How many ports share the rated power."""
        return 1 if self.antennas == "diversity" else self.ports

    def channels(self, layout: Layout) -> list[Channel]:
        """2.2: all of up to three frequencies, else the lowest, the middle and the highest."""
        usable = [round(hz) for hz in self.frequencies.get(layout) or layout.centers_hz(*self.band)]
        return [Channel(layout, hz) for hz in low_middle_high(usable, usable)]

    @model_validator(mode="after")
    def _channels_exist(self) -> Self:
        for pair in self.aggregation:
            for width in (width for width in pair.widths_mhz if Layout((width,)) not in self.widths):
                raise WrongKey(
                    "widths",
                    tr(
                        'expected "{width} MHz" too: each carrier of {pair} MHz is tested alone (4.3.4)',
                        width=width,
                        pair=pair,
                    ),
                )
        for layout in self.layouts:
            if not layout.centers_hz(*self.band):
                raise WrongKey("band", tr("it has no room for a channel of {layout} MHz", layout=layout))
        for layout, frequencies in self.frequencies.items():
            key, possible = f'frequencies."{layout} MHz"', layout.centers_hz(*self.band)
            if layout not in self.layouts:
                raise WrongKey(key, tr("expected one of `widths` or `aggregation`"))
            for hz in (hz for hz in frequencies if round(hz) not in possible):
                nearest_hz = min(possible, key=lambda center_hz: abs(center_hz - hz))
                raise WrongKey(
                    key,
                    tr(
                        "found {found_mhz:.10g} MHz, expected the middle of a channel that lies within `band` "
                        "and has its carriers on the 100 kHz raster; the nearest is {nearest_mhz:.10g} MHz",
                        found_mhz=hz / 1e6,
                        nearest_mhz=nearest_hz / 1e6,
                    ),
                )
        return self

    @model_validator(mode="after")
    def _states_are_whole(self) -> Self:
        if not any(allocation.full for allocation in self.allocations) and not self.block_restriction:
            raise WrongKey("allocations", tr('expected "full" among them, unless `block_restriction` is given (2.6.5)'))
        if all(allocation.end == "outer" for allocation in self.allocations):
            raise WrongKey("allocations", tr('expected one for a single carrier too, as "outer" needs two'))
        if (self.ports > 1) != (self.antennas is not None):
            raise WrongKey(
                "antennas", tr('expected "mimo", "array" or "diversity" with several `ports`, and only then')
            )
        if (self.receive_ports or self.ports) > 1 and not (self.receive_antennas or self.antennas):
            raise WrongKey(
                "receive_antennas", tr('with several `receive_ports`, expected "mimo", "array" or "diversity"')
            )
        if self.alike_ports_reason and "diversity" not in (self.antennas, self.receive_antennas):
            raise WrongKey("alike_ports_reason", tr('only "diversity" antennas may be left out (11.6.8, 13.6.8)'))
        return self


class Method(Model):
    """The choices that the method leaves open."""

    call_box: StrictBool | None = None
    frequency_by: Literal["call-box", "waveform-analyzer", "counter"] | None = None
    power_by: Literal["power-meter", "analyzer"] = "power-meter"
    vibration: Literal["swept", "random"] = "swept"
    rms_averaging: StrictBool = False
    shifted_power_sum: StrictBool = False
    zero_span_widths: tuple[Width, ...] = ()
    zero_span_reason: Text = ""

    @model_validator(mode="after")
    def _reason_is_given(self) -> Self:
        if self.zero_span_widths and not self.zero_span_reason:
            problem = tr("with zero_span_widths, say what shows the rest of the band to be 20 dB lower (12.6.2)")
            raise WrongKey("zero_span_reason", problem)
        return self


class MobileStation(Declaration):
    supply: SupplyTable
    radio: Radio
    method: Method = Field(default_factory=Method)
    simulation: TerminalSimulation = Field(default_factory=TerminalSimulation)

    @property
    def has_console(self) -> bool:
        return self.control.kind != CALL_BOX

    @property
    def uses_call_box(self) -> bool:
        """As against running free, under its own control (2.6.3)."""
        return not self.has_console or bool(self.method.call_box)

    @property
    def frequency_by(self) -> str:
        return self.method.frequency_by or ("call-box" if self.uses_call_box else "waveform-analyzer")

    @property
    def receives_continuously(self) -> bool:
        return self.has_console if self.radio.continuous_receive is None else self.radio.continuous_receive

    @property
    def lists_allocations(self) -> bool:
        return "allocations" in self.radio.model_fields_set

    @property
    def sets_blocks(self) -> bool:
        """Whether the terminal can be told its resource blocks. A control that has no command text is given them."""
        command = (self.control.model_extra or {}).get("transmit")
        if self.uses_call_box or self.control.kind not in ("visa", "command") or command is None:
            return True
        needed = {"rb_start", "rb_count"} | ({"rb_start_2", "rb_count_2"} if self.radio.aggregation else set())
        return needed <= set(re.findall(r"\{(\w+)", str(command)))

    @property
    def allocations(self) -> tuple[Allocation, ...]:
        """Those that are tested. The default is cut to the full one for a console that cannot set any other."""
        return self.radio.allocations if self.lists_allocations or self.sets_blocks else (Allocation(),)

    @model_validator(mode="after")
    def _can_be_controlled(self) -> Self:
        if self.frequency_by == "call-box" and not self.uses_call_box:
            raise WrongKey("method.frequency_by", tr('found "call-box", which needs method.call_box = true'))
        if not set(self.method.zero_span_widths) <= set(self.radio.widths):
            raise WrongKey("method.zero_span_widths", tr("expected only those in radio.widths"))
        selects = self.radio.antennas == "array" or (
            self.radio.antennas == "diversity" and not self.radio.alike_ports_reason
        )
        beyond_a_call = {
            "method.call_box": self.method.call_box is False,
            "method.frequency_by": self.frequency_by == "counter",
            "radio.continuous_receive": self.receives_continuously,
            "radio.antennas": selects,
        }
        for key in (key for key, asked in beyond_a_call.items() if asked and not self.has_console):
            raise WrongKey(
                key, tr("a call box alone cannot do this; use another control.kind, with method.call_box = true")
            )
        return self
