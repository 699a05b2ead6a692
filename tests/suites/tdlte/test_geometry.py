from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest_radiocert.suites.tdlte import limits
from pytest_radiocert.suites.tdlte.plan.channels import PAIRS, SINGLES, Channel, Layout
from pytest_radiocert.suites.tdlte.plan.uplink import Allocation, Frame, Uplink

# In MHz, as the method prints them: the mask's five offsets (5.2.1, 5.2.2, 6.2.1, 6.2.2), the last of which is also
# the exclusion of 7.4; the adjacent channel's offset and width (9.2.1, 10.2.1). Then the limit at the edge, in dBm.
PRINTED = {
    (5,): (2.5, 3.5, 7.5, 8.5, 12.5, 5, 4.5, -13.2),
    (10,): (5, 6, 10, 15, 20, 10, 9, -16.2),
    (15,): (7.5, 8.5, 12.5, 22.5, 27.5, 15, 13.5, -18.2),
    (20,): (10, 11, 15, 30, 35, 20, 18, -19.2),
    (5, 5): (4.9, 5.9, 9.9, 14.7, 19.7, 9.8, 9.3, -16.2),
    (5, 10): (7.475, 8.475, 12.475, 22.425, 27.425, 14.95, 13.95, -18.2),
    (5, 15): (9.9, 10.9, 14.9, 29.7, 34.7, 19.8, 18.3, -19.2),
    (5, 20): (12.475, 13.475, 17.475, 37.425, 42.425, 24.95, 22.95, -20.2),
    (10, 10): (9.95, 10.95, 14.95, 29.85, 34.85, 19.9, 18.9, -19.2),
    (10, 15): (12.375, 13.375, 17.375, 37.125, 42.125, 24.75, 23.25, -20.2),
    (10, 20): (14.95, 15.95, 19.95, 44.85, 49.85, 29.9, 27.9, -20.7),
    (15, 15): (15, 16, 20, 45, 50, 30, 28.5, -20.7),
    (15, 20): (17.425, 18.425, 22.425, 52.275, 57.275, 34.85, 32.85, -21.7),
    (20, 20): (19.9, 20.9, 24.9, 59.7, 64.7, 39.8, 37.8, -22.2),
}


@pytest.mark.parametrize("layout", SINGLES + PAIRS, ids=str)
def test_the_formula_gives_the_methods_numbers(layout):
    *printed_mhz, edge_dbm = PRINTED[layout.widths_mhz]
    for either in (layout, Layout(layout.widths_mhz[::-1])):
        found = [*either.mask_offsets_hz, either.width_hz, either.occupied_hz]
        assert found == [round(mhz * 1e6) for mhz in printed_mhz]
        assert either.spurious_offset_hz == found[4]
        assert [part.limit.upper for part in limits.mask(either)] == [edge_dbm, -8.2, -11.2, -23.2]


def test_the_middle_of_an_unequal_pair_is_not_half_way_between_its_carriers():
    # 22.95 MHz of blocks: 4.5 MHz at the bottom and 18 MHz at the top.
    assert Layout((5, 20)).carrier_offsets_hz == (-9_225_000, 2_475_000)


@given(st.sampled_from(SINGLES + PAIRS), st.integers(3400_000, 3500_000), st.integers(40_100, 100_000))
def test_the_outermost_channels_fit_the_band_and_lie_on_the_raster(layout, low_khz, span_khz):
    low_hz, high_hz = low_khz * 1000, (low_khz + span_khz) * 1000
    centers = layout.centers_hz(low_hz, high_hz)
    assert 0 <= centers[0] - layout.width_hz / 2 - low_hz < 100e3
    assert 0 <= high_hz - centers[-1] - layout.width_hz / 2 < 100e3
    assert all(hz % 100_000 == 0 for hz in Channel(layout, centers[0]).carriers_hz)


def test_outer_blocks_lie_at_the_two_ends_of_the_channel():
    uplink = Uplink(Channel(Layout((20, 20)), 3500_000_000), "QPSK", Allocation(1, "outer"), Frame(2))
    assert uplink.ranges_hz == [(3481.1e6, 3481.28e6), (3518.72e6, 3518.9e6)]


@pytest.mark.parametrize(
    ("configuration", "subframes"),
    list(enumerate(["DSUUUDSUUU", "DSUUDDSUUD", "DSUDDDSUDD", "DSUUUDDDDD", "DSUUDDDDDD", "DSUDDDDDDD", "DSUUUDSUUD"])),
)
def test_frames_are_those_of_3gpp(configuration, subframes):
    frame = Frame(configuration)
    assert frame.duty == subframes.count("U") / 10
    assert sum(end - start for start, end in frame.bursts_s) / frame.period_s == pytest.approx(frame.duty)
    starts = [n for n in range(10) if subframes[n - 1 : n + 1] == "SU"]
    spacings_ms = [after - before for before, after in pairwise([*starts, starts[0] + 10])]
    assert frame.spacing_s == pytest.approx(min(spacings_ms) / 1e3)


@pytest.mark.parametrize(("hz", "tolerance_hz"), [(3400e6, 355), (3500e6, 365), (3600e6, 375)])
def test_frequency_tolerance(hz, tolerance_hz):
    limit = limits.frequency_error(hz)
    assert (limit.lower, limit.upper) == (-tolerance_hz, tolerance_hz)
