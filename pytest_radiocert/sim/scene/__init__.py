"""The physics of the simulated bench: signals, paths, the site, and what a filter and a detector make of them.

Nothing here knows a command of any instrument.
"""
