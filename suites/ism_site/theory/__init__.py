"""What an ideal site and ideal networks would give. Both the tests and the simulated site use it."""
