"""A run as a library: its input files loaded, its bench opened, its record kept. No pytest here."""
