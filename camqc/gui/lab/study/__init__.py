"""The Step study page."""
