"""A switch unit. Each channel list is one relay, which stays closed until it is opened."""

from ..instrument import ScpiSimulation, command

_RELAY_S = 0.02


class ScpiSwitch(ScpiSimulation):
    identity = ("Agilent Technologies", "34980A", "2.51")

    def preset(self) -> None:
        self.closed = self.world.closed[self.name] = set()

    @command("ROUTe:CLOSe")
    def close(self, argument: str) -> None:
        self.closed.add(argument.replace(" ", ""))
        self.world.clock.sleep(_RELAY_S)

    @command("ROUTe:OPEN")
    def open(self, argument: str) -> None:
        self.closed.discard(argument.replace(" ", ""))

    @command("ROUTe:CLOSe?")
    def is_closed(self, argument: str) -> bool:
        return argument.replace(" ", "") in self.closed


DIALECT = ScpiSwitch
