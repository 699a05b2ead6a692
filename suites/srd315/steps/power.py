"""EIRP (四 4): at a connector with the antenna's gain added, or on a site by substitution."""

import math
from dataclasses import dataclass, field, replace

from pytest_radiocert.api.measuring import InvalidMeasurement, PortMeter, Trace, Trigger, dbm, power_sum_dbm, watts
from pytest_radiocert.api.radiated import Site, maximize, substitute
from pytest_radiocert.api.recording import Figure, joined, tr

from ..declaration import LONGEST_METER_PERIOD_S
from . import sweeps
from .device_on_bench import Unit

#: A burst is where the level is within this of its peak.
_BURST_DB = 10.0
#: 数回: the bursts whose power is measured.
_BURSTS = 3
_CONTINUOUS_S = 0.2
#: The duty ratio is taken from a sweep of so many periods.
_DUTY_PERIODS = 3.2
#: With fewer points in a burst, the duty ratio is not good to 0.2 dB.
_FEWEST_POINTS = 20
#: A wave whose V and H are this near each other may be circular.
_CIRCULAR_DB = 3.0
#: What a meter's reading of nothing counts as, in a direction that the device does not radiate in.
_NOTHING_W = 1e-13


@dataclass(frozen=True)
class Eirp:
    dbm: float
    note: str
    figure: Figure | None
    duty: float | None = None
    conditions: dict[str, str | float] = field(default_factory=dict)
    #: V + H, where the polarisation is declared unknown and may well be circular.
    if_circular_w: float | None = None

    @property
    def watts(self) -> float:
        return watts(self.dbm)


def conducted(unit: Unit, center_hz: float) -> Eirp:
    """四 4(1)."""
    how: str
    assert unit.radio.antenna_gain is not None
    gain_db, duty, figure = unit.radio.antenna_gain.at(center_hz), None, None
    if unit.radio.power_by == "power-meter":
        duty = measure_duty(unit, center_hz)
        power_dbm, how = dbm(PortMeter(unit.bench, unit.port).read_w(center_hz) / duty), tr("mean power by meter")
    else:
        power_dbm, trace = by_analyzer(unit, center_hz)
        how, figure = _kind(unit), Figure(traces=(replace(trace, levels=trace.levels + gain_db),))
    return Eirp(
        power_dbm + gain_db,
        tr("{how}: Pp {power_dbm:.2f} dBm + GT {gain_db:.2f} dBi", how=how, power_dbm=power_dbm, gain_db=gain_db),
        figure,
        duty,
    )


def radiated(unit: Unit, site: Site, center_hz: float) -> Eirp:
    """四 4(2)ア with the analyser, イ with the power meter."""
    others_hz = [channel.frequency for channel in unit.radio.channels]
    if unit.radio.power_by == "power-meter":
        duty, meter = measure_duty(unit, center_hz), PortMeter(unit.bench, unit.port)

        def read(hz: float) -> float:
            return dbm(max(meter.read_w(hz), _NOTHING_W))

        search = maximize(site, lambda: read(center_hz), center_hz)
        if search.best.level < unit.require_carrier() + 10 * math.log10(duty) - _BURST_DB:
            raise InvalidMeasurement(tr("the power meter does not receive what the analyser does; check its cable"))
        results = substitute(site, search.maxima, read, others_hz, "power_meter")
    else:
        duty, search = None, unit.search_carrier(center_hz)
        # Where there is little but noise, no burst can be told. The peak stands, which is no lower.
        faint = [maximum for maximum in search.maxima if maximum.level < search.best.level - 2 * _BURST_DB]
        clear = [maximum for maximum in search.maxima if maximum not in faint]
        maxima = faint + site.remeasured(clear, lambda: by_analyzer(unit, center_hz)[0])
        site.go_to(search.best)
        unit.require_carrier()
        results = substitute(site, maxima, also_hz=others_hz)
    burst_db = -10 * math.log10(duty or 1)
    best = max(results, key=lambda result: result.eirp_dbm)
    eirps_dbm = {result.maximum.polarization: result.eirp_dbm + burst_db for result in results}
    figure = search.figure({m.polarization: eirps_dbm[m.polarization] - m.level for m in search.maxima}, "EIRP (dBm)")
    eirp = Eirp(best.eirp_dbm + burst_db, joined([_kind(unit), best.note]), figure, duty, best.maximum.conditions)
    sum_dbm = power_sum_dbm(eirps_dbm.values())
    if unit.radio.polarization == "circular":  # 四 6(3)
        return replace(eirp, dbm=sum_dbm, note=joined([eirp.note, "V + H"]))
    if unit.radio.polarization == "unknown" and eirp.dbm - min(eirps_dbm.values()) < _CIRCULAR_DB:
        return replace(eirp, if_circular_w=watts(sum_dbm))
    return eirp


def by_analyzer(unit: Unit, center_hz: float) -> tuple[float, Trace]:
    """Peak power (四 2(3)), or the highest mean power within a burst (2(4), 4(1)オ). Neither needs the duty ratio."""
    analyzer, timing = unit.analyzer, unit.timing
    if unit.radio.keyed:
        trace = analyzer.sweep(sweeps.for_peak_power(center_hz, timing))
        return trace.peak()[1], trace
    threshold_dbm = analyzer.sweep(sweeps.for_direction(center_hz, 3e6, timing)).peak()[1] - _BURST_DB
    sweep = sweeps.for_mean_power(center_hz, 1.5 * timing.burst_s if timing else _CONTINUOUS_S)
    if timing:
        lead_s, timeout_s = 0.1 * timing.burst_s, 3 * timing.dwell_s + 5
        sweep = replace(sweep, trigger=Trigger("video", level_dbm=threshold_dbm, delay_s=-lead_s, timeout_s=timeout_s))
    means = [
        (trace.burst_mean_db([one]), trace)
        for trace in [analyzer.sweep(sweep) for _ in range(_BURSTS if timing else 1)]
        for one in trace.bursts(threshold_dbm)
    ]
    if not means:
        raise InvalidMeasurement(tr("the carrier was gone when its mean power was measured; check radio.test_burst"))
    return max(means, key=lambda mean: mean[0])


def measure_duty(unit: Unit, center_hz: float) -> float:
    """送信時間率, over whole periods. A pause lowers a meter's reading, whether it is declared or not."""
    if (timing := unit.timing) is None:
        return 1.0
    if timing.period_s > 1.01 * LONGEST_METER_PERIOD_S:
        raise InvalidMeasurement(tr('the measured burst period is over 1 s; set radio.power_by = "analyzer" (四 2(4))'))
    points = min(unit.analyzer.max_points, 10001)
    trace = unit.analyzer.sweep(sweeps.for_mean_power(center_hz, _DUTY_PERIODS * timing.dwell_s, points))
    if timing.burst_s < _FEWEST_POINTS * trace.resolution_s:
        raise InvalidMeasurement(tr('the bursts are too short for their duty ratio; set radio.power_by = "analyzer"'))
    return trace.duty_ratio(trace.peak()[1] - _BURST_DB)


def _kind(unit: Unit) -> str:
    return tr("peak power") if unit.radio.keyed else tr("mean power")
