import pytest

from pytest_radiocert.api.measuring import hold_full_power

from . import limits
from .plan.search_rules import harmonic_bands, modulated_rules, unmodulated_rule, without_harmonic
from .steps.emissions import Transmission, threshold_of
from .steps.frequency import count_hz
from .steps.humps import judge_humps

#: Where the rating has no tolerance of its own.
ASSUMED_TOLERANCE_DB = -1.0

pytestmark = pytest.mark.item("スプリアス発射又は不要発射の強度", "Spurious and unwanted emission", clause="七, 十六")


def test_emission_modulated(dut, frequency, voltage, mode, station, record):
    """By the general method (別表第一), as EIRP, against the limits of 設備規則 別表第三号 37."""
    relative = any(rule.relative for rule in modulated_rules(dut.radio, mode, frequency, record.limit))
    plain_dbm = plain_carrier(frequency, station, record).carrier_dbm if relative else None
    station.transmit(frequency, mode)
    station.look.record_in(record)
    transmission, width_hz = Transmission(station), dut.radio.bandwidth_hz(mode)
    hold_full_power(record, transmission.carrier_dbm, lowest_dbm(dut.radio, mode, record))
    rules = modulated_rules(dut.radio, mode, frequency, record.limit, station.timing)
    if dut.radio.variant == "BGAN":
        transmission.face_beam()
        judge_humps(station, width_hz, limits.BGAN, transmission.carrier_dbm - plain_dbm, record)
    if limit := limits.harmonic_emission(dut.radio):
        for harmonic in judge_harmonics(harmonic_bands(frequency, width_hz, limit), limit, transmission, record):
            order = round(harmonic.hz / frequency)
            rules = [
                without_harmonic(r, order, frequency, width_hz) if disturbs(harmonic, r, record) else r for r in rules
            ]
    for rule in rules:
        transmission.judge(rule, record, plain_dbm)
    # The search leaves the carrier out, so it would not show a transmitter that stopped half-way.
    station.check_carrier()
    assert record.passed


def test_emission_unmodulated(dut, frequency, voltage, station, record):
    """Close to the carrier: type C's own table (14(1)ア), or else the out-of-band domain."""
    transmission = plain_carrier(frequency, station, record)
    hold_full_power(record, transmission.carrier_dbm, lowest_dbm(dut.radio, None, record))
    # The offsets count from the carrier as it is, whose lawful error is more than the nearest of them.
    transmission.judge(unmodulated_rule(dut.radio, count_hz(station)), record, transmission.carrier_dbm)
    station.check_carrier()
    assert record.passed


def lowest_dbm(radio, mode, record):
    """The rated EIRP less its tolerance. A plain carrier is taken to be as strong as the weakest mode may be."""
    if mode is None:
        return min(lowest_dbm(radio, one, record) for one in radio.modes)
    limit = limits.eirp_deviation(radio, mode)
    lower_db = record.limit(limit).lower if limit else None
    return radio.rated_dbw(mode) + 30 + (ASSUMED_TOLERANCE_DB if lower_db is None else lower_db)


def plain_carrier(frequency, station, record):
    station.transmit(frequency)
    transmission = Transmission(station)
    record.show("carrier_eirp", transmission.carrier_dbm - 30, "dBW")
    return transmission


def judge_harmonics(bands, limit, transmission, record):
    found = transmission.search(bands, threshold_of(record.limit(limit)))
    highest = {emission.band: emission for emission in reversed(found.emissions)}
    harmonics = sorted(highest.values(), key=lambda emission: emission.hz)
    # The second, the third, and from there on the highest and whatever is not within the limit.
    found.judge(record, "harmonic_emission", limit, part_of=lambda one: min(round(one.hz / harmonics[0].hz * 2), 4))
    return harmonics


def disturbs(harmonic, rule, record):
    """Whether a harmonic is strong enough to be taken for a failure under a limit that is not its own."""
    limit_dbm = None if rule.relative else record.limit(rule.line).dbm_at(harmonic.hz)
    return limit_dbm is not None and harmonic.dbm > limit_dbm - 10
