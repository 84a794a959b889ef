"""Points that move in time."""
