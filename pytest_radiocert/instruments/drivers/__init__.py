"""One module per instrument family. Driver `a-b` is the class `DRIVER` of module `a_b`."""
