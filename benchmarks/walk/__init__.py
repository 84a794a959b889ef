"""A seeded random walk through the real window, by mouse and keys alone."""
