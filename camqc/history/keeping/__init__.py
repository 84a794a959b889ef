"""Showing that History is as it was stored, and putting it right when it is not."""
