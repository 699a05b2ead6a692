"""The statements that the method asks a record to carry."""

from .declaration import GapFiller


def notes(dut: GapFiller) -> list[str]:
    radio, cable = dut.radio, dut.cable_tv
    inputs, outputs = (", ".join(map(str, numbers or ())) for numbers in (radio.input_channels, radio.channels))
    stated = [
        (radio.sfn_stations, f"三 5(3): the SFN has {radio.sfn_stations} stations."),
        (radio.input_channels, f"三 5(4), (5): input channels {inputs} are converted to output channels {outputs}."),
        (not radio.relays_carrier, "三 6(4): frequencies were read off a waveform analyser, and entered."),
        (
            not radio.relays_carrier,
            "五 2(3): it relays no plain carrier, so the out-of-band domain is measured modulated.",
        ),
        (dut.supply.regulated, "一 2(2)ア: the radio circuits' voltage is declared to stay within ±1 %."),
        (dut.supply.range, "一 2(2)イ: the device is declared to work only within its stated voltage range."),
        (radio.worst_level, f"一 4: only the input level {radio.worst_level} is tested: {radio.worst_level_reason}"),
        (dut.units.worst_case_reason, f"一 5(1): only the worst combination is tested: {dut.units.worst_case_reason}"),
        (radio.impedance == 75, "一 9(1): the 75 Ω ports are measured through converters, whose loss is added."),
        (radio.mask < 50, f"七 5(3), 6(8): the {radio.mask} dB mask is declared to apply."),
    ]
    if cable:
        stated += [
            (cable.link == "broadcast-only", f"六 6(9): tested as without cable TV: {cable.link_reason}"),
            (
                cable.transmitter_only_reason,
                f"六 6(8): fed at the transmitter's input: {cable.transmitter_only_reason}",
            ),
            (
                cable.receiver_only_reason,
                f"十一 6(5), (6): the receiver is measured alone: {cable.receiver_only_reason}",
            ),
        ]
    return [text for applies, text in stated if applies]
