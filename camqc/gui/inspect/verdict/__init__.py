"""The right of Inspect."""
