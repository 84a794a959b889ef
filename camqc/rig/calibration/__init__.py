"""Self-calibration: what turns with a re-clamped cam is the cam's, and what stays is the rig's.

Start at `fit.py`. `check.py` is the daily check.
"""
