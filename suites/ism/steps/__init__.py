"""How each case is measured."""
