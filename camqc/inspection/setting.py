"""What the rest of a shaft tells about one lobe: how its axis moves, and where the gauge's zero is."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from camqc.kinematics.motion import ComplexArray, FloatArray


@dataclass(frozen=True, eq=False)
class Axis:
    """Waves of the datum journals, in the rig's angle, and how far each order moves the shaft."""

    order: FloatArray
    wave_mm: ComplexArray
    sigma_mm: FloatArray  # of its cosine, and of its sine
    towards: ComplexArray  # the gauge, for each mm of the wave
    sideways: ComplexArray
    is_guess: bool = False  # a datum journal has no sound readings

    def error_mm(self, rig_deg: FloatArray, pressure_tangent: FloatArray) -> FloatArray:
        return np.asarray((self.wave_mm @ self._effects(rig_deg, pressure_tangent)).real)

    def shapes_mm(self, rig_deg: FloatArray, pressure_tangent: FloatArray) -> tuple[FloatArray, ...]:
        effects = self.sigma_mm[:, None] * self._effects(rig_deg, pressure_tangent)
        return (*effects.real, *effects.imag)

    def _effects(self, rig_deg: FloatArray, pressure_tangent: FloatArray) -> ComplexArray:
        turned = np.exp(1j * np.outer(self.order, np.radians(rig_deg)))
        return np.asarray((self.towards[:, None] - np.outer(self.sideways, pressure_tangent)) * turned)


class KnownRadius(NamedTuple):
    """A journal of known size, read with the same zero of the gauge."""

    journal: str
    radius_mm: float
    reading_mm: float
    sigma_mm: float
    is_measured: bool  # by micrometer, and not taken from the drawing


class Setting(NamedTuple):
    axis: Axis | None = None
    master_axis: Axis | None = None  # while the master was read
    known_radius: KnownRadius | None = None


LONE = Setting()
