"""Which cases the method requires of a declaration, and what the record says of them."""
