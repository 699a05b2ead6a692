"""The simulated bench: an RF scene, and SCPI instruments that look at it."""
