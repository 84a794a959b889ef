"""Linkages written as equations, and their positions by Draghilev's method."""
