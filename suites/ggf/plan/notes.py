"""The statements that the method asks a record to carry."""

from collections.abc import Iterator

from pytest_radiocert.api.recording import tr

from .. import limits
from ..declaration import CableTv, GapFiller
from .signals import listed


def notes(dut: GapFiller) -> list[str]:
    return [*_general(dut), *_items(dut), *(_cable_tv(dut.cable_tv) if dut.cable_tv else ())]


def deviations(dut: GapFiller) -> Iterator[str]:
    radio = dut.radio
    if radio.fixed_channels and radio.input_channels and len(radio.channels) > 1:
        yield tr(
            "三 5(5): radio.channel_map is not declared, so the fixed inputs and outputs are paired in rising order."
        )
    if dut.shared_cable and radio.waves > 1:
        yield tr("八 2(5), (6): the mask beside neighbours is measured without the block's other waves at the input.")


def _general(dut: GapFiller) -> Iterator[str]:
    radio = dut.radio
    if dut.test.type_approval and dut.supply.regulated:
        yield tr("一 2(2)ア: the radio circuits' voltage is declared to stay within ±1 %.")
    elif dut.test.type_approval and dut.supply.range:
        yield tr("一 2(2)イ: the device is declared to work only within its stated voltage range.")
    for port, levels in (
        (tr("the receiver's input"), dut.input_levels()),
        (tr("the transmitter's input"), dut.transmitter_levels()),
    ):
        if [level.name for level in levels] == [radio.worst_level]:
            level = f"{radio.worst_level}, {levels[0].dbm:.1f} dBm"
            yield tr(
                "一 4: {port} is tested at one level ({level}), as the worst: {reason}",
                port=port,
                level=level,
                reason=radio.worst_level_reason,
            )
    if dut.units.worst_case_reason:
        yield tr(
            "一 5(1): the units and cables shown are tested as the worst of all: {reason}",
            reason=dut.units.worst_case_reason,
        )
    if radio.impedance == 75:
        yield tr("一 9(1): the 75 Ω ports are measured through converters, whose loss is added.")


def _items(dut: GapFiller) -> Iterator[str]:
    radio = dut.radio
    if radio.sfn_stations:
        yield tr("三 5(3): the SFN has {count} stations.", count=radio.sfn_stations)
    if radio.input_channels:
        inputs, outputs = listed(radio.input_channels), listed(radio.channels)
        yield tr(
            "三 5(4), (5): input channels {inputs} are converted to output channels {outputs}.",
            inputs=inputs,
            outputs=outputs,
        )
    if radio.channel_map:
        pairs = ", ".join(f"{pair.input_number}→{pair.number}" for pair in radio.channel_map)
        yield tr("三 5(4), (5): the channels are converted as {pairs}.", pairs=pairs)
    if not radio.relays_carrier:
        yield tr("三 6(4): frequencies were read off a waveform analyser, and entered.")
        yield tr("五 2(3): it relays no plain carrier, so the out-of-band domain is measured modulated.")
    if "mask" not in dut.limits:
        level_db = limits.mask_floor_db(radio.mask, radio.rated_power)
        yield tr(
            "七 5(3): the {mask} dB mask applies, with {level_db:.1f} dB/10 kHz from ±4.36 MHz outwards.",
            mask=radio.mask,
            level_db=level_db,
        )
    if radio.mask < 50:
        yield tr("七 6(8): the 工事設計書 is declared to state the condition for that relaxed mask.")
    if radio.max_input is None and radio.shutoff_level is None:
        yield tr("九 4(1): radio.max_input is not declared, so the power test ends at a default level.")
    yield tr(
        "十一 3: no signal is applied during the search. The generator serves only to show that the device is alive."
    )


def _cable_tv(cable: CableTv) -> Iterator[str]:
    if cable.link == "broadcast-only":
        yield tr("六 6(9), 八 6(12), 十 6(15): tested as without cable TV: {reason}", reason=cable.link_reason)
    if cable.transmitter_only_reason:
        yield tr(
            "四 6(2), 六 6(8), 八 6(11), 十 6(14): fed at the transmitter's input: {reason}",
            reason=cable.transmitter_only_reason,
        )
    if cable.optical_converters:
        yield tr(
            "六 6(7), 八 6(10), 十 6(13): the transmitter is fed through converters: {converters}",
            converters=cable.optical_converters,
        )
    if cable.receiver_only_reason:
        yield tr("十一 6(5), (6): the receiver is measured alone: {reason}", reason=cable.receiver_only_reason)
