"""The pytest side of a run. Imported only when --dut is given."""
