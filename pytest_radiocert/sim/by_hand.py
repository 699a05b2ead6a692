"""Simulated instruments that have no link: the simulated operator works them, by the topics that they register."""

from .instrument import SimulatedInstrument


class WorkedByHand(SimulatedInstrument):
    def answer(self, line: str) -> None:
        return None
