"""The cases that a method requires of one declaration, and the rules that the methods share for choosing them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

from .config.declaration import Declaration, Environment
from .messages import tr

T = TypeVar("T")

#: 常温 and 常湿 (JIS Z 8703).
ROOM_C = (5.0, 35.0)
ROOM_PERCENT = (45.0, 85.0)
#: The name under which a case asks for a person.
OPERATOR = "operator"


@dataclass(frozen=True)
class Climate:
    """A soak with the device off. After a `damp` one the device is measured back at room conditions."""

    name: str
    celsius: float
    humidity_percent: float | None
    soak_s: float
    damp: bool = False


@dataclass(frozen=True)
class Route:
    """A case's use of one path: the frequencies that it carries, and the most power at its start.

    An `optional` path is used only if the bench has it. One that is only `compared` with another has no say in the
    order of the cases.
    """

    path: str
    start_hz: float
    stop_hz: float
    level_dbm: float | None = None
    optional: bool = False
    compared: bool = False


@dataclass(frozen=True)
class Tone:
    """One test signal, with its level at the device. Without a `waveform` it is a plain carrier."""

    hz: float
    dbm: float
    waveform: str | None = None


@dataclass(frozen=True)
class Feed:
    """The signals that one port of the device gets at the same time."""

    port: str
    tones: tuple[Tone, ...]

    def raised(self, by_db: float) -> Self:
        return replace(self, tones=tuple(replace(tone, dbm=tone.dbm + by_db) for tone in self.tones))


@dataclass(frozen=True, kw_only=True)
class Case:
    """One run of one test.

    `params` are the test's arguments, and `conditions` are what the record shows. The `device` fixture sets up
    `setup` (by the operator), `climate` and `voltage_v`. `routes`, `feeds` and `instruments` say what the test will
    use, and are checked before any RF.
    """

    id: str = ""
    params: Mapping[str, Any] = field(default_factory=dict)
    conditions: Mapping[str, str | float] = field(default_factory=dict)
    voltage_v: float | None = None
    climate: Climate | None = None
    setup: Mapping[str, str] = field(default_factory=dict)
    routes: tuple[Route, ...] = ()
    feeds: tuple[Feed, ...] = ()
    instruments: tuple[str, ...] = ()
    #: In a pre-check: it is done in a fixed jig, where a level is good only for comparing two runs.
    in_jig: bool = False
    #: What the operator has to do, each as the end of "An operator is needed ...". `by_operator` makes such a case.
    operator_steps: tuple[str, ...] = ()

    def __add__(self, other: "Case") -> "Case":
        """A case with the parts of both. Cases are built up from one small case per axis."""
        return Case(
            id="-".join(filter(None, (self.id, other.id))),
            params={**self.params, **other.params},
            conditions={**self.conditions, **other.conditions},
            voltage_v=other.voltage_v or self.voltage_v,
            climate=other.climate or self.climate,
            setup={**self.setup, **other.setup},
            routes=self.routes + other.routes,
            feeds=self.feeds + other.feeds,
            instruments=self.instruments + other.instruments,
            in_jig=self.in_jig or other.in_jig,
            operator_steps=self.operator_steps + other.operator_steps,
        )

    def by_operator(self, step: str) -> "Case":
        """The case with a step that a person has to take, such as "to work the shaker"."""
        return self + Case(instruments=(OPERATOR,), operator_steps=(step,))


@dataclass(frozen=True)
class Exemption:
    """A test that the method does not require of this device, and the clause that says so."""

    test: str
    reason: str
    clause: str
    #: The key that it rests on. If a reading contradicts that key, the test counts as inconclusive.
    claim: str | None = None


@dataclass
class Plan:
    """What a suite makes of a declaration. Each of its tests has cases or an exemption."""

    #: The most that the device should put out. The analyser's attenuation starts from it.
    output_dbm: float = 0.0
    #: The impedance of the device's ports.
    impedance_ohm: float = 50.0
    cases: dict[str, list[Case]] = field(default_factory=dict)
    exemptions: list[Exemption] = field(default_factory=list)
    #: Statements that the method asks the record to carry.
    notes: list[str] = field(default_factory=list)
    #: Where the plan does less than the method asks. The record lists them with the user's own deviations.
    deviations: list[str] = field(default_factory=list)
    #: The claims that the rest of the declaration, or the law, contradicts before any reading: key -> why.
    contradictions: dict[str, str] = field(default_factory=dict)
    #: For each control action, the placeholders that its command must have, because they vary between cases.
    actions: dict[str, set[str]] = field(default_factory=dict)
    #: Whether the run is a pre-check, and the cases that its bench cannot do: key -> why.
    precheck: bool = False
    left_out: dict[str, str] = field(default_factory=dict)

    def add(self, test: str, *axes: Iterable[Case]) -> None:
        """Give a test, by its function's name, a case for every combination of the axes."""
        self.cases.setdefault(test, []).extend(combine(*axes))

    def excuse(self, test: str, reason: str, clause: str, claim: str | None = None) -> None:
        """Say why the method does not require a test of this device, and on which key that rests."""
        self.exemptions.append(Exemption(test, reason, clause, claim))

    def required(self) -> dict[str, Case]:
        """Every case, by the key that names it in a record: `test_frequency[ch13-12V]`."""
        return {case_key(test, case): case for test, cases in self.cases.items() for case in cases}

    def possible(self) -> dict[str, Case]:
        """The required cases, less those that a pre-check leaves out."""
        return {key: case for key, case in self.required().items() if key not in self.left_out}


def case_key(test: str, case: Case) -> str:
    return f"{test}[{case.id}]"


def combine(*axes: Iterable[Case]) -> list[Case]:
    """A case for every combination of the axes."""
    cases = [Case()]
    for axis in map(list, axes):
        cases = [case + part for case in cases for part in axis]
    return cases


def low_middle_high(choices: Sequence[T], hz: Sequence[float]) -> list[T]:
    """All of up to three choices; else the lowest, the nearest to the band's centre (the lower of two), the highest."""
    order = sorted(range(len(choices)), key=lambda index: hz[index])
    if len(order) > 3:
        center_hz = (min(hz) + max(hz)) / 2
        order = [order[0], min(order[1:-1], key=lambda index: round(abs(hz[index] - center_hz), 3)), order[-1]]
    return [choices[index] for index in order]


def voltages(declaration: Declaration) -> list[float]:
    """The rated voltage, and for a type approval also ±10 %, or the declared range where that is narrower."""
    supply = declaration.supply
    if supply is None:
        return []
    if not declaration.test.type_approval or supply.regulated:
        return [supply.rated]
    low, high = round(supply.rated * 0.9, 6), round(supply.rated * 1.1, 6)
    if supply.range:
        low, high = max(low, supply.range[0]), min(high, supply.range[1])
    return sorted({low, supply.rated, high})


def voltage_axis(volts: Iterable[float]) -> list[Case]:
    """One case per voltage, or a single empty one for a device that the bench does not power."""
    cases = [Case(id=f"{v:g}V", params={"voltage": v}, conditions={"voltage_v": v}, voltage_v=v) for v in volts]
    return cases or [Case(params={"voltage": None})]


def climates(environment: Environment) -> list[Climate]:
    """The low, high and humidity tests that apply. A range that is not declared is taken to be the widest."""
    low_c, high_c = environment.temperature or (-20.0, 60.0)
    low_percent, high_percent = environment.humidity or (0.0, 95.0)
    # Where one range is narrower than the room's, it is kept while the other is tested.
    humidity = min(max(65.0, low_percent), high_percent)
    cold = [Climate("cold", c, None, 3600) for c in (-20.0, -10.0, 0.0) if low_c <= c <= high_c]
    hot = [Climate("hot", c, humidity, 3600) for c in (60.0, 50.0, 40.0) if low_c <= c <= high_c]
    damp = Climate("damp", min(35.0, high_c), min(95.0, high_percent), 4 * 3600, damp=True)
    return cold[:1] + hot[:1] + ([damp] if high_percent > ROOM_PERCENT[1] else [])


def climate_axis(environment: Environment) -> list[Case]:
    """One case for each temperature and humidity test that a range of use asks for. There may be none."""
    cases = []
    for climate in climates(environment):
        conditions: dict[str, str | float] = {"climate": climate.name, "temperature_c": climate.celsius}
        if climate.humidity_percent is not None:
            conditions["humidity_percent"] = climate.humidity_percent
        case = Case(id=climate.name, conditions=conditions, climate=climate, instruments=("chamber",))
        cases.append(
            case.by_operator(tr("to check for condensation after the humidity test")) if climate.damp else case
        )
    return cases
