"""Files of positions in time."""
