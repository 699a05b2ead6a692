"""Two checks on which every level that an analyser reads of a transmitter rests: its path, and the test mode."""

from collections.abc import Callable

from ..bench.ports import PortAnalyzer, PortMeter
from ..claims import Claim
from ..messages import tr
from ..record.recorder import Recorder
from ..units import dbm, show

#: An analyser's level accuracy, a sensor's, and the mismatch of two paths together stay within this.
_AGREEMENT_DB = 1.5
#: A meter reads zero or less when nothing arrives.
_NOTHING_W = 1e-15
_PATHS = "bench.paths"

#: The claim that `hold_full_power` checks.
FULL_POWER = Claim(
    "control.transmit",
    tr("That the test mode is at full power while emissions are searched."),
    tr(
        "Each emission case records the carrier's level. It may not be further under the lowest lawful "
        "power than the measurement can explain."
    ),
    affects=(),
    transient=True,
)


class _Compared(set[tuple[str, str | None]]):
    """Each port whose paths have been compared, with the case, or with None where once a session serves."""


def path_losses(*tests: str) -> Claim:
    """The claim that `compare_with_meter` checks. `tests` are those that judge an absolute level."""
    check = tr(
        "In each case that judges an absolute level, the analyser and the power meter must read the "
        "carrier within {agreement_db:g} dB of each other.",
        agreement_db=_AGREEMENT_DB,
    )
    return Claim(
        _PATHS, tr("The losses in the bench file, which are added to every level."), check, tests, of_bench=True
    )


def compare_with_meter(
    record: Recorder, analyzer: PortAnalyzer, hz: float, read_dbm: Callable[[], float], duty: float = 1.0
) -> None:
    """Hold the analyser's path against the power meter's, if the port has both and this case has not yet done so.

    `read_dbm` gives the power within the burst by the analyser, and leaves the device transmitting that one signal.
    """
    bench, port = analyzer.bench, analyzer.port
    names = f"{port}_to_analyzer", f"{port}_to_power_meter"
    if any(name not in bench.paths for name in names) or "power_meter" not in bench.instruments:
        return
    # Where a person has to work for it, once a session serves.
    by_hand = any(bench.file.paths[name].manual for name in names) or bench.device.controller.manual
    by_hand |= any(bench.instruments[name].manual for name in ("analyzer", "power_meter"))
    done, this = bench.remembered(_Compared), (port, None if by_hand else record.case_key)
    if this in done:
        return
    analyzer_dbm = read_dbm()
    meter_dbm = dbm(max(PortMeter(bench, port).read_w(hz), _NOTHING_W) / duty)
    finding = tr(
        "At {hz} the carrier reads {analyzer_dbm:.1f} dBm through paths.{analyzer_path} and {meter_dbm:.1f} dBm "
        "through paths.{meter_path}. They may differ by {agreement_db:g} dB.",
        hz=show(hz, "Hz", 7),
        analyzer_dbm=analyzer_dbm,
        analyzer_path=names[0],
        meter_dbm=meter_dbm,
        meter_path=names[1],
        agreement_db=_AGREEMENT_DB,
    )
    record.hold(_PATHS, abs(analyzer_dbm - meter_dbm) <= _AGREEMENT_DB, finding)
    done.add(this)


def hold_full_power(record: Recorder, carrier_dbm: float, lowest_dbm: float) -> None:
    """Record an emission case's carrier, as the quantity `carrier_level`, and doubt a test mode that is too weak.

    `lowest_dbm` is the least power that the device may lawfully have in this mode.
    """
    record.show("carrier_level", carrier_dbm, "dBm")
    least_dbm = lowest_dbm - _AGREEMENT_DB
    finding = tr(
        "The carrier is at {carrier_dbm:.1f} dBm in this test mode. Full power is at least {least_dbm:.1f} dBm.",
        carrier_dbm=carrier_dbm,
        least_dbm=least_dbm,
    )
    record.hold(FULL_POWER.key, carrier_dbm >= least_dbm, finding)
