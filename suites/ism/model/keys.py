"""[simulation]: what the simulated equipment really emits."""

from typing import Annotated

from pytest_radiocert.api.declaring import Decibels, Hertz, Model, Simulation, quantity


class Source(Model):
    """A line, or with a `width` a band of noise. With a `rate` it is on for `duty` of each period."""

    frequency: Hertz
    level: float
    width: Annotated[float, quantity("Hz", 0)] = 0.0
    rate: Hertz | None = None
    duty: Annotated[float, quantity("%", 0, 100, positive=True)] = 50.0
    #: Its frequency moves by this much in each second that the equipment runs.
    drift: Annotated[float, quantity("Hz")] = 0.0
    #: The one mode, load condition, line or port that has it.
    only: str | None = None
    #: It comes from the equipment's radio parts.
    radio: bool = False


class Voltage(Source):
    level: Annotated[float, quantity("dBµV", -50, 160)]


class Magnetic(Source):
    level: Annotated[float, quantity("dBµA/m", -100, 160)]


class Electric(Source):
    level: Annotated[float, quantity("dBµV/m", -50, 160)]
    azimuth: Annotated[float, quantity("°", 0, 360)] = 130.0
    #: The width of its lobe at half power. Without it, a cable radiates below 1 GHz, and a slot of 90° above.
    beamwidth: Annotated[float, quantity("°", 1, 360)] | None = None


class Behaviour(Simulation):
    mains: tuple[Voltage, ...] = ()
    wired: tuple[Voltage, ...] = ()
    #: Fields are those at 3 m in free space, in the strongest direction.
    magnetic: tuple[Magnetic, ...] = ()
    electric: tuple[Electric, ...] = ()
    #: These are there at the antenna, whether the equipment runs or not.
    ambient_magnetic: tuple[Magnetic, ...] = ()
    ambient_electric: tuple[Electric, ...] = ()
    #: Added to the noise of its power supply, rectifier and clock.
    louder: Decibels = 0.0
    #: The common-mode impedance of a wired port's cable.
    impedance: Annotated[float, quantity("ohm", positive=True)] = 150.0
    #: It stops for good after running this long.
    stops_after: Annotated[float, quantity("s", 0)] | None = None
    #: An oven that goes into intermittent operation.
    overheats: bool = False
    #: The operator knows of a cycle that takes half a minute or more.
    cycle_known: bool = True
    #: The set-up rules to which the simulated operator says no.
    broken_rules: tuple[str, ...] = ()
