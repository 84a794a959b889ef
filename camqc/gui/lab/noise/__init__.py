"""The Noise and step page."""
