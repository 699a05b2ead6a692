"""The simulated device. It knows its own physics, and no limit."""
