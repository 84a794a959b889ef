"""What the daily check must remember of the cam that calibrated the rig."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CheckCam:
    """It stays in the rig file, and out of readings and history. Scatters are standard deviations."""

    form_mm: tuple[float, ...]  # deviation from the part, at even steps from its 0°
    flipped_form_mm: tuple[float, ...]  # as it reads end for end; empty where it was never flipped
    scatter_mm: tuple[float, ...]  # independent noise, then short and long wander
    scatter_deg: tuple[float, ...]  # the same, where it grows with slope
    clamping_mm: tuple[float, ...]  # of the terms "drift", "mounting" and "heave"
