"""The guardian: a second process that makes the bench safe if the run dies before it could."""
