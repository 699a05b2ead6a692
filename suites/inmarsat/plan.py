"""The cases that the method requires of one terminal."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pytest_radiocert.config.bench import BenchFile
from pytest_radiocert.config.site import SiteEntry
from pytest_radiocert.plan import OPERATOR, Case, Plan, Route, climate_axis, climates, combine, voltage_axis, voltages
from pytest_radiocert.procedures.site import ANTENNA, site_case, site_problems
from pytest_radiocert.procedures.spurious import RECONSTRUCTED
from pytest_radiocert.procedures.vibration import SWEPT, vibration_axis
from pytest_radiocert.units import show

from .bands import has_unmodulated_rule, whole_range
from .declaration import Radio, Terminal
from .radiated import SCAN_M
from .receiver import NOTCH, PICKUP, PREAMP, path_of, path_problems

#: From EIRP to the measuring antenna's connector there is at least this: 3 m at 1.6 GHz, less a gain of 15 dBi.
_LEAST_COUPLING_DB = 31.0
#: 十一 1(2), (3)ア.
_MOST_VARIATION_DB, _LEAST_HEIGHT_M = 1.0, 1.5
#: Marks the cases that take I/Q samples.
_NEEDS_IQ = "needs_iq"


def port_dbm(radio: Radio, hz: float) -> float:
    """The most that is expected at the start of the analyser's straight path."""
    return radio.highest_eirp_dbw + 30 - (_LEAST_COUPLING_DB if radio.built_in else radio.net_gain_db(hz))


def make_plan(dut: Terminal) -> Plan:
    radio, tested = dut.radio, dut.radio.test_frequencies
    plan = Plan(output_dbm=max(port_dbm(radio, hz) for hz in tested), notes=list(_notes(dut)))
    plan.actions = {"transmit": {"frequency_hz", "modulation"}} if len(tested) > 1 else {"transmit": {"modulation"}}
    if len({mode.bit_rate for mode in radio.modes}) > 1:
        plan.actions["transmit"].add("bit_rate")
    if len(tested) > 1:
        plan.actions["receive"] = {"frequency_hz"}

    def watching(start_hz: float, stop_hz: float, substitution: bool = False) -> Case:
        if radio.built_in:
            return site_case(start_hz, stop_hz, plan.output_dbm, substitution)
        return Case(routes=(Route(path_of("output"), start_hz, stop_hz, plan.output_dbm),))

    def optional(path: str, start_hz: float, stop_hz: float, level_dbm: float | None = None) -> Case:
        return Case(routes=(Route(path, start_hz, stop_hz, level_dbm, optional=True),))

    frequencies = [
        Case(id=f"{hz / 1e6:.10g}MHz", params={"frequency": hz}, conditions={"frequency_hz": hz}) for hz in tested
    ]
    modes = [Case(id=mode.name, params={"mode": mode}, conditions={"mode": mode.name}) for mode in radio.modes]
    every = combine(frequencies, voltage_axis(voltages(dut)))
    band = (tested[0] - 4e6, tested[-1] + 4e6)
    carrier = watching(*band)
    counted = carrier + optional(f"{ANTENNA if radio.built_in else 'output'}_to_counter", *band, plan.output_dbm)

    if not dut.test.type_approval:
        plan.excuse("test_frequency_after_vibration", "only a type approval (認証) has this test", "三 4(1)")
    elif radio.stationary:
        plan.excuse(
            "test_frequency_after_vibration", "it is fixed to something that neither moves nor vibrates", "三 4(2)"
        )
    else:
        plan.add("test_frequency_after_vibration", vibration_axis(SWEPT), every, [counted])
    if not dut.test.type_approval:
        plan.excuse("test_frequency_in_climate", "only a type approval (認証) has this test", "四 4(1)")
    elif soaks := _soaks(dut):
        in_chamber = Case(routes=(Route(path_of(PICKUP), *band),)) if radio.built_in else counted
        plan.add("test_frequency_in_climate", soaks, every, [in_chamber])
    else:
        plan.excuse("test_frequency_in_climate", "its range of use reaches none of the test conditions", "四 4(2), (4)")
    plan.add("test_frequency", every, [counted])
    plan.add("test_occupied_bandwidth", every, modes, [carrier])
    notch = optional(path_of(NOTCH), *whole_range(radio))
    plan.add("test_emission_modulated", every, modes, [watching(*whole_range(radio), substitution=True) + notch])
    if has_unmodulated_rule(radio):
        plan.add("test_emission_unmodulated", every, [counted + watching(*band, substitution=True) + notch])
    else:
        reason = "this type's table holds for the modulated signal, and it has no limit for a plain carrier"
        plan.excuse("test_emission_unmodulated", reason, "設備規則 別表第三号 37")
    meter = Case(routes=(Route("output_to_power_meter", tested[0], tested[-1], plan.output_dbm),))
    plan.add("test_eirp", every, modes, [watching(*band, substitution=True) if radio.built_in else carrier + meter])
    by = {
        "analyzer": carrier + Case(params={_NEEDS_IQ: True}),
        "link": carrier + Case(instruments=(OPERATOR,)),
        "document": carrier,
    }
    plan.add("test_modulation_rate", every, modes, [by[radio.rate_check.by]])
    quiet = watching(*radio.secondary_hz, substitution=True) + optional(path_of(PREAMP), *radio.secondary_hz)
    plan.add("test_secondary_emission", every, [quiet])
    return plan


def _soaks(dut: Terminal) -> list[Case]:
    """Split equipment goes into the chamber unit by unit, each with its own range of use (四 4(5))."""
    if not dut.units:
        setup = {"position": "in the climate chamber, beside the pick-up antenna"} if dut.radio.built_in else {}
        return [replace(case, setup=setup) for case in climate_axis(climates(dut.environment))]
    beside = ", with the device's antenna beside the pick-up antenna" if dut.radio.built_in else ""
    cases = []
    for unit in dut.units:
        setup = {"only": f"{unit.name} in the climate chamber{beside}"}
        cases += combine(
            [Case(id=unit.name, conditions={"unit": unit.name}, setup=setup)], climate_axis(climates(unit))
        )
    return cases


def _notes(dut: Terminal) -> Iterator[str]:
    radio = dut.radio
    yield RECONSTRUCTED
    start_hz, stop_hz = whole_range(radio)
    yield f"The search goes as far as the limits do, within {show(start_hz, 'Hz')} to {show(stop_hz, 'Hz')}."
    if not radio.built_in:
        yield f"EIRP uses the applicant's antenna gain ({radio.gain}) and feeder loss ({radio.feeder_loss}) (八 6(1))."
    if radio.secondary_range:
        low, high = (show(hz, "Hz") for hz in radio.secondary_range)
        yield f"副次発射 is searched from {low} to {high} only, for the antenna's frequency response (十九 6(2))."
    if radio.type == "C":
        yield "EIRP is measured at the antenna's maximum. The 5.5 dBW down to 15° of elevation are not measured."
    if dut.test.type_approval and not radio.stationary:
        yield SWEPT.statement


def check_bench(dut: Terminal, bench: BenchFile, cases: Sequence[Case]) -> Iterator[str]:
    radio = dut.radio
    carriers = {hz: port_dbm(radio, hz) for hz in radio.test_frequencies}
    yield from path_problems(bench, ANTENNA if radio.built_in else "output", carriers)
    analyzer = bench.instruments.get("analyzer")
    if analyzer and analyzer.driver == "manual" and any(_NEEDS_IQ in case.params for case in cases):
        yield 'a manual analyser gives no I/Q samples: set radio.rate_check.by to "link" or "document"'
    yield from site_problems(bench, cases, kinds=("fully-anechoic",))  # 十一 1(1)
    if bench.site and any("turntable" in case.instruments for case in cases):
        yield from _site_conditions(bench.site)


def _site_conditions(site: SiteEntry) -> Iterator[str]:
    if site.field_variation is None:
        yield "site.field_variation is missing: give the result of the site's evaluation, ±1 dB at most (十一 1(2))"
    elif site.field_variation > _MOST_VARIATION_DB:
        yield f"site.field_variation is ±{site.field_variation:g} dB, but the method allows ±1 dB (十一 1(2))"
    if site.table_height < _LEAST_HEIGHT_M:
        yield f"site.table_height is {site.table_height:g} m, but the method asks for 1.5 m or more (十一 1(3)ア)"
    if site.heights[0] > site.table_height - SCAN_M + 1e-6 or site.heights[1] < site.table_height + SCAN_M - 1e-6:
        yield "site.heights must reach 50 cm above and below site.table_height (十一 1(3)イ)"
    for hz in sorted(
        {edge + side for one in (*site.antennas, *site.substitutes) for edge in one.range_hz for side in (-1, 1)}
    ):
        pair = [next((one for one in group if one.covers(hz, hz)), None) for group in (site.antennas, site.substitutes)]
        if pair[0] and pair[1] and pair[0].polarization != pair[1].polarization:
            yield f'"{pair[0].name}" and "{pair[1].name}" differ in polarisation, so a substitution would be 3 dB out'
            return
