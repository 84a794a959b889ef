"""The Rigid body page: angular rates, poles and centrodes from landmarks."""

from collections.abc import Callable
from dataclasses import replace

from camqc.errors import CamqcError, InputError
from camqc.files.tracks.recording import Recording
from camqc.gui.context import Context
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import Choice
from camqc.gui.kit.layout import STRETCH, rule
from camqc.gui.kit.plot import METHOD_LABELS
from camqc.gui.lab.rigid.landmarks import Landmarks
from camqc.gui.lab.rigid.scene import BODY, FIXED, MOVING, SECOND, BodyScene
from camqc.gui.lab.stage.page import StagePage, fit_plot, form
from camqc.gui.lab.stage.source import PositionSource
from camqc.gui.lab.widgets import Figures, SideCard
from camqc.kinematics.derive import METHODS
from camqc.lab.rigid.body import ORDERS
from camqc.lab.rigid.subject import BODY_EXAMPLES, BodyStudy, Subject, example_subject, study_bodies
from camqc.lab.rigid.table import body_figures, body_rows, curvature_figures
from camqc.lab.tables import Rows
from camqc.lab.wording import rate_unit

_CURVATURE = 0  # in place of an order
_SHOWN = {1: "Velocity", 2: "Up to acceleration", 3: "Up to jerk", 4: "Up to snap", _CURVATURE: "Curvature"}


class BodyPage(StagePage):
    intro = (
        "Two landmarks in sight are enough to say how a body turns. At each instant one point is at rest, "
        "the instant centre, and the body moves as if one curve rolled on another. Acceleration, jerk and "
        "snap each have such a point too, their pole."
    )
    file_stem = "rigid-body"

    def __init__(self, context: Context, banner: Banner) -> None:
        super().__init__(context, banner)
        self.subject: Subject | None = None
        self.study: BodyStudy | None = None
        self.source = PositionSource(self, BODY_EXAMPLES, self._show_example, self._show_file)
        self.first, self.second = Landmarks(), Landmarks()
        self.method = Choice({name: METHOD_LABELS[name] for name in METHODS})
        self.shown = Choice(_SHOWN, 2)
        self.figures, self.curvatures = Figures(), Figures()
        controls = form(
            {
                "Data": self.source.choice,
                "Body": self.first,
                "2nd body": self.second,
                "Method": self.method,
                "Show": self.shown,
            }
        )
        items = (controls, self.source.file_options, rule(), self.figures, self.curvatures, STRETCH)
        self.lay_out(SideCard(*items, characters=33))
        self.plots.add_plot("")
        self.plots.add_plot("")
        for changed in (self.first.changed, self.second.changed, self.method.chosen):
            changed.connect(self._choose_again)
        self.shown.chosen.connect(self._draw)
        self._show_example(next(iter(BODY_EXAMPLES)))

    def show_linkage(self, subject: Subject) -> None:
        self.source.set_shown(subject.recording.source)
        self._load(lambda: subject)

    def table(self) -> Rows:
        if self.study is None:
            raise InputError("There is nothing to export yet. Choose two or more landmarks of one body.")
        return body_rows(self.study)

    def caption(self) -> str:
        landmarks = ", ".join(self.first.chosen())
        return (
            f"{self.source.choice.currentText()}: the body {landmarks}, by the {self.method.value()} method"
        )

    def show_sample(self, sample: int) -> None:
        assert self.study
        self.figures.set_rows(body_figures(self.study, sample))
        self.curvatures.set_rows(curvature_figures(self.study, sample))
        self.plots.set_cursor(float(self.study.first.time_s[sample]))

    def _show_example(self, name: str) -> None:
        self._load(lambda: example_subject(name))

    def _show_file(self, recording: Recording) -> None:
        last = self.subject
        again = last is not None and last.recording.source == recording.source and not last.links
        self._load(lambda: replace(last, recording=recording) if last and again else Subject(recording))

    def _load(self, make: Callable[[], Subject]) -> None:
        self.worker.run(make, self._take)

    def _take(self, subject: Subject) -> None:
        self.subject = subject
        names = [track.name for track in subject.planar]
        self.first.set_names(names, subject.landmarks)
        self.second.set_names(names, subject.second)
        self.method.set_value(subject.method)
        self.worker.run(lambda: study_bodies(subject), self._show, self._failed)

    def _choose_again(self) -> None:
        if self.subject:
            self.banner.clear()
            # A second body is left out until it has landmarks enough.
            second = self.second.chosen() if len(self.second.chosen()) > 1 else ()
            self.subject = subject = replace(
                self.subject, first=self.first.chosen(), second=second, method=self.method.value()
            )
            self.worker.run(lambda: study_bodies(subject), self._show, self._failed)

    def _failed(self, error: CamqcError) -> None:
        self.banner.error(error)
        self.study = None
        self._draw()

    def _show(self, study: BodyStudy) -> None:
        self.study = study
        if notes := (*study.subject.recording.notes, *study.notes):
            self.banner.inform(" ".join(notes))
        self._draw()

    def _draw(self) -> None:
        self.clear_plots()
        if (study := self.study) is None:
            self.figures.set_rows([])
            self.curvatures.set_rows([])
            self.set_scene(None)
            return
        shown, body = self.shown.value(), study.first
        if shown == _CURVATURE:
            curves = {"Fixed": (FIXED, body.fixed_curvature), "Moving": (MOVING, body.moving_curvature)}
            for plot, (name, (role, values)) in zip(self.plots.plots, curves.items(), strict=True):
                plot.set_title(f"{name} centrode's curvature", study.unit and f"1/{study.unit}")
                plot.add_curve(role, width=2).set_data(body.time_s, values)
                fit_plot(plot, body.time_s, values)
        else:
            bodies = {BODY: ("Body", body)} | ({SECOND: ("Second", study.second)} if study.second else {})
            for order, plot in enumerate(self.plots.plots, max(shown - 2, 0)):
                plot.set_title(f"Angular {ORDERS[order]}", rate_unit("rad", order + 1))
                for role, (name, each) in bodies.items():
                    plot.add_curve(role, name if study.second else "", width=2).set_data(
                        each.time_s, each.angular[order]
                    )
                fit_plot(plot, body.time_s, *(each.angular[order] for _, each in bodies.values()))
        self.set_scene(BodyScene(study, max(shown, 1)))
