"""Channels, single and aggregated: their widths, their carriers, and the ranges that the method derives from them.

Frequencies are whole hertz, as several of the spacing's quotients land exactly on a whole number.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement

MHZ = 1_000_000
BAND_HZ = (3400 * MHZ, 3600 * MHZ)
WIDTHS_MHZ = (5, 10, 15, 20)
BLOCK_HZ = 180_000
#: Every carrier's centre is a multiple of this.
RASTER_HZ = 100_000


def blocks_in(width_mhz: int) -> int:
    """The number of resource blocks in a carrier."""
    return 5 * width_mhz


@dataclass(frozen=True, order=True)
class Layout:
    """One carrier's channel width (チャネル間隔), or those of two contiguous carriers, the lower in frequency first."""

    widths_mhz: tuple[int, ...]

    def __str__(self) -> str:
        return "+".join(map(str, self.widths_mhz))

    @property
    def aggregated(self) -> bool:
        return len(self.widths_mhz) > 1

    @property
    def spacing_hz(self) -> int:
        """From one carrier to the other: 0.3 × ⌊(a + b − 0.1 |a − b|) / 0.6⌋ MHz (3GPP TS 36.101 5.7.1A)."""
        if not self.aggregated:
            return 0
        a, b = self.widths_mhz
        return 300_000 * ((10 * (a + b) - abs(a - b)) // 6)

    @property
    def guard_hz(self) -> int:
        return 50_000 * max(self.widths_mhz)

    @property
    def occupied_hz(self) -> int:
        """From the first resource block to the last. Leakage and intermodulation are summed over this width."""
        return self.spacing_hz + BLOCK_HZ * (blocks_in(self.widths_mhz[0]) + blocks_in(self.widths_mhz[-1])) // 2

    @property
    def width_hz(self) -> int:
        """The channel width, or the aggregated one. It is also the offset of the adjacent channel."""
        return self.occupied_hz + 2 * self.guard_hz

    @property
    def carrier_offsets_hz(self) -> tuple[int, ...]:
        """Each carrier's centre, from the middle of the channel. Unequal carriers do not lie evenly about it."""
        lowest_hz = (BLOCK_HZ * blocks_in(self.widths_mhz[0]) - self.occupied_hz) // 2
        return (lowest_hz, lowest_hz + self.spacing_hz)[: len(self.widths_mhz)]

    @property
    def mask_offsets_hz(self) -> tuple[int, int, int, int, int]:
        """The ends of the four ranges of the out-of-band domain (5.2.1, 5.2.2, 6.2.1, 6.2.2)."""
        edge_hz = self.width_hz // 2
        third_hz = max(self.width_hz, 6 * MHZ)
        return edge_hz, edge_hz + MHZ, edge_hz + 5 * MHZ, edge_hz + third_hz, edge_hz + self.width_hz + 5 * MHZ

    @property
    def spurious_offset_hz(self) -> int:
        """Where the spurious domain starts (7.4.1 注8, 7.4.5 注9)."""
        return self.mask_offsets_hz[-1]

    def centers_hz(self, low_hz: float, high_hz: float) -> range:
        """Every middle of the channel that keeps it within a band, with its carriers on the raster."""
        lowest_hz = round(low_hz) + self.width_hz // 2
        lowest_hz += -(lowest_hz + self.carrier_offsets_hz[0]) % RASTER_HZ
        return range(lowest_hz, round(high_hz) - self.width_hz // 2 + 1, RASTER_HZ)


SINGLES = tuple(Layout((width,)) for width in WIDTHS_MHZ)
PAIRS = tuple(map(Layout, combinations_with_replacement(WIDTHS_MHZ, 2)))


@dataclass(frozen=True)
class Channel:
    """A layout at a test frequency. `hz` is the method's 搬送波周波数: the middle of the whole channel."""

    layout: Layout
    hz: int

    @property
    def carriers_hz(self) -> tuple[int, ...]:
        return tuple(self.hz + offset_hz for offset_hz in self.layout.carrier_offsets_hz)


def block_range_hz(carrier_hz: float, width_mhz: int, first: int, count: int) -> tuple[float, float]:
    """The frequencies that `count` resource blocks take up, from block number `first`."""
    start_hz = carrier_hz + (first - blocks_in(width_mhz) / 2) * BLOCK_HZ
    return start_hz, start_hz + count * BLOCK_HZ
