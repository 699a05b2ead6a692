"""The cases that the method requires of a declared terminal."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product

from pytest_radiocert.api.emissions import Notched
from pytest_radiocert.api.measuring import dbm
from pytest_radiocert.api.planning import (
    Case,
    Feed,
    Plan,
    Route,
    Tone,
    Vibration,
    climate_axis,
    port_name,
    voltage_axis,
    voltages,
)
from pytest_radiocert.api.recording import tr

from .. import limits
from ..declaration import Antennas, MobileStation
from ..steps.frequency import frequency_by
from ..steps.terminal import sending_port, unused_ports, values
from .channels import BAND_HZ, Channel, Layout
from .notes import deviations, notes
from .uplink import UNMODULATED, Frame, Uplink

#: The interferer's level under the carrier's (8.4.3).
INTERFERER_DB = 40.0
_ONLY_TYPE_APPROVAL = tr("it is made only for a type approval (工事設計認証)")


def coupler_port(port: str) -> str:
    """Where the generator's path into a port ends: `coupler`, `coupler_2` ..."""
    return port.replace("output", "coupler")


@dataclass(frozen=True)
class Group:
    """Ports that give one result together, and the antenna that the terminal is told to use for it."""

    numbers: tuple[int, ...]
    antenna: int = 0

    @property
    def ports(self) -> tuple[str, ...]:
        return tuple(port_name("output", number) for number in self.numbers)


def groups(count: int, antennas: Antennas | None, summed: Sequence[Antennas], first_only: bool) -> list[Group]:
    """`summed` are the kinds of antenna whose ports this item adds up. `first_only` is for diversity."""
    numbers = tuple(range(1, count + 1))
    if count == 1 or antennas in summed:
        return [Group(numbers)]
    if antennas == "diversity":
        return [Group((number,), number) for number in (numbers[:1] if first_only else numbers)]
    return [Group((number,)) for number in numbers]


def make_plan(dut: MobileStation) -> Plan:
    return _Planner(dut).plan


class _Planner:
    def __init__(self, dut: MobileStation) -> None:
        self.dut, self.radio = dut, dut.radio
        radio = dut.radio
        self.plan = Plan(output_dbm=dbm(radio.rated_power), notes=notes(dut), deviations=deviations(dut))
        # The tolerance allows twice the rating.
        self.most_dbm = self.plan.output_dbm + 3
        self.shortest, self.longest = radio.frames[0], radio.frames[-1]
        self.first_only = bool(radio.alike_ports_reason)
        #: A relative limit holds at each port. An absolute one holds for the sum of an array's (2.7.1, 2.7.2).
        self.each_port = groups(radio.ports, radio.antennas, (), self.first_only)
        self.absolute = groups(radio.ports, radio.antennas, ("array",), self.first_only)
        self.told: dict[str, list[Uplink]] = {"transmit": []}
        for item in (
            self._frequency,
            self._bandwidth,
            self._emissions,
            self._power,
            self._carrier_off,
            self._secondary,
        ):
            item()
        self.plan.actions = {action: self._varying(uplinks, action) for action, uplinks in self.told.items()}

    def _frequency(self) -> None:
        dut, plan, cases = self.dut, self.plan, []
        # An array's ports give one frequency. Spatial multiplexing is measured at each (2.7.2).
        one_port = dut.frequency_by == "call-box" and self.radio.antennas == "array"
        for channel, group in product(self._channels(self.radio.widths), self.each_port[: 1 if one_port else None]):
            uplink = replace(self._fullest(channel, self.longest), antenna=group.antenna)
            by = frequency_by(dut, uplink, *group.ports)
            extra = Case()
            if by == "waveform-analyzer":
                extra = extra.by_operator(tr("to enter the frequency error from a waveform analyser"))
            if by == "counter":
                uplink = replace(uplink, modulation=UNMODULATED)
                extra = self._routes("counter", group.ports, channel.hz, channel.hz, optional=True)
            cases += [case + extra for case in self._cases([uplink], group)]
        plan.add("test_frequency", cases)
        if not dut.test.type_approval:
            plan.excuse("test_frequency_after_vibration", _ONLY_TYPE_APPROVAL, "1.4.1")
            plan.excuse("test_frequency_in_climate", _ONLY_TYPE_APPROVAL, "2.4.1")
            return
        if self.radio.stationary:
            reason = tr("it is fixed to something that does not move or vibrate")
            plan.excuse("test_frequency_after_vibration", reason, "1.4.2", claim="radio.stationary")
        else:
            plan.notes.append(Vibration.named(dut.method.vibration).statement)
            plan.add("test_frequency_after_vibration", Vibration.named(dut.method.vibration).axis(), cases)
        if climate_axis(dut.environment):
            plan.add("test_frequency_in_climate", climate_axis(dut.environment), cases)
        else:
            plan.excuse(
                "test_frequency_in_climate", tr("the declared range of use reaches no test point"), "2.4.2, 2.4.4"
            )

    def _bandwidth(self) -> None:
        """4.6.1: with the most subcarriers."""
        for channel, modulation, group in product(
            self._channels(self.radio.layouts), self.radio.modulations, self.each_port
        ):
            uplink = replace(self._fullest(channel, self.shortest), modulation=modulation)
            self.plan.add("test_occupied_bandwidth", self._cases([uplink], group, named=True))

    def _emissions(self) -> None:
        """Which state is the worst is hard to tell beforehand, so all that are declared are measured (5.6.2)."""
        plan, radio = self.plan, self.radio
        for channel, group in product(self._channels(radio.layouts), self.absolute):
            suffix = "_aggregated" if channel.layout.aggregated else ""
            for uplink in self._states(channel, self.shortest):
                cases = self._cases([uplink], group, named=True)
                plan.add("test_out_of_band" + suffix, cases)
                plan.add("test_leakage" + suffix, cases, [self._metered(channel, group)])
            whole = self._routes("analyzer", group.ports, limits.SPURIOUS[0].start_hz, limits.SPURIOUS[-1].stop_hz)
            notched = self._routes("analyzer", map(Notched.port_for, group.ports), *BAND_HZ, optional=True)
            for uplink in self._states(channel, self.longest):
                plan.add("test_spurious_emission", self._cases([uplink], group, named=True), [whole + notched])
        for test, clause in (("test_out_of_band_aggregated", "6"), ("test_leakage_aggregated", "10")):
            if not radio.aggregation:
                plan.excuse(test, tr("the device sends one carrier at a time"), clause)
        for channel, group in product(self._channels(radio.widths), self.each_port):
            offsets_hz = [widths * channel.layout.width_hz for widths in (-2, -1, 1, 2)]
            tones = (Tone(channel.hz + offset_hz, self.most_dbm - INTERFERER_DB) for offset_hz in offsets_hz)
            fed = Case(feeds=tuple(Feed(coupler_port(*group.ports), (tone,)) for tone in tones))
            for uplink in self._states(channel, self.shortest):
                cases = self._cases([uplink], group, named=True)
                plan.add("test_intermodulation", cases, [fed + self._metered(channel, group)])

    def _power(self) -> None:
        """The ports of spatial multiplexing are added too (11.5.2). An array is also steered to each port (11.6.9)."""
        radio = self.radio
        summed = groups(radio.ports, radio.antennas, ("array", "mimo"), self.first_only)
        summed += [replace(summed[0], antenna=number) for number in summed[0].numbers if radio.antennas == "array"]
        for channel, group in product(self._channels(radio.layouts), summed):
            cases = self._cases(self._states(channel, self.longest), group)
            unused = self._routes("analyzer", unused_ports(self.dut, group.ports), channel.hz, channel.hz, True)
            self.plan.add("test_antenna_power", cases, [self._metered(channel, group) + unused])

    def _carrier_off(self) -> None:
        for channel, group in product(self._channels(self.radio.widths), self.absolute):
            in_zero_span = channel.layout in self.dut.method.zero_span_widths
            extra = self._metered(channel, group) if in_zero_span else self._routes("analyzer", group.ports, *BAND_HZ)
            self.plan.add("test_carrier_off", self._cases([self._fullest(channel, self.longest)], group), [extra])

    def _secondary(self) -> None:
        radio, ranges = self.radio, limits.SECONDARY
        count, antennas = radio.receive_ports or radio.ports, radio.receive_antennas or radio.antennas
        for channel, group in product(
            self._channels(radio.widths), groups(count, antennas, ("array",), self.first_only)
        ):
            # The shortest bursts leave the most time to receive in.
            uplink, receives = self._fullest(channel, self.shortest), self.dut.receives_continuously
            cases = self._cases([uplink], group, action="receive" if receives else "transmit", ports_in_all=count)
            whole = self._routes("analyzer", group.ports, ranges[0].start_hz, ranges[-1].stop_hz)
            # Even for continuous reception the call box is needed, to see that its cell is off.
            called = Case(instruments=("call_box",) if self.dut.uses_call_box else ())
            self.plan.add("test_secondary_emission", cases, [whole + called])

    def _channels(self, layouts: Iterable[Layout]) -> list[Channel]:
        return [channel for layout in layouts for channel in self.radio.channels(layout)]

    def _states(self, channel: Channel, frame: Frame) -> list[Uplink]:
        allocations = [allocation for allocation in self.dut.allocations if allocation.fits(channel.layout)]
        return [Uplink(channel, *state, frame) for state in product(self.radio.modulations, allocations)]

    def _fullest(self, channel: Channel, frame: Frame) -> Uplink:
        return max(self._states(channel, frame), key=lambda uplink: sum(count for _, count in uplink.blocks))

    def _routes(self, end: str, ports: Iterable[str], start_hz: float, stop_hz: float, optional: bool = False) -> Case:
        return Case(routes=tuple(Route(f"{p}_to_{end}", start_hz, stop_hz, self.most_dbm, optional) for p in ports))

    def _metered(self, channel: Channel, group: Group) -> Case:
        ports = group.ports if self.dut.method.power_by == "power-meter" else ()
        return self._routes("power_meter", ports, channel.hz, channel.hz)

    def _cases(
        self,
        uplinks: Sequence[Uplink],
        group: Group,
        named: bool = False,
        action: str = "transmit",
        ports_in_all: int = 0,
    ) -> list[Case]:
        """The states of one channel on a group of ports, at each voltage. `named` puts the state in the case's name."""
        uplinks = [replace(uplink, antenna=group.antenna) for uplink in uplinks]
        self.told.setdefault(action, []).extend(uplinks)
        uplink, channel = uplinks[0], uplinks[0].channel
        case = Case(
            id=f"bw{channel.layout}-{channel.hz / 1e6:.10g}MHz",
            params={"uplink": uplink, "uplinks": uplinks, "ports": group.ports},
            conditions={"channel_width": f"{channel.layout} MHz", "frequency_hz": channel.hz},
        )
        if action == "transmit":
            reach_hz, sending = 2.5 * channel.layout.width_hz, [sending_port(self.dut, uplink)]
            case += Case(conditions={"tdd": uplink.frame.configuration} if uplink.modulation != UNMODULATED else {})
            case += self._routes(
                "analyzer", sorted({*group.ports, *sending}), channel.hz - reach_hz, channel.hz + reach_hz
            )
            case += self._routes("call_box", sending if self.dut.uses_call_box else (), channel.hz, channel.hz)
            case += self._routes("power_meter", sorted({*group.ports, *sending}), channel.hz, channel.hz, optional=True)
        else:
            case += self._routes("analyzer", [sending_port(self.dut, uplink)], channel.hz, channel.hz)
        if named:
            allocation = str(uplink.allocation)
            case += Case(
                id=f"{uplink.modulation}-{allocation.replace(' ', '')}",
                conditions={"modulation": uplink.modulation, "allocation": allocation},
            )
        if len(group.numbers) < (ports_in_all or self.radio.ports):
            case += Case(id=f"port{group.numbers[0]}", conditions={"port": group.numbers[0]})
        elif self.radio.antennas == "array" and group.antenna:
            case += Case(id=f"steered{group.antenna}", conditions={"steered_to": group.antenna})
        return [case + voltage for voltage in voltage_axis(voltages(self.dut))]

    def _varying(self, uplinks: Sequence[Uplink], action: str) -> set[str]:
        """The placeholders that a control command must use, as their values differ from case to case."""
        told = [values(uplink) for uplink in set(uplinks)]
        names = {name for name in told[0] if len({one[name] for one in told}) > 1}
        if action == "receive":
            names &= {"frequency", "bandwidth", "antenna"}
        elif self.dut.uses_call_box:
            names &= {"antenna", "frequency", "modulation"} if self.dut.frequency_by == "counter" else {"antenna"}
        either = {"frequency": "frequency|earfcn", "frequency_2": "frequency_2|earfcn_2"}
        # A console that knows the width may take the whole of it by itself. The default list asks for no more.
        whole = not self.dut.lists_allocations or all(allocation.full for allocation in self.radio.allocations)
        return {
            either.get(name, name) for name in names if not name.startswith(("earfcn", "rb_") if whole else "earfcn")
        }
