"""The public path of the antenna patterns, for a suite's device model."""

from .scene.propagation import Pattern, beam, dipole, isotropic

__all__ = ["Pattern", "beam", "dipole", "isotropic"]
