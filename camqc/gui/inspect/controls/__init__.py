"""The left of Inspect."""
