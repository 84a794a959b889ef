"""What was fitted and taken out before judging, and where the readings came from."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from camqc.bench.flow import may_state_probe
from camqc.files.lift_tables.question import without_flag
from camqc.gui.inspect.shown import Shown
from camqc.gui.kit.controls import button
from camqc.gui.kit.facts import Facts
from camqc.gui.kit.layout import STRETCH, Abreast, column, panel, row, rule, scrolling
from camqc.readings.trace import Trace
from camqc.reports.nominal import nominal_notes
from camqc.reports.retyped import retyped_sentences
from camqc.reports.wording import details
from camqc.units import DisplayUnits


class SetupTab(QWidget):
    eccentricity_chosen = Signal(bool)
    probe_stated = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.figures, self.origin, self.method = (
            Facts("Set-up"),
            Facts("Readings"),
            Facts("How it was judged"),
        )
        self.remove_eccentricity = QCheckBox("Remove eccentricity before judging")
        self.remove_eccentricity.clicked.connect(self.eccentricity_chosen)
        self._units = DisplayUnits()
        self.state_probe = button("State the probe…", self._ask_for_probe)
        sides = Abreast(
            column(self.origin, row(self.state_probe, STRETCH), STRETCH, spacing=12),
            column(self.figures, self.remove_eccentricity, STRETCH, spacing=12),
        )
        content = column(sides, rule(), self.method, STRETCH, spacing=16)
        content.setContentsMargins(4, 6, 4, 4)
        self.setLayout(column(scrolling(panel(content))))

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        assert shown.curves.trace is not None
        inspection, self._units = shown.curves.inspection, units
        self.state_probe.setVisible(
            bool(inspection and inspection.part.nominal_follower and may_state_probe(inspection.trace.info))
        )
        self.origin.set_rows(_origin(shown.curves.trace))
        self.figures.set_rows(details(inspection, units) if inspection else [])
        self.method.set_rows(
            [
                ("Rule", inspection.rule.description),
                ("Filter", inspection.filter_description),
                *(("Drawing", note) for note in nominal_notes(inspection.part)),
            ]
            if inspection
            else []
        )
        eccentricity = inspection.eccentricity if inspection else None
        self.remove_eccentricity.setVisible(eccentricity is not None)
        self.remove_eccentricity.setChecked(eccentricity is not None and eccentricity.removed)

    def _ask_for_probe(self) -> None:
        from camqc.gui.inspect.tabs.probe_dialog import ProbeDialog

        dialog = ProbeDialog(self, self._units)
        dialog.stated.connect(self.probe_stated)
        dialog.open()


def _origin(trace: Trace) -> list[tuple[str, str]]:
    info = trace.info
    rows = [
        ("Count", str(len(trace))),
        ("File", info.source),
        ("Serial number", info.serial),
        ("Batch", info.batch),
        ("Lobe", info.lobe),
        ("Operator", info.operator),
        ("Operator's note", info.remark),
        ("Rig", info.rig),
        ("Rig's id", info.rig_id),
        ("Calibration due", str(info.rig_due or "")),
        ("Measured", f"{info.measured_at.astimezone():%Y-%m-%d %H:%M}" if info.measured_at else ""),
        *(("Retyped", each) for each in retyped_sentences(trace)),
        *(("Note", without_flag(note)) for note in info.notes),
    ]
    return [(name, text) for name, text in rows if text]
