"""What the terminal is told to send: a channel, a modulation, resource blocks, and TDD bursts."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from pytest_radiocert.api.instruments import Call
from pytest_radiocert.api.measuring import Timing

from .channels import Channel, Layout, block_range_hz, blocks_in

FRAME_S, SUBFRAME_S = 10e-3, 1e-3
#: The special subframe ends in up to two uplink symbols, which may hold a sounding signal (3GPP TS 36.211 4.2).
SOUNDING_S = SUBFRAME_S / 6
#: Bursts may differ by this share from their configuration's. A sounding signal before them adds up to 17 %.
BURST_SLACK = 0.2
#: As a modulation: a continuous plain carrier, for a counter (3.6.2).
UNMODULATED = "CW"


@dataclass(frozen=True)
class Frame:
    """A TDD uplink-downlink configuration."""

    configuration: int

    @property
    def bursts_s(self) -> tuple[tuple[float, float], ...]:
        """The start and end of each burst in one period, from the start of the first."""
        subframes = Call.uplink_subframes(self.configuration)
        starts = [n for n in subframes if n - 1 not in subframes and n * SUBFRAME_S < self.period_s]
        ends = [n + 1 for n in subframes if n + 1 not in subframes]
        return tuple(
            ((start - starts[0]) * SUBFRAME_S, (end - starts[0]) * SUBFRAME_S)
            for start, end in zip(starts, ends, strict=False)
        )

    @property
    def period_s(self) -> float:
        """T: half a frame where both halves are alike."""
        subframes = Call.uplink_subframes(self.configuration)
        return FRAME_S / 2 if all((n + 5) % 10 in subframes for n in subframes) else FRAME_S

    @property
    def duty(self) -> float:
        return len(Call.uplink_subframes(self.configuration)) / 10

    @property
    def burst_s(self) -> float:
        """The longest burst."""
        return max(end - start for start, end in self.bursts_s)

    @property
    def timing(self) -> Timing:
        return Timing(self.period_s, self.burst_s)

    @property
    def spacing_s(self) -> float:
        """The least time from the start of one burst to the start of the next."""
        starts_s = [*(start for start, _ in self.bursts_s), self.period_s]
        return min(after - before for before, after in pairwise(starts_s))


@dataclass(frozen=True)
class Allocation:
    """So many resource blocks at one end of each carrier, or all of them. `outer` is for two carriers."""

    count: int | None = None
    end: Literal["low", "high", "outer"] = "low"

    @property
    def full(self) -> bool:
        return self.count is None

    def __str__(self) -> str:
        return "full" if self.full else f"{self.count} {self.end}"

    def fits(self, layout: Layout) -> bool:
        return layout.aggregated or self.end != "outer"

    def blocks(self, layout: Layout) -> tuple[tuple[int, int], ...]:
        """The first block and the number of blocks, in each carrier."""
        found = []
        for index, total in enumerate(map(blocks_in, layout.widths_mhz)):
            count = min(self.count or total, total)
            at_top = self.end == "high" or (self.end == "outer" and index == 1)
            found.append((total - count if at_top else 0, count))
        return tuple(found)


#: The subcarrier counts that can be the worst (5.6.1, 6.6.1, 7.6.1). All blocks give the widest regrowth. One block at
#: an edge has all the power nearest to the mask, and one at each end of two carriers gives the densest products.
WORST_ALLOCATIONS = (Allocation(), Allocation(1, "low"), Allocation(1, "high"), Allocation(1, "outer"))


@dataclass(frozen=True)
class Uplink:
    """`antenna` is the port to select or to steer the power to. 0 leaves all ports at work."""

    channel: Channel
    modulation: str
    allocation: Allocation
    frame: Frame
    antenna: int = 0

    @property
    def blocks(self) -> tuple[tuple[int, int], ...]:
        return self.allocation.blocks(self.channel.layout)

    @property
    def ranges_hz(self) -> list[tuple[float, float]]:
        """The frequencies that each carrier's resource blocks take up."""
        carriers = zip(self.channel.carriers_hz, self.channel.layout.widths_mhz, self.blocks, strict=True)
        return [block_range_hz(hz, width_mhz, *blocks) for hz, width_mhz, blocks in carriers]
