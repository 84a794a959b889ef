"""The Linkages page."""
