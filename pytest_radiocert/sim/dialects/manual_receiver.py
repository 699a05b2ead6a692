"""A measuring receiver that the simulated operator sets, reads and exports from."""

from ...analysis.trace import Sweep
from ...instruments.receiver import APD_SHARES, DBUV_AT_0_DBM, PEAK, Scan, Weighting
from ..receiver import SimulatedReceiver
from ..scene.world import World
from .manual_analyzer import ManualAnalyzer

_DETECTORS = {"peak": "MAX PEAK", "quasi-peak": "QUASI PEAK", "average": "CISPR AV", "log-average": "MAX PEAK"}


class ManualReceiver(SimulatedReceiver, ManualAnalyzer):
    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        world.topics |= {f"{name}.level": self.level, f"{name}.apd": self.take_apd, f"{name}.exceeded": self.exceeded}

    def weighting(self) -> Weighting:
        return self.panel.weighting if isinstance(self.panel, Scan) else PEAK

    def has_cispr_filter(self) -> bool:
        return True

    def detector_name(self) -> str:
        return _DETECTORS[self.weighting()]

    def level(self, sweep: Sweep) -> float:
        self.set_and_start(sweep)
        return float(self.levels_dbm.max()) + DBUV_AT_0_DBM

    def take_apd(self, hz: float, time_s: float, attenuation_db: float) -> None:
        self.state |= {"center": hz, "attenuation": attenuation_db}
        self.take_statistics(1e6, time_s)

    def exceeded(self, share: float) -> float:
        mean_dbm, over_db = self.statistics
        return mean_dbm + over_db[APD_SHARES.index(share)] + DBUV_AT_0_DBM


DIALECT = ManualReceiver
