"""What the record states about the run as a whole: what it rests on, and what it leaves out."""

from collections.abc import Iterable, Iterator

from pytest_radiocert.limits import Limit, LimitLine
from pytest_radiocert.procedures.spurious import RECONSTRUCTED
from pytest_radiocert.procedures.vibration import SWEPT
from pytest_radiocert.units import show

from .. import limits
from ..declaration import Terminal


def notes(dut: Terminal) -> Iterator[str]:
    radio = dut.radio
    yield RECONSTRUCTED
    yield (
        f"スプリアス発射又は不要発射 is searched from {_span(*radio.emission_hz)}, wherever a limit holds."
        + _left_out(limits.spurious_lines(radio, radio.modes[0]), *radio.emission_hz)
    )
    narrowed = ", for the antenna's frequency response (十九 6(2))" if radio.secondary_range else ""
    yield (
        f"副次発射 is searched from {_span(*radio.secondary_hz)}{narrowed}."
        + _left_out(limits.secondary_emission(dut), *radio.secondary_hz)
    )
    if radio.type == "GSPS":
        yield "Within 446.25 kHz of the carrier, no unwanted emission is judged: the law's table starts at 450 kHz."
    if not radio.built_in:
        yield f"EIRP uses the applicant's antenna gain ({radio.gain}) and feeder loss ({radio.feeder_loss}) (八 6(1))."
    if radio.type == "C":
        yield (
            "Type C has two requirements that the method does not test, and that were not measured: 5.5 dBW down to "
            "15° of elevation (EIRP is that at the antenna's maximum), and a bit rate stable to 1 ppm over 10 s."
        )
    if dut.test.type_approval and not radio.stationary:
        yield SWEPT.statement


def _span(start_hz: float, stop_hz: float) -> str:
    return f"{show(start_hz, 'Hz')} to {show(stop_hz, 'Hz')}"


def _left_out(lines: Iterable[Limit | LimitLine], start_hz: float, stop_hz: float) -> str:
    """A sentence on the parts of the law's tables that lie outside the search, if there are any."""
    segments = [s for line in lines if isinstance(line, LimitLine) and not line.is_mask for s in line.segments]
    low_hz = min((segment.start_hz for segment in segments), default=start_hz)
    high_hz = max((segment.stop_hz for segment in segments), default=stop_hz)
    parts = [f"under {show(start_hz, 'Hz')}"] if low_hz < start_hz else []
    parts += [f"from {_span(stop_hz, high_hz)}"] if high_hz > stop_hz else []
    return f" The limit also holds {' and '.join(parts)}, where nothing was measured." if parts else ""
