"""Benches whose errors are known. They share no code with the simulator or the fit."""

from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np
from scipy.signal import lfilter

from camqc.kinematics.follower import Follower
from camqc.readings.trace import Trace
from camqc.rig.calibration.cam import Cam, Taken
from camqc.rig.calibration.fit import fit
from tests.cams import bump, cam, wave

BALL = Follower("roller", 1.5)
PART = cam(base_radius_mm=23.5, follower=BALL)
RADIUS_MM = 25.0
EVEN = [(0, False), (120, False), (240, False), (60, True), (180, True), (300, True)]
UNEVEN = [(0, False), (105, False), (255, False), (60, True), (165, True), (315, True)]


def bad_form(angle_deg):
    """About 50 µm, of no symmetry, with a narrow dent."""
    parts = (
        wave(0.02, 2, 20),
        wave(0.015, 3, 50),
        wave(0.008, 7, 9),
        bump(0.03, 50, 40),
        bump(-0.04, 215, 4),
    )
    return sum(each(angle_deg) for each in parts)


def waves_at(waves, rig_deg):
    return sum((size * np.cos(order * np.radians(rig_deg) + at) for order, size, at in waves), 0 * rig_deg)


@dataclass(frozen=True)
class Bench:
    rng: np.random.Generator = field(repr=False)
    angle: tuple = ()  # order, amplitude, phase
    runout: tuple = ()
    stem_mm: float = 0.0
    lean_deg: float = 0.0
    scale: float = 0.0
    cyclic_mm: float = 0.0
    hysteresis_mm: float = 0.0
    drift_mm: float = 0.0
    wander_mm: float = 0.002
    noise_mm: float = 0.0005
    mounting_mm: float = 0.003
    unsteady_deg: float = 0.0  # latency times a wandering speed
    backlash_deg: float = 0.0
    force_n: float = 1.25
    drag_nmm: float = 6.0
    stiffness_nmm: float = np.inf

    def turn(
        self, part, clamped_deg, flipped=False, *, step=1.0, form=None, lost_deg=0.0, radius_mm=RADIUS_MM
    ):
        rng, sign = self.rng, -1 if flipped else 1
        rig_deg = np.arange(0, 360 + step / 2, step)
        true_deg = rig_deg + lost_deg

        def lift_at(spindle_deg):
            cam_deg = sign * (spindle_deg + clamped_deg) % 360
            return part.motion(cam_deg).lift + (form(cam_deg) if form else 0.0)

        def wandering(size, kept):
            keep = kept**step
            shocks = rng.normal(0, size, rig_deg.size)
            shocks[1:] *= np.sqrt(1 - keep**2)
            return lfilter([1], [1, -keep], shocks)

        spindle_deg = true_deg + waves_at(self.angle, true_deg) + wandering(self.unsteady_deg, 0.95)
        torque = self.force_n * np.degrees(lift_at(spindle_deg + 0.05) - lift_at(spindle_deg - 0.05)) / 0.1
        spindle_deg += self.backlash_deg * (-torque > self.drag_nmm)
        spindle_deg -= np.degrees((torque + self.drag_nmm) / self.stiffness_nmm)
        centre = complex(*rng.normal(0, self.mounting_mm, 2)) * np.exp(1j * np.radians(true_deg))
        lift_mm = lift_at(spindle_deg)
        for _ in range(4):
            turned = np.arcsin((self.stem_mm - centre.real) / (radius_mm + lift_mm))
            lift_mm = lift_at(spindle_deg + np.degrees(turned - np.arcsin(self.stem_mm / radius_mm)))
        lift_mm = (lift_mm + centre.imag) / np.cos(np.radians(self.lean_deg)) + waves_at(
            self.runout, true_deg
        )
        held_mm = lift_mm.copy()
        for at in range(1, held_mm.size):
            half = self.hysteresis_mm / 2
            held_mm[at] = min(max(held_mm[at - 1], lift_mm[at] - half), lift_mm[at] + half)
        read_mm = held_mm * (1 + self.scale) + rng.uniform(0, 2)
        read_mm += self.cyclic_mm * np.sin(2 * np.pi * read_mm / 1.3) + self.drift_mm * rig_deg / 360
        read_mm += wandering(self.wander_mm, 0.9) + rng.normal(0, self.noise_mm, rig_deg.size)
        return Trace(rig_deg, np.round(read_mm, 3))

    def turns(self, part=PART, clampings=UNEVEN, **how):
        start_deg = self.rng.uniform(0, 360)
        return [
            Taken(f"turn{number}.csv", self.turn(part, start_deg + at, flipped, **how), flipped)
            for number, (at, flipped) in enumerate(clampings, 1)
        ]

    def with_waves(self, **ranges):
        """As in o1=(0.02, 0.1): that order of angle error, of a size in that range."""
        drawn = [
            (int(key[1:]), self.rng.uniform(*span), self.rng.uniform(0, 7)) for key, span in ranges.items()
        ]
        return replace(self, angle=(*self.angle, *drawn))


def _any_bench(seed):
    rng = np.random.default_rng(seed)

    def signed(least, most):
        return rng.choice([-1, 1]) * rng.uniform(least, most)

    lean_deg = signed(0, 1)
    spans = {1: (0.001, 0.005), 2: (0, 0.0015), 3: (0, 0.0015)}
    return Bench(
        rng,
        runout=tuple((order, rng.uniform(*span), rng.uniform(0, 7)) for order, span in spans.items()),
        stem_mm=signed(0.05, 0.3) + RADIUS_MM * np.sin(np.radians(lean_deg)),
        lean_deg=lean_deg,
        scale=signed(0, 0.0015) / 10,
        cyclic_mm=0.003 * rng.uniform(0.1, 0.25),
        hysteresis_mm=0.003 * rng.uniform(0.2, 0.67),
        drift_mm=signed(0.001, 0.005),
    )


def encoder_bench(seed):
    return _any_bench(seed).with_waves(o1=(0.02, 0.1), o2=(0.02, 0.1), o3=(0, 0.015), o4=(0, 0.01))


def hand_bench(seed):
    bench = encoder_bench(seed)
    return replace(bench, unsteady_deg=bench.rng.uniform(0.005, 0.03) * 10 * 0.3)


def belt_bench(seed):
    bench = _any_bench(seed).with_waves(o1=(0.03, 0.12), o3=(0.02, 0.08), o60=(0.003, 0.01))
    bench = bench.with_waves(o50=(0.005, 0.04), o100=(0.005, 0.04), o200=(0.005, 0.04))
    draw = bench.rng.uniform
    return replace(
        bench,
        backlash_deg=draw(0.05, 0.2),
        force_n=draw(1, 1.5),
        drag_nmm=draw(3, 10),
        stiffness_nmm=draw(1e4, 2.5e4),
    )


def rough_bench(seed):
    return encoder_bench(seed).with_waves(**{f"o{order}": (0.005, 0.02) for order in range(5, 13)})


def fitted(taken, part=PART, probe=BALL, accuracy=None):
    return fit(Cam(part, probe), taken, accuracy, datetime(2026, 3, 14, 9, 30))


def angle_left_deg(bench, calibration):
    """At every whole degree."""
    rig_deg = np.arange(360.0)
    return waves_at(bench.angle, rig_deg) - sum(each.at(rig_deg) for each in calibration.angle_deg)


def later_turn(bench, calibration, part=PART, radius_mm=RADIUS_MM):
    """A perfect cam's corrected error, and two standard deviations of what the calibration owns up to.

    The gauge's own errors and the cam's mounting are not the calibration's to state, and are left out.
    """
    exact = replace(
        bench, noise_mm=0.0, scale=0.0, cyclic_mm=0.0, hysteresis_mm=0.0, mounting_mm=0.0, lean_deg=0.0
    )
    clamped_deg = bench.rng.uniform(0, 360)
    trace = exact.turn(part, clamped_deg)
    motion = part.motion(trace.angle_deg + clamped_deg)
    slope = np.radians(motion.velocity)

    def without_set_up(values):
        set_up = np.column_stack([slope, np.ones_like(slope)])
        values = values - set_up @ np.linalg.lstsq(set_up, values, rcond=None)[0]
        return values - values[motion.lift < 1e-9].mean()

    error_mm = (
        trace.lift_mm - motion.lift - calibration.error_mm(trace.angle_deg, slope, motion.lift, radius_mm)
    )
    shapes = [calibration.stem_uncertainty_mm * motion.velocity / (radius_mm + motion.lift)]
    for waves, times in ((calibration.angle_deg, slope), (calibration.runout_mm, 1.0)):
        phases = [(each.uncertainty, each.order * np.radians(trace.angle_deg)) for each in waves]
        shapes += [size * times * kind(phase) for size, phase in phases for kind in (np.cos, np.sin)]
    half_play_deg = calibration.play_deg / 2 / np.sqrt(3)
    shapes += [half_play_deg * np.abs(slope), half_play_deg * slope**2 / np.abs(slope).max()]
    variance = sum(without_set_up(shape) ** 2 for shape in shapes)
    variance += calibration.leftover_mm**2 + (calibration.leftover_deg * slope) ** 2
    return without_set_up(error_mm), 2 * np.sqrt(variance)
