"""A planar rigid body from its landmarks, by H. J. Sommer III's least-squares method.

Points and vectors are complex numbers, x + iy.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from camqc.errors import InputError
from camqc.kinematics.motion import BoolArray, ComplexArray, FloatArray
from camqc.lab.rigid.pose import Pose, fit_pose, weighted_mean
from camqc.lab.tracks.motion import derive_track

ORDERS = ("velocity", "acceleration", "jerk", "snap")
_FARTHEST_POLE = 1e6  # in sizes of the body; beyond it, a pole is at infinity
_NOWHERE = complex(np.nan, np.nan)


@dataclass(frozen=True, eq=False)
class Rates:
    """Indexed [order, sample], from velocity to snap. NaN marks a value that cannot be known."""

    centroid: ComplexArray  # of the landmarks in use; its order 0 is position, so it has one more row
    angular: FloatArray  # radians per second, per second², ...; anticlockwise is positive
    operators: ComplexArray  # a point of the body has this derivative: operator × (point − pole)
    poles: ComplexArray  # where that derivative is zero; NaN at infinity

    @property
    def centre(self) -> ComplexArray:
        """The instant centre. Its path is the fixed centrode."""
        return np.asarray(self.poles[0])

    @property
    def translating(self) -> BoolArray:
        """Where the body does not turn, so that its instant centre is at infinity."""
        return np.asarray(np.isfinite(self.angular[0]) & np.isnan(self.centre))

    def derivative_at(self, point: ArrayLike, order: int = 1) -> ComplexArray:
        """Velocity (order 1) up to snap (order 4) of the body's point that is now at `point`."""
        return np.asarray(self.centroid[order] + self.operators[order - 1] * (point - self.centroid[0]))

    @property
    def centre_velocity(self) -> ComplexArray:
        """Of the centre along its centrode. The point of the body that lies there is at rest."""
        return self._centre_derivatives()[0]

    @property
    def fixed_curvature(self) -> FloatArray:
        """Of the fixed centrode, positive where it bends left. NaN where the centre stands still."""
        first, second = self._centre_derivatives()
        return np.asarray((first.conj() * second).imag / self._centre_speed() ** 3)

    @property
    def moving_curvature(self) -> FloatArray:
        """Of the moving centrode, which rolls on the fixed one without slipping."""
        return np.asarray(self.fixed_curvature - self.angular[0] / self._centre_speed())

    def _centre_derivatives(self) -> tuple[ComplexArray, ComplexArray]:
        _, velocity, acceleration, jerk, _ = self.centroid
        per_omega = 1 / np.where(self.translating, np.nan, self.angular[0])
        growth = self.angular[1] * per_omega
        arm = 1j * velocity * per_omega  # from the centroid to the centre
        arm_rate = 1j * acceleration * per_omega - growth * arm
        arm_bend = 1j * jerk * per_omega - 2 * growth * arm_rate - self.angular[2] * per_omega * arm
        return velocity + arm_rate, acceleration + arm_bend

    def _centre_speed(self) -> FloatArray:
        speed = np.abs(self.centre_velocity)
        return np.where(speed > 1e-3 * np.abs(self.centroid[1]) + 1e-30, speed, np.nan)


@dataclass(frozen=True, eq=False)
class RigidBody(Rates):
    """`landmarks[sample, landmark]` holds hidden ones too, put where the others say they are."""

    time_s: FloatArray
    landmarks: ComplexArray
    seen: BoolArray
    pose: Pose

    @property
    def moving_centrode(self) -> ComplexArray:
        """The instant centre as seen from the body, in the frame of `pose.shape`."""
        return np.asarray((self.centre - self.pose.origin) * np.exp(-1j * self.pose.angle))


def rates(derivatives: Sequence[ArrayLike]) -> Rates:
    """From landmarks' positions and up to four derivatives, each [sample, landmark] and NaN if hidden."""
    given = np.asarray(derivatives, dtype=np.complex128)
    motion = np.concatenate([given, np.full((5 - len(given), *given.shape[1:]), _NOWHERE)])
    position = motion[0]
    seen = np.isfinite(position) & np.isfinite(motion[1:])  # [order, sample, landmark]
    # Near a gap each order may rest on other landmarks, so each has a centroid of its own.
    means, mean_rates = weighted_mean(position, seen), weighted_mean(motion[1:], seen)
    arms = np.where(seen, position - means[..., None], 0)
    inertia = (np.abs(arms) ** 2).sum(axis=-1)
    inertia = np.where(inertia > 0, inertia, np.nan)
    turning = (np.where(seen, motion[1:], 0) * arms.conj()).imag.sum(axis=-1) / inertia

    omega, alpha = turning[:2]
    angular_jerk, angular_snap = turning[2] + omega**3, turning[3] + 6 * omega**2 * alpha
    inward = [0 * omega, omega**2, 3 * omega * alpha, 4 * omega * angular_jerk + 3 * alpha**2 - omega**4]
    operators = 1j * turning - np.array(inward)
    centroid = np.concatenate([means[:1], mean_rates + operators * (means[0] - means)])
    finite = np.abs(operators) * np.sqrt(inertia) * _FARTHEST_POLE > np.abs(mean_rates)
    poles = np.where(finite, means - mean_rates / np.where(finite, operators, 1), _NOWHERE)
    return Rates(centroid, np.array([omega, alpha, angular_jerk, angular_snap]), operators, poles)


def rigid_body(
    time_s: ArrayLike, landmarks: ArrayLike, method: str = "adjusted", period_s: float | None = None
) -> RigidBody:
    """The motion of a body from `landmarks[landmark, sample, axis]`: x and y, or NaN where hidden.

    `method` and `period_s` are those of `derive_track`. A sample needs two landmarks in sight.
    """
    times, points = np.asarray(time_s, dtype=np.float64), np.asarray(landmarks, dtype=np.float64)
    if points.ndim != 3 or len(points) < 2 or points.shape[1:] != (times.size, 2) or np.isinf(points).any():
        raise InputError("A rigid body needs two or more landmarks, each with an x and a y at every time.")
    measured = as_complex(points).T
    seen = np.isfinite(measured)
    pose = fit_pose(measured)
    # A landmark hidden for one sample would otherwise have no adjusted values for thirteen.
    restored = np.where(seen, measured, pose.place(pose.shape))
    tracks = [derive_track(times, as_pairs(each), method, period_s) for each in restored.T]
    # Smoothed positions would shrink a turning body, and so overstate its rates.
    found = [restored] + [as_complex(np.stack([getattr(t, name) for t in tracks], axis=1)) for name in ORDERS]
    body = rates([np.where(seen, each, _NOWHERE) for each in found])
    if not pose.turns:  # whatever turning the differences show is noise
        body = replace(body, poles=np.full_like(body.poles, _NOWHERE))
    return RigidBody(**vars(body), time_s=times, landmarks=restored, seen=seen, pose=pose)


def relative_centre(first: Rates, second: Rates) -> ComplexArray:
    """The point at which two bodies have the same velocity. NaN where they turn at the same rate."""
    if first.angular.shape != second.angular.shape:
        raise InputError("The two bodies must be sampled at the same times.")
    # Unlike a weighted mean of their centres, this holds when one of the bodies only translates.
    here = first.centroid[0]
    slip, turning = second.derivative_at(here) - first.centroid[1], second.angular[0] - first.angular[0]
    scale = np.abs(second.centroid[0] - here) + np.abs(here)
    finite = np.abs(turning) * _FARTHEST_POLE > np.abs(first.angular[0]) + np.abs(slip) / (scale + 1e-300)
    return np.where(finite, here + 1j * slip / np.where(finite, turning, 1), _NOWHERE)


def as_complex(pairs: FloatArray) -> ComplexArray:
    return np.asarray(pairs[..., 0] + 1j * pairs[..., 1])


def as_pairs(points: ComplexArray) -> FloatArray:
    return np.stack([points.real, points.imag], axis=-1)
