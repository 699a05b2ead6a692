"""What the record states about the run as a whole: what it rests on, and what it leaves out."""

from collections.abc import Iterable, Iterator

from pytest_radiocert.api.emissions import RECONSTRUCTED
from pytest_radiocert.api.limits import Limit, LimitLine
from pytest_radiocert.api.planning import Vibration
from pytest_radiocert.api.recording import joined, show, tr

from .. import limits
from ..declaration import Terminal


def notes(dut: Terminal) -> Iterator[str]:
    radio = dut.radio
    yield RECONSTRUCTED
    yield (
        tr(
            "スプリアス発射又は不要発射 is searched from {span}, wherever a limit holds.",
            span=_span(*radio.emission_hz),
        )
        + _left_out(limits.spurious_lines(radio, radio.modes[0]), *radio.emission_hz)
    )
    span = _span(*radio.secondary_hz)
    if radio.secondary_range:
        searched = tr("副次発射 is searched from {span}, for the antenna's frequency response (十九 6(2)).", span=span)
    else:
        searched = tr("副次発射 is searched from {span}.", span=span)
    yield (searched + _left_out(limits.secondary_emission(dut), *radio.secondary_hz))
    if radio.type == "GSPS":
        yield tr("Within 446.25 kHz of the carrier, no unwanted emission is judged: the law's table starts at 450 kHz.")
    if not radio.built_in:
        yield tr(
            "EIRP uses the applicant's antenna gain ({gain}) and feeder loss ({feeder_loss}) (八 6(1)).",
            gain=radio.gain,
            feeder_loss=radio.feeder_loss,
        )
    if radio.type == "C":
        yield (
            tr(
                "Type C has two requirements that the method does not test, and that were not measured: 5.5 dBW "
                "down to 15° of elevation (EIRP is that at the antenna's maximum), and a bit rate stable to 1 ppm "
                "over 10 s."
            )
        )
    if dut.test.type_approval and not radio.stationary:
        yield Vibration.named("swept").statement


def _span(start_hz: float, stop_hz: float) -> str:
    return tr("{start} to {stop}", start=show(start_hz, "Hz"), stop=show(stop_hz, "Hz"))


def _left_out(lines: Iterable[Limit | LimitLine], start_hz: float, stop_hz: float) -> str:
    """A sentence on the parts of the law's tables that lie outside the search, if there are any."""
    segments = [s for line in lines if isinstance(line, LimitLine) and not line.is_mask for s in line.segments]
    low_hz = min((segment.start_hz for segment in segments), default=start_hz)
    high_hz = max((segment.stop_hz for segment in segments), default=stop_hz)
    parts = [tr("under {start}", start=show(start_hz, "Hz"))] if low_hz < start_hz else []
    parts += [tr("from {span}", span=_span(stop_hz, high_hz))] if high_hz > stop_hz else []
    return (
        " " + tr("The limit also holds {ranges}, where nothing was measured.", ranges=joined(parts, " and "))
        if parts
        else ""
    )
