"""From a scene's coordinates to the screen's, where a point is the complex number x + iy in pixels."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF

from camqc.kinematics.motion import ComplexArray, FloatArray


@dataclass(frozen=True)
class Camera:
    """What the user has done with the mouse. The angles matter only in space."""

    zoom: float = 1.0
    pan: complex = 0j
    azimuth: float = math.radians(-55)
    elevation: float = math.radians(22)


class View:
    """Fits `extent[point, axis]` into `area`, at one scale for every axis."""

    def __init__(self, extent: FloatArray, area: QRectF, camera: Camera) -> None:
        self.area, self.low, self.high = area, extent.min(axis=0), extent.max(axis=0)
        self.in_space = extent.shape[1] == 3
        self._axes: ComplexArray = np.array([1, -1j])
        if self.in_space:
            across = np.array([-math.sin(camera.azimuth), math.cos(camera.azimuth), 0])
            back = np.array([-across[1], across[0], 0])
            up = math.sin(camera.elevation) * back + [0, 0, math.cos(camera.elevation)]
            self._axes = across - 1j * up
            # The floor is in view too.
            extent = np.vstack([extent, np.column_stack([extent[:, :2], np.full(len(extent), self.low[2])])])
        flat = extent @ self._axes
        width, height = np.ptp(flat.real), np.ptp(flat.imag)
        least = max(width, height) / 1e6 or 1.0
        self.scale = camera.zoom * min(area.width() / max(width, least), area.height() / max(height, least))
        middle = complex(flat.real.min() + width / 2, flat.imag.min() + height / 2)
        self._origin = complex(area.center().x(), area.center().y()) + camera.pan - self.scale * middle

    def place(self, points: ArrayLike) -> ComplexArray:
        """Takes [..., axis], or complex numbers for points in the plane."""
        given = np.asarray(points)
        return np.asarray(
            self._origin + self.scale * (given.conj() if np.iscomplexobj(given) else given @ self._axes)
        )

    def in_plane(self, x: float, y: float) -> complex:
        """The point of a planar scene that is at this pixel."""
        return ((complex(x, y) - self._origin) / self.scale).conjugate()


def round_step(least: float) -> float:
    """The smallest 1, 2 or 5 times a power of ten that is not below `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(each * decade for each in (1, 2, 5, 10) if each * decade >= least)
