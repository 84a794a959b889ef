"""One or two bodies picked out of a recording, and what there is to say about them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from camqc.errors import InputError
from camqc.files.tracks.recording import Recording, Track
from camqc.kinematics.motion import ComplexArray, FloatArray
from camqc.lab.linkage.follow import LinkageRun, follow_linkage
from camqc.lab.linkage.parser import example_path, load_linkage
from camqc.lab.rigid.body import RigidBody, relative_centre, rigid_body
from camqc.lab.rigid.pose import LOOSEST_FIT
from camqc.lab.tracks.examples import example_recording

BODY_EXAMPLES = {
    "crossed-four-bar": "Crossed four-bar",
    "four-bar": "Four-bar",
    "ladder": "Sliding ladder",
    "wheel": "Wheel and cart",
}


@dataclass(frozen=True, eq=False)
class Subject:
    """A recording, and which of its tracks are the landmarks of each body."""

    recording: Recording
    first: tuple[str, ...] | None = None  # None for every planar track that the second body does not take
    second: tuple[str, ...] = ()
    method: str = "adjusted"
    links: Sequence[tuple[str, ...]] = ()  # to draw

    @property
    def planar(self) -> list[Track]:
        return [track for track in self.recording.tracks if track.position.shape[1] == 2]

    @property
    def landmarks(self) -> tuple[str, ...]:
        """Of the first body."""
        rest = tuple(track.name for track in self.planar if track.name not in self.second)
        return rest if self.first is None else self.first


@dataclass(frozen=True, eq=False)
class BodyStudy:
    subject: Subject
    points: Mapping[str, FloatArray]  # every planar track, at the bodies' times
    period_s: float | None
    first: RigidBody
    second: RigidBody | None
    relative: ComplexArray | None
    unit: str
    notes: tuple[str, ...]


def example_subject(name: str) -> Subject:
    if name == "wheel":
        return Subject(example_recording(name), second=("Back", "Front"))
    if name == "ladder":
        return Subject(example_recording(name))
    return linkage_subject(follow_linkage(load_linkage(example_path(name))))


def linkage_subject(run: LinkageRun) -> Subject:
    """The linkage's first two named bodies, or else a link with both ends free."""
    linkage = run.linkage
    links = sorted(linkage.links, key=lambda ends: len(set(ends) & set(linkage.fixed_points)))
    first, second, *_ = *(list(linkage.bodies.values()) or links[:1]), (), ()
    # The positions are exact, so raw differences are the best there are.
    return Subject(run.recording, first or None, second, "raw", linkage.links)


def study_bodies(subject: Subject) -> BodyStudy:
    recording, planar = subject.recording, subject.planar
    if len(planar) < 2:
        raise InputError(
            f"A rigid body needs two or more landmarks in a plane, and {recording.source} has {len(planar)}. "
            "Give each an x and a y, and no z."
        )
    time_s, points = _on_one_clock(planar)
    period_s = planar[0].period_s if planar[0].time_s.size == time_s.size else None

    def body(names: Sequence[str]) -> RigidBody:
        for name in names:
            if recording.track(name) not in planar:
                raise InputError(f'{recording.source}: "{name}" is not in a plane. Choose other landmarks.')
        if len(set(names)) < 2:
            raise InputError("A body needs two or more landmarks. Choose more.")
        return rigid_body(time_s, [points[name] for name in names], subject.method, period_s)

    first, second = body(subject.landmarks), body(subject.second) if subject.second else None
    relative = None if second is None else relative_centre(first, second)
    notes = _notes("The body", first) + ([] if second is None else _notes("The second body", second))
    if relative is not None and np.isnan(relative).all():
        notes.append("The two bodies turn alike, so they have no relative centre.")
    return BodyStudy(subject, points, period_s, first, second, relative, planar[0].unit, tuple(notes))


def _on_one_clock(tracks: Sequence[Track]) -> tuple[FloatArray, dict[str, FloatArray]]:
    """Tracks may start and end apart. Each is hidden at the times it lacks."""
    times = [track.time_s for track in tracks]
    steps = np.concatenate([np.diff(each) for each in times])
    start, end = min(each[0] for each in times), max(each[-1] for each in times)
    if steps.size and np.ptp(steps) < 1e-4 * steps[0] and end - start <= steps.sum():
        # Rounding may have put each track's start a little to one side of the frame it was on.
        slots = [round((each[0] - start) / steps[0]) + np.arange(each.size) for each in times]
        time_s = start + steps[0] * np.arange(max(each[-1] for each in slots) + 1)
    else:
        time_s = np.unique(np.concatenate(times))
        slots = [np.searchsorted(time_s, each) for each in times]
    points = {track.name: np.full((time_s.size, 2), np.nan) for track in tracks}
    for track, at in zip(tracks, slots, strict=True):
        points[track.name][at] = track.position
    return time_s, points


def _notes(name: str, body: RigidBody) -> list[str]:
    notes, pose = [], body.pose
    if pose.misfit > LOOSEST_FIT * pose.size:
        notes.append(
            f"{name} is not rigid: its landmarks stray by {100 * pose.misfit / pose.size:.0f} % of its size. "
            "Choose landmarks of one body, measured from one origin."
        )
    elif not pose.turns:
        notes.append(f"{name} does not turn, so its instant centre is at infinity.")
    if lost := int(np.isnan(pose.angle).sum()):
        notes.append(f"{name} shows too few landmarks to place it in {lost} of {pose.angle.size} samples.")
    if np.isnan(body.angular[0]).all():
        notes.append(f"{name} is seen in too few samples in a row. Raw needs 3, and adjusted 13.")
    return notes
