"""The Linkages page: a mechanism written as equations, solved as it is typed."""

from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from camqc.errors import CamqcError, InputError
from camqc.gui.context import Context
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import Choice, button
from camqc.gui.kit.layout import panel, row
from camqc.gui.kit.series import Role
from camqc.gui.kit.text import Label
from camqc.gui.lab.linkage.cam import CamChoice
from camqc.gui.lab.linkage.file import LinkageFile
from camqc.gui.lab.linkage.scene import ERROR, LinkageScene
from camqc.gui.lab.stage.page import StagePage, fit_plot, form
from camqc.gui.lab.stage.view import Camera
from camqc.gui.lab.widgets import SideCard
from camqc.kinematics.motion import FloatArray
from camqc.lab.linkage.cam_error import CarriedError, carry_error
from camqc.lab.linkage.follow import LinkageRun, follow_sweep
from camqc.lab.linkage.parser import EXAMPLES, parse_linkage
from camqc.lab.linkage.table import error_rows, error_summary, position_rows, run_summary
from camqc.lab.rigid.subject import linkage_subject
from camqc.lab.tables import Rows
from camqc.lab.wording import rate_unit

if TYPE_CHECKING:
    from camqc.gui.lab.rigid.page import BodyPage
    from camqc.gui.lab.tracks.page import TracksPage


class Solved(NamedTuple):
    runs: dict[str, LinkageRun]
    errors: dict[str, CarriedError]  # for each run, where there is a measured cam


class LinkagePage(StagePage):
    intro = (
        "With one equation fewer than it has unknowns, a mechanism's positions lie on a curve. Draghilev's "
        "method follows that curve, straight through dead points. Edit the equations and watch."
    )
    file_stem = "linkage"

    def __init__(self, context: Context, banner: Banner) -> None:
        super().__init__(context, banner)
        self.solved: Solved | None = None
        self.file = LinkageFile(self)
        self.cam = CamChoice(self)
        self.output, self.swept = Choice(), Choice()
        self.worst = Label(role="caption", wrap=True)
        self.to_tracks = button("To Tracks", self._send_to_tracks, tip="Arrows along its points' paths")
        self.to_body = button(
            "To Rigid body", self._send_to_body, tip="Instant centres and centrodes, in a plane"
        )
        self._choices = form(
            {
                "Part": self.cam.parts,
                "Readings": self.cam.readings,
                "Output": self.output,
                "Sweep": self.swept,
            }
        )
        self.left_out_of_figure.append(choices := panel(self._choices))
        self.plot_card.body.insertWidget(0, choices)
        self.plot_card.body.addWidget(self.worst)
        self.lay_out(SideCard(self.file, row(self.to_tracks, self.to_body), characters=36))
        self._offer_choices(cam=False, sweep=False)
        for _ in range(3):
            self.plots.add_plot("")
        self.file.replaced.connect(self._start_afresh)
        self.file.editor.settled.connect(self._solve)
        self.cam.changed.connect(self._use_cam)
        self.output.chosen.connect(self._plot)
        self.swept.chosen.connect(self._draw)
        self.file.choose(next(iter(EXAMPLES)))

    @property
    def run(self) -> LinkageRun:
        if self.solved is None:
            raise InputError("The linkage is not solved. Correct its text first.")
        return self.solved.runs[self.swept.value()]

    @property
    def error(self) -> CarriedError | None:
        return self.solved.errors.get(self.swept.value()) if self.solved else None

    def table(self) -> Rows:
        run = self.run
        assert self.solved
        return position_rows(self.solved.runs) if self.error is None else error_rows(run, self.error)

    def caption(self) -> str:
        cam = [self.cam.parts.currentText()] if self.run.part else []
        readings = [self.cam.readings.currentText()] if self.error else []
        return ", ".join(filter(None, [self.run.linkage.name, self.swept.value(), *cam, *readings]))

    def may_close(self) -> bool:
        return self.file.may_drop()

    def show_sample(self, sample: int) -> None:
        if self.solved:
            self.plots.set_cursor(float(self._along()[sample]))

    def _offer_choices(self, *, cam: bool, sweep: bool) -> None:
        for choice, offered in ((self.cam.parts, cam), (self.cam.readings, cam), (self.swept, sweep)):
            self._choices.setRowVisible(choice, offered)

    def _start_afresh(self) -> None:
        self.stage.set_camera(Camera())
        self.output.set_choices({})
        self.solved = None
        self.set_scene(None)
        self._enable(False)
        self._solve()

    def _use_cam(self) -> None:
        if self._choices.isRowVisible(self.cam.parts):
            self._solve()
        else:
            self.file.choose("cam-rocker")

    def _solve(self) -> None:
        text, name = self.file.editor.toPlainText(), self.file.name
        part, trace = self.cam.part, self.cam.trace

        def solve() -> Solved:
            linkage = parse_linkage(text, name)
            runs = follow_sweep(linkage, part=part)
            if linkage.cam is None or trace is None:
                return Solved(runs, {})
            return Solved(runs, {key: carry_error(run, trace) for key, run in runs.items()})

        self.worker.run(solve, self._show, self._failed)

    def _failed(self, error: CamqcError) -> None:
        """The last linkage stays in view, greyed, so that the page does not jump about during typing."""
        self.solved = None
        self.file.report(str(error), failed=True)
        self._enable(False)

    def _enable(self, solved: bool) -> None:
        for widget in (self.stage, self.player, self.output, self.swept, self.to_tracks, self.to_body):
            widget.setEnabled(solved)
        self.clear_plots()
        self.worst.hide()

    def _show(self, solved: Solved) -> None:
        self.solved = solved
        self._enable(True)
        self.swept.set_choices({name: name for name in solved.runs}, self.swept.value())
        linkage = self.run.linkage
        self.output.set_choices({name: name for name in self.run.outputs}, self.output.value())
        self._offer_choices(cam=linkage.cam is not None, sweep=len(solved.runs) > 1)
        self.to_body.setEnabled(all(len(point) == 2 for point in linkage.points.values()))
        self._draw()

    def _draw(self) -> None:
        assert self.solved
        run, error = self.run, self.error
        self.file.report(" ".join([run_summary(run), *run.notes, *(error.notes if error else ())]))
        self._plot()
        self.set_scene(LinkageScene(run, self.solved.runs.values(), error))

    def _along(self) -> FloatArray:
        """What the plots run against: the cam's angle where there is one, and otherwise time."""
        return self.run.time_s if self.run.part is None else self.run.cam_angle_deg

    def _plot(self) -> None:
        run, error, name = self.run, self.error, self.output.value()
        output, along = run.outputs[name], self._along()
        order = np.argsort(along)
        curves: list[tuple[str, str, Role, FloatArray, FloatArray]] = [
            (title, rate_unit(output.unit, at), "accent", along[order], values[order])
            for at, (title, values) in enumerate(
                ((name, output.value), ("Velocity", output.velocity), ("Acceleration", output.acceleration))
            )
        ]
        if error is not None:
            curves[1:] = [
                ("Error of lift", run.linkage.unit, ERROR, error.angle_deg, error.lift),
                (f"Error of {name}", rate_unit(output.unit, 0), ERROR, error.angle_deg, error.outputs[name]),
            ]
            self.worst.setText(error_summary(run, error, name))
        self.worst.setVisible(error is not None)
        for plot, (title, unit, role, x, y) in zip(self.plots.plots, curves, strict=True):
            plot.remove(*plot.series)
            plot.set_title(title, unit)
            plot.add_curve(role, width=2).set_data(x, y)
            fit_plot(plot, along[order], y)
            if role == ERROR:  # one scale for both shows the leverage, and a dent is no spike to leave out
                plot.fit_y(y, *[curve[-1] for curve in curves[1:] if curve[1] == unit])
            plot.getAxis("bottom").angles = run.part is not None
        self.plots.plots[-1].set_x_label("Time, s" if run.part is None else "Cam angle")

    def _send_to_tracks(self) -> None:
        linkage, recording = self.run.linkage, self.run.recording
        point = [*linkage.sliders, *linkage.traced, linkage.moving_points[-1]][0]
        cast("TracksPage", self.visit("Tracks")).show_linkage(recording, point)

    def _send_to_body(self) -> None:
        subject = linkage_subject(self.run)
        cast("BodyPage", self.visit("Rigid body")).show_linkage(subject)
