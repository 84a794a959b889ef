"""Measuring a whole shaft, lobe by lobe, on one angle zero. Start at `job.py`."""
