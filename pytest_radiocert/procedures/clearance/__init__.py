"""Clearance: every frequency of a band ends with a bound under its limit, or with the quantity that the law limits.

`bounds` has the sweeps and what they prove, `cover` what is known so far, and `mean_power` the final measurement.
`refining` drives them, on a device's ports (`sources`) or all around it (`all_around`), and `result` is what comes out.
"""
