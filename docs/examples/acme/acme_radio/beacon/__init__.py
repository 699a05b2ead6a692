"""A house test of a beacon that sends a carrier in bursts."""
