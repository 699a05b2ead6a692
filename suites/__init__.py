"""One package per test method."""
