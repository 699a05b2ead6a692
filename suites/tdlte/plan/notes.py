"""The statements that a record carries about the choices made under the method."""

from pytest_radiocert.api.recording import tr

from ..declaration import MobileStation
from .uplink import WORST_ALLOCATIONS

#: What the ordinance requires, and the method has no test for.
_NOT_TESTED: tuple[str, ...] = (
    tr("Not tested: the frame length (フレーム長, 設備規則 49条の6の10 第1項第2号). The method has no test for it."),
    tr("Not tested: the antenna's gain (設備規則 49条の6の10 第3項第5号). The method has no test for it."),
)


def deviations(dut: MobileStation) -> list[str]:
    """A terminal whose resource blocks are restricted may be tested without the full allocation (第一章 2.6.5)."""
    radio = dut.radio
    missing = ", ".join(
        f'"{allocation}"'
        for allocation in WORST_ALLOCATIONS
        if allocation not in dut.allocations and not allocation.full and any(map(allocation.fits, radio.layouts))
    )
    if not missing:
        return []
    if dut.lists_allocations:
        return [
            tr(
                "5.6.1, 6.6.1, 7.6.1: radio.allocations leaves out {missing}, so the worst subcarrier count may "
                "not have been tested.",
                missing=missing,
            )
        ]
    return [
        tr(
            "5.6.1, 6.6.1, 7.6.1: control.transmit does not set the resource blocks, so radio.allocations "
            "leaves out {missing}, and the worst subcarrier count may not have been tested. Give the command "
            "the placeholders rb_start and rb_count for each carrier.",
            missing=missing,
        )
    ]


def notes(dut: MobileStation) -> list[str]:
    radio, method = dut.radio, dut.method
    zero_span = ", ".join(f"{layout} MHz" for layout in method.zero_span_widths)
    by_call = dut.frequency_by == "call-box"
    stated: list[tuple[object, str]] = [
        (dut.supply.regulated, tr("第一章 2.1.2.1: the radio circuits' voltage is declared to stay within ±1 %.")),
        (dut.supply.range, tr("第一章 2.1.2.2: the device is declared to work only within its stated voltage range.")),
        (not dut.uses_call_box, tr("第一章 2.6.3: the device runs free, with no call box.")),
        (
            radio.block_restriction,
            tr("第一章 2.6.5: its resource blocks are restricted: {restriction}", restriction=radio.block_restriction),
        ),
        (by_call, tr("3.6.1: the device locks to the call box, whose reference it is measured by.")),
        (by_call and radio.antennas == "array", tr("3.2.1: the call box reads the frequency at the first port only.")),
        (
            by_call and radio.antennas == "mimo",
            tr("3.2.1: the further ports were read off a waveform analyser."),
        ),
        (
            dut.frequency_by == "waveform-analyzer",
            tr("3.2.1: frequencies were read off a waveform analyser, and entered."),
        ),
        (dut.frequency_by == "counter", tr("3.6.2: frequencies were counted on an unmodulated carrier.")),
        (method.rms_averaging, tr("4.6.3, 8.6.5, 9.6.6: with all subcarriers on, traces are RMS averages.")),
        (
            True,
            tr("8.4.2 注4, 9.4.2 注4: where a ratio is worse in mean power than in max hold, the mean is the result."),
        ),
        (
            method.shifted_power_sum,
            tr("5.6.5: only the filter's skirt is declared to raise readings 1 MHz off the edge."),
        ),
        (True, tr("8.3.3: intermodulation is measured in every declared state, at full power.")),
        (
            method.power_by == "analyzer",
            tr("11.6.5: power is read by the analyser, which must agree with a power meter."),
        ),
        (
            radio.alike_ports_reason,
            tr("11.6.8: only the first diversity port is measured: {reason}", reason=radio.alike_ports_reason),
        ),
        (
            zero_span,
            tr(
                "12.6.2: carrier-off power is read in zero span for {widths}: {reason}",
                widths=zero_span,
                reason=method.zero_span_reason,
            ),
        ),
        (
            not dut.receives_continuously,
            tr("13.3.2: it cannot receive continuously, so it is measured between bursts."),
        ),
    ]
    return [text for applies, text in stated if applies] + list(_NOT_TESTED)
