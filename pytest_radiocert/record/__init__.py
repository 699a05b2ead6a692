"""What a run leaves behind. The journal is the source; every other output is built from it."""
