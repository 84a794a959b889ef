"""Judging a cam: alignment, uncertainty, checks, findings and the verdict."""
