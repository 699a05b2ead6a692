"""The instruments, cables, device and operator of one run, as a whole."""
