"""Which limit holds where, and the bands that are searched under it (七, 十 2, 十六, 十九 2)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

from pytest_radiocert.api.emissions import Bands, SearchBand
from pytest_radiocert.api.limits import Limit, LimitLine
from pytest_radiocert.api.measuring import Timing, usual_rbw_hz

from .. import limits
from . import eirp_tables
from .general_method import boundary_offset_hz, search_range
from .modes import TRANSMIT_HZ
from .radio import CONDUCTED_HZ, Mode, Radio

#: A harmonic's own band reaches this far beyond the signal, to take in what the other bands leave out beside it.
_BESIDE_HARMONIC_HZ = 1e6
#: A sweep's end point reaches half a step beyond it. So a band that is wider than this stops short of a strong signal.
_APART_HZ = 10e6
#: Nearer to a plain carrier than this, no analyser tells a spurious line from it.
_NEAREST_HZ = 100.0
#: Within this of a BGAN carrier, its synthesiser's noise would fill a reference bandwidth of 1 MHz.
BESIDE_HZ = 5e6
#: There, lines are read in the bandwidth that the law gives airborne BGAN in the same band.
_BESIDE_RBW_HZ = 3e3
#: The modulation's own skirt reaches this many permitted bandwidths from the carrier.
_SKIRT_WIDTHS = 2.5


@dataclass(frozen=True)
class Rule:
    line: LimitLine
    bands: list[SearchBand]

    @property
    def relative(self) -> bool:
        return self.line.unit == "dBc"

    @property
    def quantity(self) -> str:
        if self.relative:
            return "spurious_dbc"
        return "spurious_emission" if self.line.key == limits.CURVE.key else "unwanted_emission"


def modulated_rules(
    radio: Radio, mode: Mode, hz: float, in_force: Callable[[LimitLine], LimitLine], timing: Timing | None = None
) -> list[Rule]:
    """All but the harmonics. Bands come from the law's own lines, as a declared line states no bandwidth."""
    width_hz, everywhere = radio.bandwidth_hz(mode), radio.emission_hz
    boundary_hz = boundary_offset_hz(hz, width_hz)

    def outside(bands: list[SearchBand], offset_hz: float) -> list[SearchBand]:
        # A signal that spills over the transmit band's edge is an unwanted emission there.
        lower_hz, upper_hz = max(hz - width_hz / 2, TRANSMIT_HZ[0]), min(hz + width_hz / 2, TRANSMIT_HZ[1])
        clear = _apart(Bands(bands).clear_of_carrier(lower_hz, upper_hz), hz)
        return Bands(clear).without(hz - offset_hz, hz + offset_hz)

    def close_in(stop_hz: float) -> list[SearchBand]:
        return Bands(_close_in(radio, mode, hz, stop_hz, timing)).within(*everywhere)

    rules = []
    for line in limits.spurious_lines(radio, mode):
        if line is limits.CURVE:
            bands = _under_curve(radio, in_force(line), search_range(hz, width_hz))
            bands, near = outside(bands, boundary_hz), close_in(boundary_hz)
            if radio.type == "F":
                # Its limit in dBc takes over in the band, beyond 100 kHz.
                bands = Bands(bands).without(*limits.F_BAND_HZ)
                near = Bands(near).without(limits.F_BAND_HZ[0], hz - limits.F_OFFSET_HZ)
                near = Bands(near).without(hz + limits.F_OFFSET_HZ, limits.F_BAND_HZ[1])
            rules += [Rule(line, bands), Rule(line, near)]
        elif line is limits.F_IN_BAND:
            bands = Bands.between(*limits.F_BAND_HZ, limits.CURVE_BANDWIDTH_HZ["F"])
            rules.append(Rule(line, outside(bands, limits.F_OFFSET_HZ)))
        elif line is limits.BGAN:
            beside = Bands([SearchBand(hz - BESIDE_HZ, hz + BESIDE_HZ, _BESIDE_RBW_HZ)]).without(
                hz - boundary_hz, hz + boundary_hz
            )
            rules.append(Rule(line, outside(Bands.under(line, *everywhere), BESIDE_HZ)))
            rules.append(Rule(line, close_in(boundary_hz) + beside))
        elif line is eirp_tables.GSPS:
            rules.append(Rule(placed := eirp_tables.gsps_around(hz), outside(Bands.under(placed, *everywhere), 0)))
        elif line.key == "unwanted_mask":
            in_band = eirp_tables.AIRBORNE_MASK_HZ if radio.airborne else TRANSMIT_HZ
            rules.append(Rule(line.around(hz), Bands.under(line.around(hz), *in_band)))
        elif line is not limits.C_UNMODULATED:
            rules.append(Rule(line, outside(Bands.under(line, *everywhere), 0)))
    return [rule for rule in rules if rule.bands]


def _close_in(radio: Radio, mode: Mode, hz: float, stop_hz: float, timing: Timing | None) -> list[SearchBand]:
    """From the edge of the permitted bandwidth to an offset.

    The modulation's own skirt is no spurious emission. A narrow RBW lowers it, and leaves a line as it is.
    """
    width_hz, tolerance_hz = radio.bandwidth_hz(mode), limits.frequency_error(radio, hz).upper or 0
    edge_hz, skirt_hz = width_hz / 2 + tolerance_hz, min(_SKIRT_WIDTHS * width_hz, stop_hz)
    # A filter needs a burst that is long against its own rise.
    narrowest_hz = max(10.0, 9 / timing.burst_s if timing else 0)
    bands = Bands()
    for near_hz, far_hz, rbw_hz in ((edge_hz, skirt_hz, width_hz / 1000), (skirt_hz, stop_hz, min(skirt_hz / 10, 1e3))):
        rbw_hz = usual_rbw_hz(max(rbw_hz, narrowest_hz))
        bands += Bands([SearchBand(hz - far_hz, hz + far_hz, rbw_hz)]).without(hz - near_hz, hz + near_hz)
    return bands


def _under_curve(radio: Radio, curve: LimitLine, general_hz: tuple[float, float]) -> list[SearchBand]:
    """The general method's range, and as far beyond it as the declared curve goes."""
    ends = [*general_hz, *(hz for segment in curve.segments for hz in (segment.start_hz, segment.stop_hz))]
    width_hz = limits.CURVE_BANDWIDTH_HZ.get(radio.variant)
    bands = Bands.between(min(ends), max(ends), width_hz)
    return bands.within(*radio.emission_hz).cut_at(ends[2:])


def _apart(bands: list[SearchBand], signal_hz: float) -> list[SearchBand]:
    wide = [band for band in bands if band.stop_hz - band.start_hz > 4 * _APART_HZ]
    parts = [band for band in bands if band not in wide] + Bands(wide).cut_at(
        (signal_hz - _APART_HZ, signal_hz + _APART_HZ)
    )
    return sorted(parts, key=lambda band: band.start_hz)


def has_unmodulated_rule(radio: Radio) -> bool:
    """The tables of 不要発射, and land BGAN's limit (37(4)ア), are for the modulated signal alone."""
    return radio.variant in ("C", "F", "F1D")


def unmodulated_rule(radio: Radio, hz: float) -> Rule:
    """The out-of-band domain of every mode, or type C's own table. Lines are read one by one, in a narrow RBW."""
    widths_hz = [radio.bandwidth_hz(mode) for mode in radio.modes]
    edges_hz = [min(widths_hz) / 2, boundary_offset_hz(hz, max(widths_hz))]
    line = limits.CURVE
    if radio.type == "C":
        line, edges_hz = limits.C_UNMODULATED.around(hz), [_NEAREST_HZ, 5e3, 100e3, 1e6]
    elif radio.type == "F" and limits.F_BAND_HZ[0] < hz - edges_hz[1] < hz + edges_hz[1] < limits.F_BAND_HZ[1]:
        edges_hz[1] = limits.F_OFFSET_HZ
    bands = []
    for near_hz, far_hz in pairwise(edges_hz):
        rbw_hz = usual_rbw_hz(near_hz / 10)
        bands += [SearchBand(hz - far_hz, hz - near_hz, rbw_hz), SearchBand(hz + near_hz, hz + far_hz, rbw_hz)]
    return Rule(line, bands)


def _harmonic_edges(order: int, hz: float, width_hz: float) -> tuple[float, float]:
    # The frequency tolerance is multiplied with the rest.
    half_hz = width_hz / 2 + 1250
    return order * (hz - half_hz), order * (hz + half_hz)


def harmonic_bands(hz: float, width_hz: float, limit: Limit) -> list[SearchBand]:
    """A limit without a bandwidth is on the whole harmonic, which 1 MHz holds."""
    edges = (_harmonic_edges(order, hz, width_hz) for order in range(2, int(CONDUCTED_HZ[1] // hz) + 1))
    reference_hz = limit.reference_bandwidth_hz or 1e6
    bands = (
        Bands.between(low - _BESIDE_HARMONIC_HZ, high + _BESIDE_HARMONIC_HZ, reference_hz)[0] for low, high in edges
    )
    return Bands(bands).within(*CONDUCTED_HZ)


def without_harmonic(rule: Rule, order: int, hz: float, width_hz: float) -> Rule:
    """The rule with a harmonic cut out, and as little else as the filter's skirt allows."""
    low_hz, high_hz = _harmonic_edges(order, hz, width_hz)
    bands = Bands()
    for band in rule.bands:
        for part in Bands([band]).clear_of_carrier(low_hz, high_hz, steps=int(band.rbw_hz > 100e3)):
            bands += Bands([part]).without(low_hz - 3 * part.rbw_hz, high_hz + 3 * part.rbw_hz)
    return replace(rule, bands=_apart(bands, order * hz))


def secondary_bands(radio: Radio, limit: Limit | LimitLine, in_force: Limit | LimitLine) -> list[SearchBand]:
    """The method's RBWs, unless the limit has bandwidths of its own."""
    if isinstance(limit, LimitLine) and limit.segments:
        bands = Bands.under(limit, *radio.secondary_hz)
    else:
        bands = Bands([SearchBand(0, 1e9, 100e3), SearchBand(1e9, CONDUCTED_HZ[1], 1e6)]).within(*radio.secondary_hz)
        if isinstance(in_force, LimitLine):
            bands = Bands(bands).cut_at(segment.stop_hz for segment in in_force.segments)
    # 十九 2(2) against 十 2(3).
    return [replace(band, mean_vbw_hz=3e3 if radio.built_in else band.rbw_hz) for band in bands]
