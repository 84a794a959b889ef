"""The Tracks page: velocity and acceleration of a point from its positions in time."""

import numpy as np
from PySide6.QtWidgets import QCheckBox

from camqc.errors import InputError
from camqc.files.tracks.recording import Recording, Track
from camqc.gui.context import Context
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import Choice
from camqc.gui.kit.layout import STRETCH, rule
from camqc.gui.kit.plot import METHOD_LABELS
from camqc.gui.kit.text import Label, plain_tip
from camqc.gui.lab.stage.page import StagePage, fit_plot, form
from camqc.gui.lab.stage.source import PositionSource
from camqc.gui.lab.tracks.scene import TrackScene
from camqc.gui.lab.widgets import Figures, SideCard
from camqc.kinematics.derive import METHODS
from camqc.kinematics.motion import FloatArray
from camqc.lab.tables import Rows
from camqc.lab.tracks.examples import TRACK_EXAMPLES, example_recording
from camqc.lab.tracks.motion import LAG, TrackMotion, lengths, motion_of
from camqc.lab.tracks.table import track_figures, track_remarks, track_rows
from camqc.lab.wording import rate_unit

_MAGNITUDE = -1  # in place of an axis
_UNBROKEN_SLASH = "/\u2060"


class TracksPage(StagePage):
    intro = (
        "Differentiate each coordinate of a tracked point, and its velocity and acceleration become arrows "
        "along the path. Raw differences magnify the noise of tracking. Adjusted ones tame it, but need six "
        "samples on each side."
    )
    file_stem = "tracks"

    def __init__(self, context: Context, banner: Banner) -> None:
        super().__init__(context, banner)
        self.recording: Recording | None = None
        self.motion: TrackMotion | None = None
        self._raw: TrackMotion | None = None
        self._track: Track | None = None
        self.source = PositionSource(self, TRACK_EXAMPLES, self._show_example, self._show_file)
        self.track, self.axis = Choice(), Choice()
        self.method = Choice({name: METHOD_LABELS[name] for name in METHODS}, "adjusted")
        self.live = QCheckBox("Live, six samples late")
        self.live.setToolTip(plain_tip("Shows the samples as they would arrive, and what is known by then."))
        self.figures, self.remarks = Figures(), Label(role="muted", wrap=True)
        controls = form(
            {"Data": self.source.choice, "Track": self.track, "Method": self.method, "Plot": self.axis}
        )
        items = (controls, self.source.file_options, self.live, rule(), self.figures, self.remarks, STRETCH)
        self.lay_out(SideCard(*items, characters=33))
        self.plots.add_plot("Velocity")
        self.plots.add_plot("Acceleration")
        self.track.chosen.connect(self._derive)
        self.method.chosen.connect(self._derive)
        self.axis.chosen.connect(self._plot)
        self.live.clicked.connect(self._animate)
        self._show_example(next(iter(TRACK_EXAMPLES)))

    def show_linkage(self, recording: Recording, point: str) -> None:
        self.source.set_shown(recording.source)
        self.method.set_value("raw")  # the positions are exact
        self._show(recording, point)

    def table(self) -> Rows:
        if self.recording is None:
            raise InputError("There is nothing to export yet. Open positions, or choose an example.")
        tracks = self.recording.tracks
        return track_rows(tracks, [motion_of(track, self.method.value()) for track in tracks])

    def caption(self) -> str:
        return (
            f"{self.source.choice.currentText()}: {self.track.value()}, by the {self.method.value()} method"
        )

    def show_sample(self, sample: int) -> None:
        assert self.motion and self._track
        sample = max(0, sample - LAG) if self._is_live() else sample
        self.figures.set_rows(track_figures(self.motion, self._track.unit, sample))
        self.plots.set_cursor(float(self.motion.time_s[sample]))

    def _show_example(self, name: str) -> None:
        self.method.set_value("adjusted")
        self._show(example_recording(name))

    def _show_file(self, recording: Recording) -> None:
        self._show(recording, self.track.value())

    def _show(self, recording: Recording, name: str = "") -> None:
        self.recording = recording
        self.track.set_choices({track.name: track.name for track in recording.tracks}, name)
        if recording.notes:
            self.banner.inform(" ".join(recording.notes))
        self._derive()

    def _derive(self) -> None:
        assert self.recording
        track, method = self.recording.track(self.track.value()), self.method.value()

        def show(found: tuple[TrackMotion, TrackMotion]) -> None:
            self._track, (self.motion, self._raw) = track, found
            axes = dict(enumerate("xyz"[: track.position.shape[1]]))
            chosen = self.axis.value() if self.axis.count() > 1 else _MAGNITUDE  # a lone x was no choice
            self.axis.set_choices({_MAGNITUDE: "Magnitude", **axes} if len(axes) > 1 else axes, chosen)
            self.remarks.setText(" ".join(track_remarks(track, found[0])).replace("/", _UNBROKEN_SLASH))
            self.live.setEnabled(method == "adjusted")
            self._plot()
            self._animate()

        self.worker.run(lambda: (motion_of(track, method), motion_of(track, "raw")), show)

    def _is_live(self) -> bool:
        return self.live.isChecked() and self.live.isEnabled()

    def _animate(self) -> None:
        if self.recording and self._track and self.motion:
            others = [each for each in self.recording.tracks if each is not self._track]
            self.set_scene(TrackScene(self._track, self.motion, others, self._is_live()))

    def _plot(self) -> None:
        assert self.motion and self._raw and self._track
        axis, time_s = self.axis.value(), self.motion.time_s

        def picked(motion: TrackMotion, order: int) -> FloatArray:
            vectors = (motion.velocity, motion.acceleration)[order - 1]
            return lengths(vectors) if axis == _MAGNITUDE else np.asarray(vectors[:, axis])

        titles = (
            ("Speed", "Acceleration")
            if axis == _MAGNITUDE
            else (f"{name} {'xyz'[axis]}" for name in ("Velocity", "Acceleration"))
        )
        for order, (plot, title) in enumerate(zip(self.plots.plots, titles, strict=True), 1):
            plot.remove(*plot.series)
            plot.set_title(title, rate_unit(self._track.unit, order))
            shown = picked(self.motion, order)
            if (method := self.method.value()) != "raw":
                plot.add_curve("raw").set_data(time_s, picked(self._raw, order))
            plot.add_curve("muted" if method == "raw" else method, METHOD_LABELS[method], width=2).set_data(
                time_s, shown
            )
            if order == 2 and self._track.measured_acceleration is not None:
                plot.add_curve("theory", "Accelerometer").set_data(time_s, self._track.measured_acceleration)
            fit_plot(plot, time_s, 1.25 * shown, np.zeros(time_s.size))
