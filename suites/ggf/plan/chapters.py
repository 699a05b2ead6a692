"""The cases that the method requires of a declared gap filler, chapter by chapter."""

from pytest_radiocert.api.measuring import dbm
from pytest_radiocert.api.planning import Case, Plan, Route, climate_axis
from pytest_radiocert.api.recording import show, tr

from ..declaration import GapFiller
from .axes import Reach, all_ports, alone, around_channel, compared, driven, each_port, on_channel, supplied, wired
from .channels import conversions, mask_blocks, neighbours, power_block, tested_channels
from .notes import deviations, notes
from .search_ranges import secondary_range, unwanted_range
from .signals import ALONE, ISDB_T, Company, Level, feed

#: 0.05 W, with room for it to be written as 16.99 dBm.
_CLASS_W = 0.050005
_ONE_WAVE = tr("the device relays one channel at a time")
_SAME_FREQUENCY = {"amplifier": "二 4(5)(ア)", "common-oscillator": "二 4(5)(イ)", "digital": "二 4(5)(ウ)"}


def make_plan(dut: GapFiller) -> Plan:
    radio = dut.radio
    plan = Plan(output_dbm=dbm(radio.rated_power), impedance_ohm=radio.impedance, notes=notes(dut))
    plan.deviations += deviations(dut)
    if radio.rated_power > _CLASS_W:
        plan.contradictions["radio.rated_power"] = tr(
            "It is {rated_power}, and the class ends at 50 mW (証明規則 2条1項57号の2).",
            rated_power=show(radio.rated_power, "W"),
        )
    plan.actions = _placeholders_needed(dut)
    for chapter in (_climate, _frequency, _bandwidth, _spurious, _mask, _power, _secondary, _cable_tv):
        chapter(plan, dut)
    return plan


def _climate(plan: Plan, dut: GapFiller) -> None:
    """二."""
    test, path, soaks = "test_frequency_in_climate", dut.radio.frequency_path, climate_axis(dut.environment)
    if not dut.test.type_approval:
        plan.excuse(test, tr("it is made only for a type approval (工事設計認証)"), "二 4(1)")
    elif path in _SAME_FREQUENCY:
        plan.excuse(
            test,
            tr("the output frequency cannot differ from the input's"),
            _SAME_FREQUENCY[path],
            "radio.frequency_path",
        )
    elif not soaks:
        plan.excuse(test, tr("the declared range of use reaches no test point"), "二 4(2), (4)")
    else:
        plan.add(test, soaks, _frequency_cases(dut))


def _frequency(plan: Plan, dut: GapFiller) -> None:
    """三."""
    plan.add("test_frequency", _frequency_cases(dut))


def _frequency_cases(dut: GapFiller) -> list[Case]:
    scenes = [(channel, ALONE) for channel in conversions(dut.radio)]  # 三 4(2)
    cases = each_port(dut, driven(dut, scenes, dut.input_levels(), dut.radio.plain_waveform))
    if not dut.radio.relays_carrier:
        return [
            case.by_operator(tr("to enter the frequency error from a waveform analyser")) for case in cases
        ]  # 三 6(4)
    return [case + wired(dut, case.params["port"], "counter", *_on_carrier(case), optional=True) for case in cases]


def _bandwidth(plan: Plan, dut: GapFiller) -> None:
    """四."""
    if dut.shared_cable and dut.shared_cable.transmitter_only_reason:
        plan.excuse("test_occupied_bandwidth", tr("it is measured from the transmitter's input"), "四 6(2)")
    else:
        plan.add("test_occupied_bandwidth", each_port(dut, driven(dut, alone(dut), dut.input_levels())))
    if _shares_cable(plan, dut, "test_occupied_bandwidth_beside_neighbours", "四 1(2)", "四 6(2)"):
        # 四 2(2) does not refer to 付録3, so the ends of the band have both neighbours too.
        plan.add("test_occupied_bandwidth_beside_neighbours", each_port(dut, _beside_neighbours(dut, +10, both=True)))


def _spurious(plan: Plan, dut: GapFiller) -> None:
    """五 and 六."""

    def searched(case: Case) -> tuple[float, float]:
        return unwanted_range(dut, case.params["channel"], case.params["company"])

    def searching(cases: list[Case], reach: Reach = around_channel) -> list[Case]:
        return compared(dut, all_ports(dut, cases, "analyzer", reach))

    modulated = driven(dut, alone(dut), dut.main_levels())
    unmodulated = driven(dut, alone(dut), dut.main_levels(), dut.radio.plain_waveform)
    plan.add("test_unwanted_emission", searching(modulated, searched))
    plan.add("test_spurious_emission", searching(unmodulated))

    cable, channels, levels = dut.shared_cable, tested_channels(dut.radio), dut.transmitter_levels()
    if _shares_cable(plan, dut, "test_unwanted_emission_second_signal", "六", "六 6(9)") and cable:
        far = [(c, Company(second_hz=hz)) for c in channels for hz in cable.second_signals]  # 六 4(6), (8)
        plan.add("test_unwanted_emission_second_signal", searching(driven(dut, far, levels), searched))
    if _shares_cable(plan, dut, "test_spurious_emission_second_signal", "六", "六 6(9)") and cable:
        offsets_hz = -cable.second_offset, cable.second_offset  # 六 4(13), (15)
        near = [(c, Company(second_hz=c.hz + offset_hz)) for c in channels for offset_hz in offsets_hz]
        plan.add("test_spurious_emission_second_signal", searching(driven(dut, near, levels)))


def _mask(plan: Plan, dut: GapFiller) -> None:
    """七 and 八."""
    plan.add("test_mask", each_port(dut, driven(dut, alone(dut), dut.main_levels())))
    if dut.radio.waves == 1:
        plan.excuse("test_mask_multi_wave", _ONE_WAVE, "一 3(3)")
    else:
        plan.add("test_mask_multi_wave", each_port(dut, driven(dut, mask_blocks(dut.radio), dut.main_levels())))
    if _shares_cable(plan, dut, "test_mask_beside_neighbours", "八", "八 6(12)"):
        plan.add("test_mask_beside_neighbours", each_port(dut, _beside_neighbours(dut, +10, -10)))


def _power(plan: Plan, dut: GapFiller) -> None:
    """九 and 十."""
    radio, levels = dut.radio, dut.main_levels()

    def metered(cases: list[Case]) -> list[Case]:
        return all_ports(dut, cases, "power_meter", _on_carrier)

    def against_one_wave(cases: list[Case], level: Level | None = None) -> list[Case]:
        """A ratio needs the analyser too, and a feed of one wave for Pc1 and Ps1."""
        one_wave = (feed(case.params["channel"], ISDB_T, level or case.params["input_level"]) for case in cases)
        cases = [case + Case(feeds=(wave,)) for case, wave in zip(cases, one_wave, strict=True)]
        return metered(all_ports(dut, cases, "analyzer"))

    plan.add("test_antenna_power", compared(dut, metered(driven(dut, alone(dut), levels))))
    one_wave_clause = "十 2(4)" if dut.shared_cable else "九 2(1)"
    if radio.waves == 1:
        plan.excuse("test_antenna_power_multi_wave", _ONE_WAVE, one_wave_clause)
    elif radio.independent_control:
        reason = tr("each channel has its own output and gain control")
        plan.excuse("test_antenna_power_multi_wave", reason, one_wave_clause, "radio.independent_control")
    else:
        blocks = [(channel, power_block(radio, channel)) for channel in tested_channels(radio)]
        plan.add("test_antenna_power_multi_wave", against_one_wave(driven(dut, blocks, levels)))
    if _shares_cable(plan, dut, "test_antenna_power_beside_neighbours", "十", "十 6(15)"):
        plan.add("test_antenna_power_beside_neighbours", against_one_wave(_beside_neighbours(dut, +10, -10), levels[0]))


def _secondary(plan: Plan, dut: GapFiller) -> None:
    """十一."""
    for channel in tested_channels(dut.radio):
        case = on_channel(channel)
        # A dead device would pass, so it has to relay the channel too.
        case += Case(feeds=(feed(channel, ISDB_T, dut.input_levels()[0]),))
        case += wired(dut, dut.radio.outputs[0], "analyzer", *around_channel(case))
        case += Case(routes=tuple(Route(f"{p}_to_analyzer", *secondary_range(dut, channel)) for p in dut.radio.inputs))
        plan.add("test_secondary_emission", compared(dut, [case]), supplied(dut))


def _cable_tv(plan: Plan, dut: GapFiller) -> None:
    """一 10 and 付録6."""
    if dut.cable_tv:
        plan.add("test_cable_tv_evidence", [Case(id="declared")])
    else:
        plan.excuse("test_cable_tv_evidence", tr("the device is not connected to a cable-TV system"), "一 10")


def _shares_cable(plan: Plan, dut: GapFiller, test: str, clause: str, broadcast_only_clause: str) -> bool:
    """Whether a test for cable TV applies. If it does not, it is excused."""
    if dut.cable_tv is None:
        plan.excuse(test, tr("the device is not connected to a cable-TV system"), clause)
    elif dut.shared_cable is None:
        plan.excuse(test, tr("the link carries only the broadcast signal"), broadcast_only_clause)
    return dut.shared_cable is not None


def _beside_neighbours(dut: GapFiller, *levels_db: float, both: bool = False) -> list[Case]:
    """Fed at the transmitter's input, with the adjacent channels at each of these levels."""
    scenes = [
        (c, neighbours(dut.radio, c, level_db, both)) for c in tested_channels(dut.radio) for level_db in levels_db
    ]
    return driven(dut, scenes, dut.transmitter_levels())


def _on_carrier(case: Case) -> tuple[float, float]:
    return case.params["channel"].hz, case.params["channel"].hz


def _placeholders_needed(dut: GapFiller) -> dict[str, set[str]]:
    """What the [control] commands must pass on, because the output would not show that it was left out."""
    radio, transmit = dut.radio, set()
    gains = [{level.gain_db for level in levels} for levels in (dut.input_levels(), dut.transmitter_levels())]
    if any(len(at_one_port) > 1 for at_one_port in gains) or radio.worst_level in ("min-gain", "max-gain"):
        transmit.add("gain")
    if len(radio.input_channels or ()) > 1:
        transmit.add("input_channel|input_channels")
    return {"transmit": transmit, "receive": {"gain"} if radio.gain_range else set()}
