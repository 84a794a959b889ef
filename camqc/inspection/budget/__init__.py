"""One uncertainty budget: every known doubt, sent through the same fits and filter as the readings."""
