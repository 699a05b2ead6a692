"""What the record says in words: of the run, and beside a value."""

from pytest_radiocert.procedures.spurious import RECONSTRUCTED
from pytest_radiocert.units import show

from ..declaration import Srd315


def joined(*notes: str) -> str:
    return "; ".join(filter(None, notes))


def plan_notes(dut: Srd315) -> list[str]:
    radio, notes = dut.radio, [RECONSTRUCTED]
    if radio.receiver:
        notes.append(
            "副次的に発する電波等の限度: part of the method's text (五 2 to 4(2)ア) was not available. "
            "The search range, the settings and the conducted procedure are reconstructed from related methods."
        )
    if dut.three_times:
        notes.append("Three measurements on the device's own battery stand in for the supply voltages (一 2(2)エ).")
    elif dut.battery and not dut.battery.replaceable:
        notes.append("The battery is never replaced, so the device is tested at its initial voltage only (一 2(2)ウ).")
    if radio.switching_period:
        notes.append("Frequency, bandwidth and unwanted emission are measured with the antennas switching (一 6(4)イ).")
    if radio.test_signal != "standard":
        notes.append(f"The device sends its {radio.test_signal} code, not the standard test signal (二 6(1) to (3)).")
    if any(use.periodic for use in dut.transmissions):
        notes.append(f"A gap under {show(radio.frame_gap, 's')} is declared to be part of a frame, not a pause.")
    else:
        notes.append("周期的な送信を行わない: the device is declared not to transmit periodically (六 5).")
    if any(use.kind == "vehicle" for use in dut.transmissions):
        notes.append('The least pause is waived for the transmission declared as "vehicle"; that rule is unconfirmed.')
    return notes
