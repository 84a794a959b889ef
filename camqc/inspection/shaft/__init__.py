"""Judging what only a shaft has: the axis of its journals, and the angles between its lobes."""
