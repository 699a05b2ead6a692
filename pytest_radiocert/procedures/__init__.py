"""Measurement steps that several methods share."""
