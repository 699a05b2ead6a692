"""One simulated instrument per driver: the class `DIALECT` of the module with the driver's name."""
