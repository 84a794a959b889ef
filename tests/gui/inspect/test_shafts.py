"""A shaft in Inspect: its row, its journals, like lobes and sizes."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from camqc.bench.opened import Opened
from camqc.bundled import resource
from camqc.files.readings import save_readings
from camqc.files.traces import Source
from camqc.gui.import_dialog import ImportDialog
from camqc.gui.inspect.places import Mark, Place, places_of_readings, places_of_shaft
from camqc.gui.inspect.shaft.row import ShaftRow
from camqc.parts.bearings import BearingJournal
from camqc.parts.tolerance import Limit
from tests.cams import cam
from tests.shafts import V8, shaft_readings, twin, worn

SHAFT = twin(
    listed_journals=(BearingJournal("Front", diameter_mm=47.5),),
    limits={"lobe_angle_deg": 0.5, "diameter_mm": 0.02},
)


def marks(inspect):
    return {place.name: place.mark for place in inspect.view.row.places}


@pytest.fixture
def click(inspect, qtbot, settle):
    def click_on(name):
        qtbot.mouseClick((inspect.view.row.cells | inspect.verdict.checks.entries)[name], Qt.LeftButton)
        settle(inspect)

    return click_on


def test_a_shaft_with_a_worn_lobe_and_a_missing_one(
    inspect, drop, verdict, click, press, settle, answers, tmp_path
):
    inspect.context.set_part(SHAFT)
    settle(inspect)
    click("CYL2-EXH1")
    assert set(marks(inspect).values()) == {Mark.TO_DO} and inspect.judge.shown.lobe == "CYL2-EXH1"
    errors = worn(SHAFT, "CYL2-INT1") | {"Front": lambda deg: 0.02 * np.cos(np.radians(deg))}
    traces = shaft_readings(SHAFT, errors, step=2.0, noise=0.0002)
    del traces["CYL2-EXH1"]
    save_readings(traces, tmp_path / "shaft.csv")
    drop(tmp_path / "shaft.csv")
    assert verdict() == "FAIL" and inspect.view.row.chosen == "CYL2-INT1"
    assert list(marks(inspect).values()) == ["inconclusive", "pass", "pass", "fail", "missing"]

    click("CYL1-INT1")
    assert verdict() == "FAIL" and inspect.verdict.checks.lobe_verdict.text().endswith("but the shaft fails.")
    overlay = inspect.tabs.visit("Overlay")
    settle(inspect)
    assert list(overlay.plots.legend.entries) == ["CYL1-INT1 ✓", "CYL2-INT1 ✗", "Tolerance"]
    press(Qt.Key_Right)
    settle(inspect)
    click("Lobe angle")
    assert inspect.context.trace.info.lobe == "CYL1-EXH1" and inspect.tabs.name == "Lobe"

    press(Qt.Key_End)
    settle(inspect)
    assert verdict() == "FAIL" and inspect.verdict.checks.lobe_verdict.text() == "CYL2-EXH1 has no readings."
    answers.append(tmp_path / "saved.csv")
    press(Qt.Key_S, Qt.ControlModifier)
    settle(inspect)
    assert Source.from_file(tmp_path / "saved.csv").lobes == list(traces)

    click("Front")
    figures = {name: float(text.split()[0]) for name, text in inspect.tabs.visit("Curves").facts.rows}
    assert (figures["Runout"], figures["Eccentricity"]) == pytest.approx((0.04, 0.02), abs=0.001)


@pytest.mark.long
def test_columns_are_read_again_for_a_shaft_that_is_chosen_later(
    inspect, drop, verdict, click, type_line, settle, stored, tmp_path
):
    traces = shaft_readings(SHAFT, step=2.0)
    heading = ",".join(["Angle (deg)", "front", *(f"{name.lower()} (mm)" for name in SHAFT.lobes)])
    table = np.column_stack([np.arange(0, 360, 2), *(each.lift_mm for each in traces.values())])
    np.savetxt(tmp_path / "table.csv", table, "%.4f", ",", header=heading, comments="")
    drop(tmp_path / "table.csv")
    settle(inspect)
    assert set(marks(inspect).values()) == {Mark.MEASURED}
    inspect.context.set_part(SHAFT)
    assert verdict() == "INCONCLUSIVE" and marks(inspect)["Front"] == "inconclusive"
    click("Diameter")
    type_line("47,505")
    assert verdict() == "PASS" and [each.verdict for each in stored] == ["inconclusive", "pass"]
    click("CYL1-INT1")
    assert not inspect.verdict.micrometer.isVisible()

    inspect.context.set_part(None)
    inspect.context.show_record(stored[-1])
    assert verdict() == "PASS" and list(marks(inspect)) == list(SHAFT.parts)


def test_a_size_in_inches_is_judged_and_does_not_stick_to_the_next_cam(
    inspect, part, readings_file, drop, verdict, click, type_line, stored, settle
):
    limits = replace(part.tolerance, base_radius_mm=Limit.either_side(0.05))
    inspect.context.set_part(replace(part, base_radius_mm=25.0, follower=None, tolerance=limits))
    inspect.context.set_units("in", "rad")
    drop(readings_file())
    micrometer = inspect.verdict.micrometer
    assert verdict() == "INCONCLUSIVE" and not inspect.view.row.isVisible()
    click("Base radius")
    type_line("two")
    assert "not a number" in micrometer.problem.text() and verdict() == "INCONCLUSIVE"
    for width_mm, outcome in ((58.0, "FAIL"), (60.0, "PASS")):  # two base radii and 10 mm of lift
        click("Base radius")
        type_line(f"{width_mm / 25.4:.4f}")
        assert verdict() == outcome and inspect.controls.serial.hasFocus()
    drop(readings_file(name="next.csv", serial="2"))
    settle(inspect)
    assert verdict() == "INCONCLUSIVE" and not micrometer.field.text() and len(stored) == 4


def test_a_change_in_the_file_of_one_lobe_is_noticed(inspect, drop, settle, tmp_path):
    folder = shutil.copytree(resource("shafts"), tmp_path / "shafts")
    drop(folder / "v8.toml")
    settle(inspect)
    with (folder / "v8-intake.toml").open("a", encoding="utf-8") as file:
        file.write("\n[tolerance]\nlift = 0.011\n")
    inspect.part_watch.look()
    settle(inspect)
    assert inspect.context.cam.tolerance.lift_mm.upper == 0.011


def test_one_lobe_from_the_preview_cannot_pass_for_its_shaft(
    inspect, verdict, show, settle, monkeypatch, tmp_path
):
    def choose_one(source, _parent, *how):
        settle(dialog := show(ImportDialog(source, None, *how)))
        dialog.lobe.set_value("CYL1-INT1")
        dialog.lobe.activated.emit(dialog.lobe.currentIndex())
        settle(dialog)
        return dialog.traces

    monkeypatch.setattr("camqc.gui.import_dialog.ask_how_to_read", choose_one)
    save_readings(shaft_readings(shaft := twin(), step=2.0), tmp_path / "shaft.csv")
    inspect.context.set_part(shaft)
    inspect.opener.deliver(Opened(source=Source.from_file(tmp_path / "shaft.csv")))
    assert verdict() == "INCONCLUSIVE" and list(marks(inspect).values()) == ["pass", *["missing"] * 3]


def test_the_preview_keeps_an_empty_lobe(show, settle):
    rows = [f"{deg},{5 - 5 * np.cos(np.radians(deg)):.3f}," for deg in range(0, 360, 5)]
    dialog = show(ImportDialog(Source.from_text("\n".join(["Angle,Intake (mm),Exhaust (mm)", *rows]))))
    settle(dialog)
    assert [len(each) for each in dialog.traces.values()] == [72, 0]
    assert "no readings of Exhaust" in dialog.banner.text()


@pytest.mark.parametrize(("count", "lines"), [(21, 1), (40, 2)])
def test_the_row_wraps_and_hides_nothing(show, count, lines):
    row = show(ShaftRow(), 736, 60)
    row.draw([Place(str(at), f"Ex{at % 8}", at % 5 == 0, Mark.CURRENT) for at in range(count)])
    assert len({cell.y() for cell in row.cells.values()}) == lines
    assert all(row.rect().contains(cell.geometry()) for cell in row.cells.values())


def test_labels_are_short_and_unlike():
    assert [place.label for place in places_of_shaft(V8)][:4] == ["Front", "In1", "Ex1", "In2"]
    lobe = shaft_readings(SHAFT, step=10.0)["CYL1-INT1"]
    for names, labels in (
        (["CYL1-INT1", "CYL1-INT2"], ["In1.1", "In1.2"]),
        (["Station 10", "Station 20"], ["10", "20"]),
        (["Fuel pump", "Oil pump"], ["FP", "OP"]),
        (["Injector", "Indexer"], ["#1", "#2"]),
    ):
        assert [place.label for place in places_of_readings(dict.fromkeys(names, lobe))] == labels


def test_a_size_that_is_typed_counts_though_another_lobe_is_clicked(
    inspect, drop, verdict, settle, qtbot, tmp_path
):
    lobe = cam(spans=(75, 0, 75, 210), limits={"lift_mm": 0.025, "base_radius_mm": 0.05}, base_radius_mm=20.0)
    inspect.context.set_part(shaft := twin(lobe))
    save_readings(shaft_readings(shaft, step=3, micrometer_mm=50.0), tmp_path / "sized.csv")
    drop(tmp_path / "sized.csv")
    assert verdict() == "PASS"
    inspect.verdict.micrometer.field.selectAll()
    qtbot.keyClicks(inspect.verdict.micrometer.field, "48")
    qtbot.mouseClick(inspect.view.row.cells["CYL2-EXH1"], Qt.LeftButton)
    settle(inspect)
    assert (verdict(), inspect.judge.shown.lobe) == ("FAIL", "CYL2-EXH1")
    assert inspect.judge.shown.record.deciding_lobes == ["CYL1-INT1"]


def test_a_part_is_made_from_the_whole_shaft(window, inspect, drop, settle, until, qtbot, tmp_path):
    save_readings(shaft_readings(twin(), step=3), tmp_path / "good.csv")
    drop(tmp_path / "good.csv")
    until(lambda: inspect.context.workpiece)
    inspect.adviser.make_part()
    settle(inspect)
    offer = next(
        each for each in inspect.banner.findChildren(QPushButton) if each.text() == "Whole shaft as master"
    )
    qtbot.mouseClick(offer, Qt.LeftButton)
    until(lambda: window.current is not inspect)
    assert list(window.current.draft.part().lobes) == list(twin().lobes)
