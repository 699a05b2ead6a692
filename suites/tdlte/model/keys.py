"""[simulation]: what the simulated terminal is really like."""

from typing import Annotated, Literal

from pydantic import Field, StrictBool

from pytest_radiocert.api.declaring import Dbm, Decibels, OffsetHertz, quantity
from pytest_radiocert.api.simulating import BurstSimulation, Sideband, Spur


class ReceiverSpur(Spur):
    in_bursts: StrictBool = False


class OffSpur(Spur):
    """With a `length`, it is on for only that long, from `after` the end of each burst."""

    after: Annotated[float, quantity("s", 0)] = 0.0
    length: Annotated[float, quantity("s", 0)] | None = None


class TerminalSimulation(BurstSimulation):
    power: Dbm | None = None
    power_per_volt: Decibels = 0.3
    port_imbalance: Decibels = 0.0
    burst_stretch: float = Field(default=1.0, ge=0.1, le=1.5)
    frequency_error: OffsetHertz = 25.0
    drift_per_volt: OffsetHertz = 10.0
    drift_per_degree: OffsetHertz = -1.5
    vibration_shift: OffsetHertz = 8.0
    bandwidth_stretch: float = Field(default=1.0, ge=0.1, le=2)
    distortion: Annotated[float, quantity("dB", -100, -6)] = -30.0
    reverse_gain: Decibels = 15.0
    harmonics: tuple[Decibels, ...] = (-62.0, -68.0)
    spurs: tuple[Spur, ...] = (Spur.model_construct(frequency=2.8e9, level=-42.0),)
    sidebands: tuple[Sideband, ...] = ()
    off_power: Dbm = -62.0
    off_spurs: tuple[OffSpur, ...] = ()
    secondary: tuple[ReceiverSpur, ...] = (ReceiverSpur.model_construct(frequency=7.68e9, level=-60.0),)
    ignores: tuple[Literal["allocation", "antenna", "receive"], ...] = ()
