"""The cases that the method requires of one terminal."""

import math
from dataclasses import replace

from pytest_radiocert.api.planning import Case, Plan, Route, Vibration, climate_axis, combine, voltage_axis, voltages
from pytest_radiocert.api.radiated import site_case
from pytest_radiocert.api.recording import show, tr

from ..declaration import Terminal
from ..steps.analyzer_paths import METER, NOTCH, PICKUP, PREAMP, path_of
from .modes import symbol_rates_hz
from .notes import notes
from .radio import Radio
from .search_rules import has_unmodulated_rule

#: From EIRP to the measuring antenna's connector there is at least this: 3 m at 1.6 GHz, less a gain of 15 dBi.
_LEAST_COUPLING_DB = 31.0
#: Marks the cases that take I/Q samples.
NEEDS_IQ = "needs_iq"


def port_dbm(radio: Radio, hz: float) -> float:
    """The most that is expected at the start of the analyser's straight path."""
    return radio.highest_eirp_dbw + 30 - (_LEAST_COUPLING_DB if radio.built_in else radio.net_gain_db(hz))


def make_plan(dut: Terminal) -> Plan:
    radio, tested = dut.radio, dut.radio.test_frequencies
    plan = Plan(output_dbm=max(port_dbm(radio, hz) for hz in tested), notes=list(notes(dut)))
    plan.actions = {"transmit": {"frequency_hz", "modulation"}} if len(tested) > 1 else {"transmit": {"modulation"}}
    if len({mode.bit_rate for mode in radio.modes}) > 1:
        plan.actions["transmit"].add("bit_rate")
    if len(tested) > 1:
        plan.actions["receive"] = {"frequency_hz"}
    _tie_symbol_rates(plan, radio)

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
    counted = carrier + optional(f"{'antenna' if radio.built_in else 'output'}_to_counter", *band, plan.output_dbm)

    vibration, climate = ("十二", "十三") if radio.built_in else ("三", "四")
    if not dut.test.type_approval:
        plan.excuse(
            "test_frequency_after_vibration", tr("only a type approval (認証) has this test"), f"{vibration} 4(1)"
        )
    elif radio.stationary:
        reason = tr("it is fixed to something that neither moves nor vibrates")
        plan.excuse("test_frequency_after_vibration", reason, f"{vibration} 4(2)", "radio.stationary")
    else:
        plan.add("test_frequency_after_vibration", Vibration.named("swept").axis(), every, [counted])
    if not dut.test.type_approval:
        plan.excuse("test_frequency_in_climate", tr("only a type approval (認証) has this test"), f"{climate} 4(1)")
    elif soaks := _soaks(dut):
        in_chamber = Case(routes=(Route(path_of(PICKUP), *band),)) if radio.built_in else counted
        plan.add("test_frequency_in_climate", soaks, every, [in_chamber])
    else:
        reason = tr("its range of use reaches none of the test conditions")
        plan.excuse("test_frequency_in_climate", reason, f"{climate} 4(2), (4)")
    plan.add("test_frequency", every, [counted])
    plan.add("test_occupied_bandwidth", every, modes, [carrier])
    to_meter = Route(METER, tested[0], tested[-1], plan.output_dbm)
    # The analyser is compared with the power meter before a search.
    compared = Case(routes=() if radio.built_in else (replace(to_meter, optional=True, compared=True),))
    aids = optional(path_of(NOTCH), *radio.emission_hz) + compared
    plan.add("test_emission_modulated", every, modes, [watching(*radio.emission_hz, substitution=True) + aids])
    if has_unmodulated_rule(radio):
        plan.add("test_emission_unmodulated", every, [counted + watching(*band, substitution=True) + aids])
    else:
        reason = tr("this type's limit holds for the modulated signal, and it has no limit for a plain carrier")
        plan.excuse("test_emission_unmodulated", reason, "設備規則 別表第三号 37")
    meter = Case(routes=(to_meter,))
    plan.add("test_eirp", every, modes, [watching(*band, substitution=True) if radio.built_in else carrier + meter])
    by = {
        "analyzer": carrier + Case(params={NEEDS_IQ: True}),
        "link": carrier.by_operator(tr("to confirm that the external tester connects to the device")),
        "document": carrier,
    }
    plan.add("test_modulation_rate", every, modes, [by[radio.rate_check.by]])
    quiet = watching(*radio.secondary_hz, substitution=True) + optional(path_of(PREAMP), *radio.secondary_hz)
    plan.add("test_secondary_emission", every, [quiet])
    return plan


def _tie_symbol_rates(plan: Plan, radio: Radio) -> None:
    """The rate test measures symbols, so it says nothing of the bit rate unless the two are tied."""
    for mode in radio.modes:
        possible_hz = symbol_rates_hz(radio.type, mode.modulation, mode.bit_rate)
        if not any(math.isclose(mode.symbol_rate_hz, hz, rel_tol=1e-7) for hz in possible_hz):
            nearest_hz = min(possible_hz, key=lambda hz: abs(hz - mode.symbol_rate_hz))
            plan.contradictions["radio.modes.symbol_rate"] = tr(
                "{modulation} at {symbol_rate} does not carry {bit_rate:.0f} bit/s. The nearest symbol rate that "
                "does is {nearest}.",
                modulation=mode.modulation,
                symbol_rate=show(mode.symbol_rate_hz, "Hz", 9),
                bit_rate=mode.bit_rate,
                nearest=show(nearest_hz, "Hz", 9),
            )


def _soaks(dut: Terminal) -> list[Case]:
    """Split equipment goes into the chamber unit by unit, each with its own range of use (四 4(5))."""
    if not dut.units:
        setup = {"position": "in the climate chamber, beside the pick-up antenna"} if dut.radio.built_in else {}
        return [replace(case, setup=setup) for case in climate_axis(dut.environment)]
    cases = []
    for unit in dut.units:
        setup = {"only_with_antenna" if dut.radio.built_in else "only": unit.name}
        cases += combine([Case(id=unit.name, conditions={"unit": unit.name}, setup=setup)], climate_axis(unit))
    return cases
