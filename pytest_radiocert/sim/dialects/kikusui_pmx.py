"""A Kikusui PMX-A supply."""

from ..supply import SimulatedSupply


class KikusuiPmx(SimulatedSupply):
    identity = ("KIKUSUI", "PMX35-3A", "IFC01.56 IOC01.10")


DIALECT = KikusuiPmx
