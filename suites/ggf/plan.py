"""The cases that the method requires of a declared gap filler."""

import itertools
from collections.abc import Iterable
from dataclasses import replace

from pytest_radiocert.bench.ports import port_name
from pytest_radiocert.plan import OPERATOR, Case, Plan, Route, climate_axis, climates, combine, voltage_axis, voltages
from pytest_radiocert.units import dbm, show

from .bands import search_range
from .channels import conversions, mask_blocks, neighbours, power_block, tested_channels
from .declaration import GapFiller
from .notes import notes
from .signals import (
    ALONE,
    INPUT,
    ISDB_T,
    Channel,
    Company,
    Level,
    feed,
    input_levels,
    main_levels,
    transmitter_levels,
)

#: A measured channel, and the signals beside it.
Scene = tuple[Channel, Company]
_NO_CABLE = "the device shares no link with a cable-TV system"
_ONE_WAVE = "the device relays one channel at a time"
_EXEMPT_PATHS = {"amplifier": "(ア)", "common-oscillator": "(イ)", "digital": "(ウ)"}


def make_plan(dut: GapFiller) -> Plan:
    return _Planner(dut).plan


class _Planner:
    def __init__(self, dut: GapFiller) -> None:
        self.dut, self.radio = dut, dut.radio
        # 3 dB over the rating leaves room for a device that is too strong.
        total_dbm = dbm(dut.radio.rated_power * dut.radio.waves) + 3
        self.plan = Plan(output_dbm=dbm(dut.radio.rated_power), impedance_ohm=dut.radio.impedance, notes=notes(dut))
        self.total_dbm = total_dbm
        self.alone = [(channel, ALONE) for channel in tested_channels(dut.radio)]
        self.supplied = combine(voltage_axis(voltages(dut)), self._combinations())
        self.outputs = [port_name("output", number) for number in range(1, dut.radio.output_ports + 1)]
        varies = any(
            len({level.gain_db for level in levels}) > 1 for levels in (input_levels(dut), transmitter_levels(dut))
        )
        converts = {"input_channel|input_channels"} if len(dut.radio.input_channels or ()) > 1 else set()
        gain = {"gain"} if varies or dut.radio.worst_level in ("min-gain", "max-gain") else set()
        self.plan.actions = {"transmit": gain | converts, "receive": set()}
        for item in (self._frequency, self._bandwidth, self._spurious, self._mask, self._power, self._secondary):
            item()
        if dut.cable_tv:
            self.plan.add("test_cable_tv_evidence", [Case(id="declared")])
        else:
            self.plan.excuse("test_cable_tv_evidence", "the device is not connected to a cable-TV system", "一 10")

    def _frequency(self) -> None:
        dut, plan = self.dut, self.plan
        entered = Case(instruments=() if self.radio.relays_carrier else (OPERATOR,))
        waveform = self.radio.plain_waveform
        scenes = [(channel, ALONE) for channel in conversions(self.radio)]
        cases = [case + entered for case in self._per_port(self._driven(scenes, input_levels(dut), waveform))]
        cases = [case + Case(routes=self._routes(case, "counter", [case.params["port"]])) for case in cases]
        if not dut.test.type_approval:
            plan.excuse("test_frequency_in_climate", "it is made only for a type approval (工事設計認証)", "二 4(1)")
        elif self.radio.frequency_path in _EXEMPT_PATHS:
            clause = "二 4(5)" + _EXEMPT_PATHS[self.radio.frequency_path]
            plan.excuse("test_frequency_in_climate", "the output frequency cannot differ from the input's", clause)
        elif not climates(dut.environment):
            plan.excuse("test_frequency_in_climate", "the declared range of use reaches no test point", "二 4(2), (4)")
        else:
            plan.add("test_frequency_in_climate", climate_axis(climates(dut.environment)), cases)
        plan.add("test_frequency", cases)

    def _bandwidth(self) -> None:
        cable = self.dut.shared_cable
        if cable and cable.transmitter_only_reason:
            self.plan.excuse("test_occupied_bandwidth", "it is measured from the transmitter's input", "四 6(2)")
        else:
            self.plan.add("test_occupied_bandwidth", self._per_port(self._driven(self.alone, input_levels(self.dut))))
        self._with_cable("test_occupied_bandwidth_beside_neighbours", "四 1(2)", self._per_port(self._beside(10)))

    def _spurious(self) -> None:
        levels, cable = main_levels(self.dut), self.dut.shared_cable
        self.plan.add("test_unwanted_emission", self._searched(self._driven(self.alone, levels)))
        self.plan.add(
            "test_spurious_emission", self._all_ports(self._driven(self.alone, levels, self.radio.plain_waveform))
        )
        far, near = [], []
        for channel, _ in self.alone if cable else ():
            assert cable
            far += [(channel, Company(second_hz=hz)) for hz in cable.second_signals]
            near += [(channel, Company(second_hz=channel.hz + side * cable.second_offset)) for side in (-1, 1)]
        levels = transmitter_levels(self.dut)
        self._with_cable("test_unwanted_emission_second_signal", "六", self._searched(self._driven(far, levels)))
        self._with_cable("test_spurious_emission_second_signal", "六", self._all_ports(self._driven(near, levels)))

    def _mask(self) -> None:
        levels = main_levels(self.dut)
        self.plan.add("test_mask", self._per_port(self._driven(self.alone, levels)))
        if self.radio.waves > 1:
            self.plan.add("test_mask_multi_wave", self._per_port(self._driven(mask_blocks(self.radio), levels)))
        else:
            self.plan.excuse("test_mask_multi_wave", _ONE_WAVE, "一 3(3)")
        self._with_cable("test_mask_beside_neighbours", "八", self._per_port(self._beside(10, -10)))

    def _power(self) -> None:
        def metered(cases: Iterable[Case], analyzer: bool = True) -> list[Case]:
            cases = self._all_ports(cases) if analyzer else cases
            return [case + Case(routes=self._routes(case, "power_meter", self.outputs)) for case in cases]

        def with_reference(cases: Iterable[Case], level: Level | None = None) -> list[Case]:
            """Pc1 and Ps1 are measured with one wave."""
            return [
                c + Case(feeds=(feed(c.params["channel"], ISDB_T, level or c.params["input_level"]),)) for c in cases
            ]

        levels = main_levels(self.dut)
        self.plan.add("test_antenna_power", metered(self._driven(self.alone, levels), analyzer=False))
        if self.radio.waves == 1:
            self.plan.excuse("test_antenna_power_multi_wave", _ONE_WAVE, "九 2(2)")
        elif self.radio.independent_control:
            self.plan.excuse("test_antenna_power_multi_wave", "each channel has its own output control", "九 2(1)")
        else:
            blocks = [(channel, power_block(self.radio, channel)) for channel, _ in self.alone]
            self.plan.add("test_antenna_power_multi_wave", metered(with_reference(self._driven(blocks, levels))))
        cases = metered(with_reference(self._beside(10, -10), levels[0]))
        self._with_cable("test_antenna_power_beside_neighbours", "十", cases)

    def _secondary(self) -> None:
        inputs = [port_name(INPUT, number) for number in range(1, self.radio.input_ports + 1)]
        for channel, _ in self.alone:
            routes = tuple(Route(f"{port}_to_analyzer", *search_range(self.dut, channel)) for port in inputs)
            self.plan.add("test_secondary_emission", [_channel_case(channel) + Case(routes=routes)], self.supplied)

    def _with_cable(self, test: str, clause: str, cases: list[Case]) -> None:
        if self.dut.shared_cable:
            self.plan.add(test, cases)
        else:
            self.plan.excuse(test, _NO_CABLE, clause)

    def _beside(self, *levels_db: float) -> list[Case]:
        scenes = [(c, neighbours(self.radio, c, level_db)) for c, _ in self.alone for level_db in levels_db]
        return self._driven(scenes, transmitter_levels(self.dut))

    def _driven(self, scenes: list[Scene], levels: list[Level], waveform: str | None = ISDB_T) -> list[Case]:
        """Every scene at every voltage, combination of units and input level."""
        cases = []
        for (channel, company), supplied, level in itertools.product(scenes, self.supplied, levels):
            conditions: dict[str, str | float] = {"input_dbm": level.dbm, "gain_db": level.gain_db}
            conditions |= {"fed_at": level.port} if self.dut.shared_cable else {}
            drive = Case(
                id=level.name if len(levels) > 1 else "",
                params={"input_level": level},
                conditions=conditions,
                feeds=(feed(channel, waveform, level, company),),
            )
            cases.append(_channel_case(channel) + supplied + drive + _company_case(company))
        return cases

    def _routes(self, case: Case, instrument: str, ports: Iterable[str]) -> tuple[Route, ...]:
        hz, reach_hz = case.params["channel"].hz, 15e6 if instrument == "analyzer" else 0
        optional = instrument == "counter"
        return tuple(
            Route(f"{p}_to_{instrument}", hz - reach_hz, hz + reach_hz, self.total_dbm, optional) for p in ports
        )

    def _per_port(self, cases: Iterable[Case]) -> list[Case]:
        """For an item whose result is the worst port's."""
        several, split = len(self.outputs) > 1, []
        for case, (number, port) in itertools.product(cases, enumerate(self.outputs, 1)):
            named = Case(id=f"port{number}", conditions={"port": number}) if several else Case()
            split.append(case + named + Case(params={"port": port}, routes=self._routes(case, "analyzer", [port])))
        return split

    def _all_ports(self, cases: Iterable[Case]) -> list[Case]:
        """For an item whose result is the sum over the ports."""
        return [case + Case(routes=self._routes(case, "analyzer", self.outputs)) for case in cases]

    def _searched(self, cases: Iterable[Case]) -> list[Case]:
        wide = []
        for case in self._all_ports(cases):
            start_hz, stop_hz = search_range(self.dut, case.params["channel"])
            wide.append(
                replace(case, routes=tuple(replace(r, start_hz=start_hz, stop_hz=stop_hz) for r in case.routes))
            )
        return wide

    def _combinations(self) -> list[Case]:
        """一 5(1): every receiver with every transmitter, on the shortest and the longest cable."""
        units = self.dut.units
        lengths = [show(metres, "m") for metres in dict.fromkeys(units.cable_length or ())]
        axes = {"receiver": units.receivers, "transmitter": units.transmitters, "cable_length": lengths}
        ids = {"receiver": "rx", "transmitter": "tx", "cable_length": "cable"}
        return combine(
            *(
                [
                    Case(id=f"{ids[key]}{n}", setup={key: name}, conditions={key: name})
                    for n, name in enumerate(names, 1)
                ]
                if len(names) > 1
                else [Case(conditions={key: name}) for name in names] or [Case()]
                for key, names in axes.items()
            )
        )


def _channel_case(channel: Channel) -> Case:
    case = Case(params={"channel": channel}, conditions={"channel": channel.number, "frequency_hz": channel.hz})
    if channel.input_number == channel.number:
        return case + Case(id=f"ch{channel.number}")
    return case + Case(
        id=f"ch{channel.input_number}to{channel.number}", conditions={"input_channel": channel.input_number}
    )


def _company_case(company: Company) -> Case:
    case = Case(params={"company": company})
    if company.relayed:
        numbers = [channel.number for channel in company.relayed]
        runs = ([n for _, n in run] for _, run in itertools.groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
        listed = ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
        return case + Case(id=f"{len(numbers)}waves{numbers[0]}", conditions={"relayed": listed})
    if company.neighbours:
        name = "up" if company.neighbours_db > 0 else "down"
        return case + Case(id=f"{name}10dB", conditions={"neighbours_db": company.neighbours_db})
    if company.second_hz:
        return case + Case(id=f"with{company.second_hz / 1e6:.6g}MHz", conditions={"second_hz": company.second_hz})
    return case
