"""A simulated cam on a simulated bench, served through real ports."""
