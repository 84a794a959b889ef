"""From a linkage to its positions at equal steps of time."""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from camqc.bundled import resource
from camqc.errors import InputError
from camqc.files.part_file import load_cam
from camqc.files.tracks.recording import Recording, Track
from camqc.kinematics.motion import FloatArray
from camqc.lab.linkage.assembly import assemble, first_tangent
from camqc.lab.linkage.curve import Curve, trace_curve
from camqc.lab.linkage.formulas import Lift
from camqc.lab.linkage.model import Linkage
from camqc.lab.linkage.parser import parse_linkage
from camqc.lab.linkage.system import LONGEST_SECONDS, System
from camqc.lab.linkage.timing import Timing
from camqc.lab.tracks.motion import derive_track
from camqc.parts.part import Part
from camqc.readings.turn import wrap_deg
from camqc.units import MM_PER_UNIT

SAMPLES = 360
FEWEST_SAMPLES, MOST_SAMPLES = 12, 20_000
TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class OutputMotion:
    """Rates are per second, and NaN beside a reversal of the drive, where they have no bound."""

    unit: str
    value: FloatArray
    velocity: FloatArray
    acceleration: FloatArray


@dataclass(frozen=True, eq=False)
class LinkageRun:
    """One whole cycle without a repeat of its start, or an open run, for which `period_s` is None."""

    linkage: Linkage
    part: Part | None  # the cam, if the linkage has one
    time_s: FloatArray
    period_s: float | None
    points: Mapping[str, FloatArray]  # each [sample, axis]
    outputs: Mapping[str, OutputMotion]
    unknowns: FloatArray  # [sample, unknown]
    travel: float  # of the drive
    residual: float  # the worst miss of any equation at any sample
    reversals_s: FloatArray
    notes: tuple[str, ...]

    @property
    def cam_angle_deg(self) -> FloatArray:
        assert self.linkage.cam
        return wrap_deg(np.degrees(self.unknowns[:, self.linkage.cam.angle]))

    @property
    def recording(self) -> Recording:
        """Every point as a track."""
        unit = self.linkage.unit
        tracks = (Track(name, self.time_s, path, unit, self.period_s) for name, path in self.points.items())
        notes = _reversal_notes(self.linkage.drive.name, self.reversals_s)
        return Recording(self.linkage.name, tuple(tracks), tuple(notes))


def follow_linkage(linkage: Linkage, samples: int = SAMPLES, part: Part | None = None) -> LinkageRun:
    """Assembles the linkage and drives it through one cycle, with `samples` at equal steps of time.

    `part` is the cam of a linkage that has one; the default is the cycloidal example. InputError says why
    a linkage cannot be assembled or moved.
    """
    return _follow(linkage, samples, part, None)


def follow_sweep(linkage: Linkage, samples: int = SAMPLES, part: Part | None = None) -> dict[str, LinkageRun]:
    """A run for each value of the swept freedom, under a name like "tilt = 10°"; or the one run, under ""."""
    sweep = linkage.sweep
    if sweep is None or sweep.name in linkage.settings:
        return {"": follow_linkage(linkage, samples, part)}
    runs, deadline = {}, time.thread_time() + LONGEST_SECONDS
    for text, value in sweep.values.items():
        name = f"{sweep.name} = {text}"
        each = parse_linkage(
            linkage.text, f"{linkage.source} ({name})", {**linkage.settings, sweep.name: value}
        )
        runs[name] = _follow(each, samples, part, deadline)
    return runs


def output_values(system: System, x: FloatArray) -> FloatArray:
    """[position, output], with angles in radians."""
    terms = [output.term for output in system.linkage.outputs]
    return system.linkage.formulas.values(terms, x * system.scale, system.lift)


def _part_lift(part: Part, unit: str) -> Lift:
    def lift(angle: FloatArray) -> tuple[FloatArray, FloatArray]:
        # A master's own readings are too rough to take a tangent from.
        motion = (part.master.smooth_motion if part.master else part.motion)(np.degrees(angle))
        return motion.lift / MM_PER_UNIT[unit], motion.velocity / MM_PER_UNIT[unit]

    return lift


def _follow(linkage: Linkage, samples: int, part: Part | None, deadline: float | None) -> LinkageRun:
    if not FEWEST_SAMPLES <= samples <= MOST_SAMPLES:
        raise InputError(f"Take from {FEWEST_SAMPLES} to {MOST_SAMPLES} samples, not {samples}.")
    part = (part or load_cam(resource("parts", "cycloidal.toml"))) if linkage.cam else None
    system = System(linkage, _part_lift(part, linkage.unit) if part else None, deadline)
    drive, unit = linkage.drive, system.scale[system.drive[0]]
    speed = drive.speed or (part.speed_rpm * math.pi / 30 if part else 1.0)
    rate = abs(speed) / unit
    farthest = rate * (drive.seconds or math.inf)

    start = assemble(system)
    curve = trace_curve(system, start, first_tangent(system, start, speed), farthest)
    if np.ptp(curve.nodes[:, system.drive], axis=0).max() < min(1e-5, farthest / 2):
        raise InputError(
            f"{linkage.source}: the linkage can be assembled, but {drive.name} cannot move. "
            "Drive something else, or change the lengths."
        )
    timing = Timing(system, curve)
    total = min(timing.total, farthest)
    closed = curve.closed and total > timing.total * (1 - 1e-12)
    travel = np.linspace(0, total, samples + 1)[: samples if closed else None]
    found = timing.positions(travel)
    points = system.points(found.x)
    if not (found.solved.all() and np.isfinite(points).all()):
        lost_s = travel[np.argmin(found.solved & np.isfinite(points).all(axis=(1, 2)))] / rate
        raise InputError(
            f"{linkage.source}: the linkage comes apart {lost_s:.4g} s after the start. Look for a formula "
            "that jumps or has no value there."
        )
    residual = float(np.abs(system.written_misses(found.x)).max(initial=0.0))
    time_s, reversals_s = travel / rate, timing.reversals[timing.reversals <= total] / rate
    period_s = total / rate if closed else None
    return LinkageRun(
        linkage,
        part,
        time_s,
        period_s,
        dict(zip(linkage.points, points.swapaxes(0, 1), strict=True)),
        _outputs(system, found.x, curve.nodes[-1] - start if closed else None, time_s[1], reversals_s),
        found.x * system.scale,
        total * unit,
        residual,
        reversals_s,
        tuple(_notes(drive.name, curve, reversals_s, total / rate, residual)),
    )


def _outputs(
    system: System, x: FloatArray, cycle: FloatArray | None, step_s: float, reversals_s: FloatArray
) -> dict[str, OutputMotion]:
    """`cycle` is what one cycle adds to the unknowns. An angle that winds on must not jump at its end."""
    around = np.vstack([x[-1] - cycle, x, x[0] + cycle]) if cycle is not None else np.vstack([x[0], x, x[-1]])
    time_s = (np.arange(len(around)) - 1) * step_s
    reversals_s = reversals_s if cycle is None else np.append(reversals_s, reversals_s[:1] + time_s[-1])
    unbounded = np.asarray((np.abs(time_s[1:-1, None] - reversals_s) < 1.5 * step_s).any(axis=1))
    unbounded[[0, -1]] |= cycle is None
    outputs = {}
    for output, values in zip(system.linkage.outputs, output_values(system, around).T, strict=True):
        if output.in_degrees and (known := np.isfinite(values)).any():
            first = values[1]
            values[known] = np.unwrap(values[known])
            values = np.degrees(values + np.nan_to_num(first - values[1]))
        motion = derive_track(time_s, values, "raw")  # the positions are exact, so need no adjusting
        rates = (
            np.where(unbounded, np.nan, each[1:-1, 0]) for each in (motion.velocity, motion.acceleration)
        )
        outputs[output.name] = OutputMotion(
            "deg" if output.in_degrees else system.linkage.unit, values[1:-1], *rates
        )
    return outputs


def _notes(drive: str, curve: Curve, reversals_s: FloatArray, end_s: float, residual: float) -> list[str]:
    notes = _reversal_notes(drive, reversals_s)
    if curve.change_points:
        count = "a change point" if curve.change_points == 1 else f"{curve.change_points} change points"
        notes.append(f"The linkage passes {count}, where it could go two ways. It keeps straight on.")
    if curve.jammed:
        notes.append(f"The linkage stops after {end_s:.4g} s, where its equations have no further solution.")
    if residual > TOLERANCE:
        notes.append(
            f"Rounding leaves the equations off by up to {residual:.1g}. Write them with smaller numbers."
        )
    return notes


def _reversal_notes(drive: str, reversals_s: FloatArray) -> list[str]:
    times = ", ".join(f"{each:.4g} s" for each in reversals_s[:6]) + ", …" * (reversals_s.size > 6)
    note = f"{drive} must reverse at {times}. At such a dead point, velocities have no bound."
    return [note] if times else []
