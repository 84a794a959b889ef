"""Describing a cam without judging it: its laws, lobe figures and shape."""
