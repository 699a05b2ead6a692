"""Clearance: every frequency of a band ends with a bound under its limit, or with the quantity that the law limits.

`refining` is the loop, and `band_work` decides what one band needs next. `bounds` has the sweeps and what they prove,
`cover` what is known so far, `following` the emissions that move, `strays` those that keep a time of their own, and
`mean_power` the final measurement. Readings come from a device's ports (`sources`) or from all around it
(`all_around`). `gathering` makes the `result`, which holds each `emission` and judges them.
"""
