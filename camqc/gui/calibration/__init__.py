"""The guided calibration of a rig, and its daily check."""
