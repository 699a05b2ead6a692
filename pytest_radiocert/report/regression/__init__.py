"""Margins from run to run. Nothing here changes a legal verdict."""
