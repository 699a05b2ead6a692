"""What the record says of the whole run in words."""

from pytest_radiocert.api.emissions import RECONSTRUCTED
from pytest_radiocert.api.recording import show, tr

from ..declaration import Srd315


def plan_notes(dut: Srd315) -> list[str]:
    radio = dut.radio
    notes: list[str] = [RECONSTRUCTED]
    if radio.receiver:
        notes.append(
            tr(
                "副次的に発する電波等の限度: part of the method's text (五 2 to 4(2)ア) was not available. The "
                "search range, the settings and the conducted procedure are reconstructed from "
                "related methods."
            )
        )
    if dut.three_times:
        notes.append(tr("Three measurements on the device's own battery stand in for the supply voltages (一 2(2)エ)."))
    elif dut.battery and not dut.battery.replaceable:
        notes.append(
            tr("The battery is never replaced, so the device is tested at its initial voltage only (一 2(2)ウ).")
        )
    if radio.switching_period:
        notes.append(
            tr("Frequency, bandwidth and unwanted emission are measured with the antennas switching (一 6(4)イ).")
        )
    if radio.bursts_searched_in_part:
        notes.append(
            tr(
                "Unwanted emission is searched in the continuous mode. The bursts are searched only within 10 MHz of "
                "the band and of its harmonics."
            )
        )
    if radio.test_signal != "standard":
        notes.append(
            tr(
                "The device sends its {test_signal} code, not the standard test signal (二 6(1) to (3)).",
                test_signal=radio.test_signal,
            )
        )
    if any(use.periodic for use in dut.transmissions):
        notes.append(
            tr(
                "A gap under {frame_gap} is declared to be part of a frame, not a pause.",
                frame_gap=show(radio.frame_gap, "s"),
            )
        )
    else:
        notes.append(tr("周期的な送信を行わない: the device is declared not to transmit periodically (六 5)."))
    if any(use.kind == "vehicle" for use in dut.transmissions):
        notes.append(
            tr('The least pause is waived for the transmission declared as "vehicle"; that rule is unconfirmed.')
        )
    return notes
