"""From tables to cam readings: which columns are angle and lift, in what units, and what is amiss."""
