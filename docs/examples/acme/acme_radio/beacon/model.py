"""The simulated beacon. It knows its own physics, and no limit."""

from pytest_radiocert.api.simulating import Bursts, DeviceModel, Signal, by_product, unsteady

from .declaration import Beacon


class SimulatedBeacon(DeviceModel):
    def __init__(self, dut: Beacon) -> None:
        super().__init__()
        self.hz, self.true = dut.radio.frequency, dut.simulation
        burst = self.true.burst or dut.radio.burst
        self.bursts = Bursts(((0.0, burst.length),), burst.period).jittered(self.true)

    def emit(self, port: str) -> list[Signal]:
        """10 mW at 12 V, and it goes with the square of the voltage."""
        if self.action != "transmit":
            return []
        carrier = Signal(self.hz, 10 * ((self.world.supply_v or 0) / 12) ** 2, bursts=self.bursts)
        signals = unsteady([carrier], self.true)
        for spur in self.true.spurs:
            signals += by_product(spur, spur.frequency, spur.level, self.bursts)
        return signals
