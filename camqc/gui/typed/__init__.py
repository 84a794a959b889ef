"""The table of typed readings."""
