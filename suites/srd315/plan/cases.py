"""The cases that the method asks for (一 2, 3 and 6)."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pytest_radiocert.api.measuring import dbm
from pytest_radiocert.api.planning import BenchFile, Case, Plan, Route, combine, port_name, voltage_axis, voltages
from pytest_radiocert.api.radiated import site_case, site_problems
from pytest_radiocert.api.recording import show, tr

from .. import limits
from ..declaration import BAND_HZ, SEARCH_HZ, Radio, Srd315
from .notes import plan_notes

ORIENTATIONS = ("X", "Y", "Z")
#: The widest sweep around the carrier, that of 四 2(5), stays inside this.
AROUND_HZ = (BAND_HZ[0] - 6e6, BAND_HZ[1] + 6e6)
#: From EIRP to a measuring antenna's connector 3 m away, at the least.
_RANGE_DB = 15.0


def make_plan(dut: Srd315) -> Plan:
    radio = dut.radio
    plan = Plan(output_dbm=most_dbm(radio), notes=plan_notes(dut))
    for channel in radio.channels:
        ceiling = limits.eirp_class(channel.frequency)
        if ceiling.key not in dut.limits and not ceiling.admits(channel.rated_eirp):
            plan.contradictions["radio.channels.rated_eirp"] = tr(
                "It is {rated_eirp} at {frequency}, where the class ends at {upper} ({clause}).",
                rated_eirp=show(channel.rated_eirp, "W"),
                frequency=show(channel.frequency, "Hz", 7),
                upper=show(ceiling.upper or 0, "W"),
                clause=ceiling.clause,
            )
    varied = {"frequency|frequency_hz"} if len(radio.channels) > 1 else set()
    varied |= {"antenna"} if radio.antennas > 1 else set()
    plan.actions = {"transmit": {"mode", *varied}, **({"receive": varied} if radio.receiver else {})}
    conditions = combine(_channels(radio), _supply(dut))
    turned = [Case()]
    if radio.built_in:
        turned = [Case(id=name, conditions={"orientation": name}, setup={"orientation": name}) for name in ORIENTATIONS]
    # Where the method has no shortcut, each of the three measurements is a case of its own.
    runs = [Case(id=f"run{n}", conditions={"run": n}) for n in (1, 2, 3)] if dut.three_times else [Case()]
    meter = ["power_meter"] if radio.power_by == "power-meter" else []
    # Neither frequency nor time depends on how the device lies.
    plan.add("test_frequency_and_bandwidth", conditions, _antennas(radio, AROUND_HZ), turned[:1], runs)
    plan.add("test_unwanted_emission", conditions, _antennas(radio, SEARCH_HZ, True), turned, runs)
    plan.add("test_antenna_power", conditions, _antennas(radio, AROUND_HZ, True, meter), turned)
    if radio.receiver:
        plan.add("test_secondary_emission", conditions, _antennas(radio, SEARCH_HZ, True), turned)
    else:
        plan.excuse("test_secondary_emission", tr("the device has no receiver"), "五 6(2)", "radio.receiver")
    if radio.control_signal:
        by_hand = [Case().by_operator(tr("to switch the control signal on and off"))]
        plan.add("test_control_signal", _channels(radio), _antennas(radio, SEARCH_HZ, True), turned[:1], by_hand)
    else:
        plan.excuse(
            "test_control_signal", tr("there is no control signal to check, as the device needs none"), "五 6(1)"
        )
    uses = [Case(id=use.kind, params={"use": use}, conditions={"transmission": use.kind}) for use in dut.transmissions]
    plan.add("test_transmit_time", conditions, _antennas(radio, AROUND_HZ), turned[:1], uses, runs)
    return plan


def most_dbm(radio: Radio) -> float:
    """The most power at the connector, or the most EIRP. 3 dB leave room for a device that is too strong."""
    gain = radio.antenna_gain
    return 3 + max(dbm(one.rated_eirp) - (gain.at(one.frequency) if gain else 0) for one in radio.channels)


def _channels(radio: Radio) -> list[Case]:
    """Every declared frequency, which takes in both sub-bands (一 3)."""
    return [
        Case(id=f"{one.frequency / 1e6:.9g}MHz", params={"channel": one}, conditions={"frequency_hz": one.frequency})
        for one in sorted(radio.channels, key=lambda one: one.frequency)
    ]


def _supply(dut: Srd315) -> list[Case]:
    if dut.supply and dut.battery and not dut.battery.replaceable and dut.test.type_approval:
        return voltage_axis([dut.battery.initial or dut.supply.rated])  # 一 2(2)ウ
    return voltage_axis(voltages(dut))


def _antennas(
    radio: Radio, range_hz: tuple[float, float], substitution: bool = False, others: Iterable[str] = ()
) -> list[Case]:
    """Each output of an antenna switch (一 6(4)ア), or each fixed plane of polarisation (一 6(5)ウ(ウ))."""
    cases, level_dbm = [], most_dbm(radio)
    for number in range(1, radio.antennas + 1):
        case = Case(params={"antenna": number})
        if radio.antennas > 1:
            case += Case(id=f"ant{number}", conditions={"antenna": number})
        for receiver in ("analyzer", *others):
            if radio.built_in:
                case += site_case(*range_hz, level_dbm - _RANGE_DB, substitution, receiver)
            else:
                case += Case(routes=(Route(f"{port_name('output', number)}_to_{receiver}", *range_hz, level_dbm),))
        if substitution and not radio.built_in:
            # Where a level is judged, the analyser is compared with the power meter.
            meter = f"{port_name('output', number)}_to_power_meter"
            case += Case(routes=(Route(meter, *BAND_HZ, level_dbm, optional=True, compared=True),))
        cases.append(case)
    return cases


def check_bench(dut: Srd315, bench: BenchFile, cases: Sequence[Case]) -> list[str]:
    """一 6(5)ア and イ."""
    if not dut.radio.built_in:
        return []
    problems = site_problems(bench, cases, ["semi-anechoic"], 3.0)
    if site := bench.site:
        if abs(site.table_height - 1.5) > 0.1:
            problems.append(
                tr(
                    "site.table_height is {table_height:g} m, but the method asks for 1.5 m",
                    table_height=site.table_height,
                )
            )
        if site.heights[0] > 1.05 or site.heights[1] < 3.8:
            problems.append(tr("site.heights must reach from 1 m to 4 m"))
        if any(antenna.polarization == "circular" for antenna in (*site.antennas, *site.substitutes)):
            problems.append(
                tr("the method measures vertical and horizontal polarisation, so the antennas must be linear")
            )
    return problems


def simulated_bench(dut: Srd315) -> Mapping[str, Any]:
    """4 nW at 3 m is under an analyser's own noise, so the antenna has a preamplifier."""
    amplified = {"antenna_to_analyzer": {"loss": "2 dB", "gain": "30 dB", "close": "(@100)"}}
    return {"paths": amplified} if dut.radio.built_in else {}
