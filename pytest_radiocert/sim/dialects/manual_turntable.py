"""A turntable that the simulated operator works."""

from ..motor import Unwired

DIALECT = Unwired
