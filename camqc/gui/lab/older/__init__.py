"""The Older methods page."""
