"""Arithmetic on traces. Pure numpy, with no input or output."""
