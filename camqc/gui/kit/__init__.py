"""Widgets and helpers that every workspace is built from."""
