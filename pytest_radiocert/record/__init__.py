"""The journal, and the results that follow from it."""
