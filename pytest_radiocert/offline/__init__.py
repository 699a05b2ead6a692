"""What `radiocert analyze` makes of a saved trace or a recording, with no bench."""
