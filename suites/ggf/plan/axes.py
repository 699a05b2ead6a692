"""The axes that the cases are made of: channel, voltage, units, input level, the signals beside it, and port."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from pytest_radiocert.api.measuring import dbm
from pytest_radiocert.api.planning import Case, Route, combine, voltage_axis, voltages
from pytest_radiocert.api.recording import show

from ..declaration import GapFiller, Units
from .channels import tested_channels
from .search_ranges import OUT_OF_BAND_HZ
from .signals import ALONE, ISDB_T, Channel, Company, Level, feed, listed

#: A measured channel, and the signals beside it.
Scene = tuple[Channel, Company]
#: The frequencies that a case reads an instrument at.
Reach = Callable[[Case], tuple[float, float]]


def alone(dut: GapFiller) -> list[Scene]:
    return [(channel, ALONE) for channel in tested_channels(dut.radio)]


def driven(
    dut: GapFiller, scenes: Iterable[Scene], levels: Sequence[Level], waveform: str | None = ISDB_T
) -> list[Case]:
    """Every scene at every voltage, combination of units and input level."""
    cases = []
    for (channel, company), supply, level in itertools.product(scenes, supplied(dut), levels):
        conditions: dict[str, str | float] = {"input_dbm": level.dbm, "gain_db": level.gain_db}
        if dut.shared_cable:
            conditions["fed_at"] = level.port
        drive = Case(
            id=level.name if len(levels) > 1 else "",
            params={"input_level": level},
            conditions=conditions,
            feeds=(feed(channel, waveform, level, company),),
        )
        cases.append(on_channel(channel) + supply + drive + _in_company(company))
    return cases


def supplied(dut: GapFiller) -> list[Case]:
    """一 2 and 一 5(1): each voltage with each combination of units."""
    return combine(voltage_axis(voltages(dut)), _combinations(dut.units))


def on_channel(channel: Channel) -> Case:
    case = Case(params={"channel": channel}, conditions={"channel": channel.number, "frequency_hz": channel.hz})
    if channel.input_number == channel.number:
        return case + Case(id=f"ch{channel.number}")
    converted = f"ch{channel.input_number}to{channel.number}"
    return case + Case(id=converted, conditions={"input_channel": channel.input_number})


def around_channel(case: Case) -> tuple[float, float]:
    hz = case.params["channel"].hz
    return hz - OUT_OF_BAND_HZ, hz + OUT_OF_BAND_HZ


def each_port(dut: GapFiller, cases: Iterable[Case]) -> list[Case]:
    """For an item whose result is the worst port's: a case for each, on the analyser."""
    outputs, split = dut.radio.outputs, []
    for case, (number, port) in itertools.product(cases, enumerate(outputs, 1)):
        named = Case(id=f"port{number}", conditions={"port": number}) if len(outputs) > 1 else Case()
        split.append(case + named + Case(params={"port": port}) + wired(dut, port, "analyzer", *around_channel(case)))
    return split


def all_ports(dut: GapFiller, cases: Iterable[Case], instrument: str, reach: Reach = around_channel) -> list[Case]:
    """For an item whose result is the sum over the ports: each case reads them all."""
    return [sum((wired(dut, port, instrument, *reach(case)) for port in dut.radio.outputs), case) for case in cases]


def compared(dut: GapFiller, cases: Iterable[Case]) -> list[Case]:
    """For an item that judges absolute levels: the paths to compare the analyser with the meter, where they exist."""
    ends, extended = list(itertools.product(dut.radio.outputs, ("analyzer", "power_meter"))), []
    for case in cases:
        hz = case.params["channel"].hz
        routes = (wired(dut, port, name, hz, hz, optional=True).routes[0] for port, name in ends)
        extended.append(case + Case(routes=tuple(replace(route, compared=True) for route in routes)))
    return extended


def wired(dut: GapFiller, port: str, instrument: str, start_hz: float, stop_hz: float, optional: bool = False) -> Case:
    """The path from an output to an instrument. An `optional` one is used only if the bench has it."""
    # 3 dB over the rating leaves room for a device that is too strong.
    most_dbm = dbm(dut.radio.rated_power * dut.radio.waves) + 3
    return Case(routes=(Route(f"{port}_to_{instrument}", start_hz, stop_hz, most_dbm, optional),))


def _combinations(units: Units) -> list[Case]:
    """Every receiver with every transmitter, on the shortest and the longest cable."""
    return combine(
        _unit_axis("receiver", "rx", units.receivers),
        _unit_axis("transmitter", "tx", units.transmitters),
        _unit_axis("cable_length", "cable", [show(metres, "m") for metres in dict.fromkeys(units.cable_length or ())]),
    )


def _unit_axis(key: str, prefix: str, names: Sequence[str]) -> list[Case]:
    """With only one choice there is nothing for the operator to change."""
    if len(names) <= 1:
        return [Case(conditions={key: names[0]} if names else {})]
    return [Case(id=f"{prefix}{n}", setup={key: name}, conditions={key: name}) for n, name in enumerate(names, 1)]


def _in_company(company: Company) -> Case:
    case = Case(params={"company": company})
    if company.relayed:
        numbers = [channel.number for channel in company.relayed]
        return case + Case(id=f"{len(numbers)}waves{numbers[0]}", conditions={"relayed": listed(numbers)})
    if company.neighbours:
        name = "up" if company.neighbours_db > 0 else "down"
        return case + Case(id=f"{name}10dB", conditions={"neighbours_db": company.neighbours_db})
    if company.second_hz:
        return case + Case(id=f"with{company.second_hz / 1e6:.6g}MHz", conditions={"second_hz": company.second_hz})
    return case
