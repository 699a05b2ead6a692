"""A house test of a beacon that sends a plain carrier."""
