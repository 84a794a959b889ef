"""Choosing the stored values that a chart, an overlay or a gauge study shows."""
