"""The rig dialog, driven as a user would, against simulated rigs on real ports."""

from contextlib import ExitStack, closing
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from PySide6.QtCore import Qt

from camqc.bundled import resource
from camqc.files.rig_file import load_rig, save_rig
from camqc.gui.rig_dialog.dialog import RigDialog
from camqc.gui.rig_dialog.option_form import OptionForm
from camqc.kinematics.follower import Follower, Lever
from camqc.readings.accuracy import Accuracy, Calibration
from camqc.rig.config import RigCheck
from camqc.rig.drivers import MANUAL, driver_names
from camqc.rig.port import LineSettings, Port, PortInfo, Traffic
from tests.rig.benches import now, simulated


@pytest.fixture(autouse=True)
def listed_ports(monkeypatch):
    """Never the ports of the computer that runs the tests."""
    ports = []
    for module in ("dialog", "device_card"):
        monkeypatch.setattr(f"camqc.gui.rig_dialog.{module}.list_ports", lambda: ports)
    return ports


@pytest.fixture
def simulate():
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(
            simulated(**{"noise_mm": 0, "operator": False, **options})
        )


@pytest.fixture
def open_dialog(show, context, tmp_path):
    def opened(rig=None, path=None):
        if rig:
            save_rig(rig, path := tmp_path / "rig.toml")
        return show(RigDialog(None, context, path), 1100, 660)

    return opened


def field(card, key):
    """Of the newest form: those of an earlier driver may not be deleted yet."""
    return [form.fields[key] for form in card.findChildren(OptionForm) if key in form.fields][-1]


def retype(qtbot, edit, text):
    edit.selectAll()
    qtbot.keyClicks(edit, text)


def pick(choice, value):
    choice.set_value(value)
    choice.activated.emit(choice.currentIndex())


def saved(dialog):
    dialog.save_button.click()
    assert not dialog.isVisible(), dialog.banner.text()
    return load_rig(dialog.path)


def test_from_a_port_to_a_saved_rig(simulate, open_dialog, listed_ports, until, qtbot, answers, tmp_path):
    sim = simulate(indicator="starrett", angle="grbl")
    gauge_port, motor_port = sim.rig.indicator.port, sim.rig.angle.port
    listed_ports += [PortInfo(gauge_port, "Gauge cable"), PortInfo(motor_port, "Arduino Uno")]
    dialog = open_dialog()
    assert dialog.angle.ports.itemText(1) == f"{motor_port} – Arduino Uno"

    for card, port, driver in [
        (dialog.indicator, gauge_port, "starrett"),
        (dialog.angle, motor_port, "grbl"),
    ]:
        pick(card.ports, port)
        card.find_button.click()
        until(lambda: dialog.ports.job is None)
        assert card.drivers.value() == driver
    dialog.banner.offers["Connect"].click()
    until(lambda: dialog.live.lift.text() == "1.9550")
    until(lambda: f"{gauge_port} < +   1.955, MM\\r\\n" in dialog.log.lines.toPlainText())
    assert (dialog.live.angle.text(), sim.stand.shaft_deg) == ("0.00°", 0)

    pick(dialog.probe.kind, "roller")
    qtbot.keyClicks(dialog.probe.radius, "1,5")
    qtbot.keyClicks(dialog.name, "Bench <1>")
    answers.append(tmp_path / "bench.toml")
    with qtbot.waitSignal(dialog.saved, check_params_cb=lambda path: path == tmp_path / "bench.toml"):
        rig = saved(dialog)
    assert (rig.label, rig.probe) == ("Bench <1> (starrett + grbl)", Follower("roller", 1.5))
    assert (rig.indicator.port, rig.angle.port, rig.angle.keys) == (gauge_port, motor_port, {})
    Port(gauge_port, LineSettings(9600)).close()  # it has been let go


def test_a_box_that_does_both_fills_both_cards(simulate, open_dialog, until):
    port = simulate().rig.indicator.port
    dialog = open_dialog()
    dialog.indicator.ports.setEditText(port)
    dialog.indicator.find_button.click()
    until(lambda: dialog.ports.job is None)
    assert (dialog.angle.drivers.value(), dialog.angle.ports.port()) == ("camqc", port)


def test_a_counter_found_under_indicator_moves_to_angle(simulate, open_dialog, until):
    port = simulate(indicator="mitutoyo", angle="qsb").rig.angle.port
    dialog = open_dialog()
    dialog.indicator.ports.setEditText(port)
    dialog.indicator.find_button.click()
    until(lambda: dialog.ports.job is None)
    assert (dialog.angle.drivers.value(), dialog.angle.ports.port()) == ("qsb", port)
    assert dialog.indicator.ports.port() == ""


def test_zero_direction_and_counts_per_turn(simulate, open_dialog, until):
    sim = simulate(indicator="mitutoyo", angle="qsb")
    dialog = open_dialog(replace(sim.rig, angle=sim.rig.angle.with_keys(counts_per_turn=7200)))
    live = dialog.live
    live.connect_button.click()
    until(lambda: live.lift.text() == "1.9550")
    live.reverse_lift.click()
    until(lambda: live.lift.text() == "-1.9550")
    live.zero.click()
    until(lambda: live.lift.text() == "0.0000")

    live.count.click()
    until(lambda: live.count.text() == "Turn is done")
    now(sim, lambda: sim.stand.move_to(-360))
    until(lambda: live.angle.text() == "-720.00°")
    live.count.click()

    assert field(dialog.angle, "counts_per_turn").text() == "14400"
    rig = saved(dialog)
    assert rig.angle.keys == {"counts_per_turn": 14400, "reverse": True}
    assert rig.indicator.keys == {"learn_settle": False, "reverse": True, "zero": -1.955}


def test_rig_check_on_a_cylinder_is_saved_and_on_a_cam_is_refused(simulate, open_dialog, until):
    sim = simulate(noise_mm=0.002)
    dialog = open_dialog(sim.rig)
    dialog.check.start.click()
    until(lambda: dialog.ports.job is None)
    assert "no plain cylinder" in dialog.banner.text()

    sim.stand.cam = lambda angle_deg: 0.01 * abs(angle_deg % 360 - 180) / 180
    dialog.check.start.click()
    until(lambda: "Runout" in dialog.check.text.text())
    check = saved(dialog).check
    assert check.noise_mm == pytest.approx(0.002, rel=0.35)
    assert check.runout_mm == pytest.approx(0.01, rel=0.35)


def test_rig_check_by_degree_wheel_is_taken_with_enter(simulate, open_dialog, until, qtbot):
    dialog = open_dialog(simulate(indicator="mitutoyo", angle=MANUAL).rig)
    dialog.check.start.click()
    until(lambda: "wheel to 0°" in dialog.check.text.text())
    for _ in range(37):
        qtbot.keyClick(dialog, Qt.Key.Key_Return)
    until(lambda: dialog.check.check)
    assert dialog.check.check.runout_mm == 0


@pytest.mark.parametrize("how", ["Esc", "Stop", "close"])
def test_the_motor_is_halted(simulate, open_dialog, until, qtbot, how):
    sim = simulate(turn_s=100_000)
    dialog = open_dialog(sim.rig)
    dialog.check.start.click()
    until(lambda: sim.stand.moving)
    if how == "close":
        dialog.close()
        assert not sim.stand.moving
    elif how == "Stop":
        dialog.check.start.click()
    else:
        qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    until(lambda: not sim.stand.moving)
    assert dialog.isVisible() == (how != "close")
    assert dialog.check.check is None


def test_a_busy_port_and_a_pulled_cable_are_explained(simulate, open_dialog, until):
    sim = simulate()
    dialog = open_dialog(sim.rig)
    with closing(Port(sim.rig.indicator.port, LineSettings(9600))):
        dialog.live.connect_button.click()
        until(lambda: "is in use" in dialog.banner.text())
    dialog.live.connect_button.click()
    until(lambda: dialog.live.lift.text() == "1.9550")
    sim.unplug()
    until(lambda: "was lost" in dialog.banner.text())
    assert (dialog.live.lift.text(), dialog.live.connect_button.text()) == ("–", "Connect")


def test_a_bad_field_is_named_and_nothing_is_saved(simulate, open_dialog, qtbot):
    sim = simulate(indicator="mitutoyo", angle="qsb")
    dialog = open_dialog(sim.rig)
    for text, words in [("many", '"many" is not a number'), ("-4", "above zero")]:
        retype(qtbot, field(dialog.angle, "counts_per_turn"), text)
        dialog.save_button.click()
        assert dialog.banner.text().startswith("Angle: ")
        assert words in dialog.banner.text()
    assert load_rig(dialog.path) == sim.rig


def test_closing_offers_to_save_changes(simulate, open_dialog, qtbot, answers):
    dialog = open_dialog(simulate().rig)
    retype(qtbot, dialog.name, "Bench 2")
    dialog.close()
    assert dialog.isVisible()
    answers.append("Save")
    dialog.close()
    assert load_rig(dialog.path).name == "Bench 2"


def test_identity_and_due_date_are_set_and_kept(simulate, open_dialog, qtbot):
    dialog = open_dialog(simulate().rig)
    retype(qtbot, dialog.identity.id, "G-0417")
    retype(qtbot, dialog.identity.due, "14.3.27")
    dialog.save_button.click()
    assert "like 2026-03-14" in dialog.banner.text() and load_rig(dialog.path).id == ""
    retype(qtbot, dialog.identity.due, "2027-03-14")
    rig = saved(dialog)
    assert (rig.id, str(rig.calibration_due)) == ("G-0417", "2027-03-14")
    assert saved(open_dialog(rig)) == rig


def test_a_check_is_forgotten_with_its_gauge(simulate, open_dialog):
    dialog = open_dialog(replace(simulate(indicator="mitutoyo").rig, check=RigCheck(0.001, 0.002)))
    assert "Noise 0.0010 mm" in dialog.check.text.text()
    pick(dialog.indicator.drivers, "sylvac")
    assert saved(dialog).check is None


@pytest.mark.parametrize("example", sorted(resource("rigs").glob("*.toml")), ids=lambda path: path.stem)
def test_an_example_is_saved_elsewhere_and_unchanged(open_dialog, answers, tmp_path, example):
    answers.append(tmp_path / "mine.toml")
    dialog = open_dialog(path=example)
    rig, original = saved(dialog), load_rig(example)
    assert dialog.path == tmp_path / "mine.toml"
    assert (rig.label, rig.probe, rig.check) == (original.label, original.probe, original.check)
    assert rig.angle == original.angle
    assert rig.indicator.keys.keys() == original.indicator.keys.keys()


def test_a_gauge_on_the_followers_arm(open_dialog, qtbot):
    dialog = open_dialog(load_rig(resource("rigs", "mitutoyo-grbl.toml")))
    pick(dialog.probe.kind, "on-arm")
    qtbot.keyClicks(dialog.probe.arm, "60")
    dialog.probe.angle.selectAll()
    qtbot.keyClicks(dialog.probe.angle, "-5")
    assert saved(dialog).probe == Follower("flat", lever=Lever(60, -5))
    assert open_dialog(path=dialog.path).probe.probe() == Follower("flat", lever=Lever(60, -5))


def test_a_file_that_does_not_load_is_never_overwritten(open_dialog, tmp_path):
    (path := tmp_path / "broken.toml").write_text("format = 99", encoding="utf-8")
    dialog = open_dialog(path=path)
    assert "broken.toml" in dialog.banner.text()
    assert dialog.path is None


def test_every_driver_has_a_form_that_fits_a_small_screen(open_dialog):
    dialog = open_dialog()
    for card in (dialog.indicator, dialog.angle):
        card.ports.setEditText("COM3")
        card.more.setChecked(True)
        for driver in driver_names(card.role):
            pick(card.drivers, driver)
            assert card.connection().driver == driver
            assert dialog.minimumSizeHint().width() < 910  # 1366 at 150 %


def test_the_byte_log_joins_a_reply_that_trickles_in(open_dialog):
    log = open_dialog().log
    for sent, data in [(True, b"R\r"), *((False, bytes([byte])) for byte in b"<b>1\r\n2\r3")]:
        log.add(Traffic("COM3", sent, data))
        log.refresh()
    assert log.lines.toPlainText().splitlines() == [
        r"COM3 > R\r",
        r"COM3 < <b>1\r\n",
        r"COM3 < 2\r",
        "COM3 < 3",
    ]


def test_tab_goes_down_a_card_whose_driver_was_changed(open_dialog, qtbot, until):
    dialog = open_dialog()
    pick(dialog.indicator.drivers, "sylvac")
    until(field(dialog.indicator, "unit").isVisible)
    dialog.indicator.ports.setFocus()
    visited = []
    for _ in range(6):
        qtbot.keyClick(dialog.focusWidget(), Qt.Key.Key_Tab)
        visited.append(dialog.focusWidget().accessibleName() or dialog.focusWidget().text())
    assert visited == ["Find driver", "Driver", "Unit", "Cable", "More settings", "Port"]


@pytest.fixture
def calibrated():
    rig = load_rig(resource("rigs", "reference-rig.toml"))
    found = Calibration(datetime(2026, 3, 14, 9, 30, tzinfo=UTC), turns=6, stem_offset_mm=0.2)
    known = {"accuracy": Accuracy(gauge_mm=0.003, angle_deg=0.2), "calibration": found}
    return replace(rig, angle=rig.angle.with_keys(zero="mark"), probe=Follower("roller", 1.5), **known)


def test_typical_figures_say_what_the_rig_can_prove(open_dialog, context, part, qtbot, settle):
    context.set_part(part)
    dialog = open_dialog(load_rig(resource("rigs", "sylvac-degree-wheel.toml")))
    dialog.tabs.setCurrentIndex(1)
    assert not dialog.calibration.calibrate.isEnabled()
    dialog.accuracy.typical.menu().actions()[0].trigger()
    retype(qtbot, dialog.accuracy.fields["runout_mm"], "0,01")
    retype(qtbot, dialog.accuracy.fields["traverse_mm"], "0.05")
    pick(dialog.calibration.zero, "mark")
    settle(dialog)
    assert "calibrate to judge ±0.025" in dialog.calibration.proof.text()
    with qtbot.waitSignal(dialog.calibration_wanted):
        qtbot.mouseClick(dialog.calibration.calibrate, Qt.LeftButton)
    rig = load_rig(dialog.path)
    assert (rig.angle_zero, rig.accuracy.gauge_mm, rig.accuracy.runout_mm) == ("mark", 0.003, 0.01)
    assert rig.accuracy.traverse_mm == 0.05


def test_accuracy_and_calibration_survive_a_save_in_inches(open_dialog, context, calibrated, qtbot):
    context.set_units("in", "rad")
    dialog = open_dialog(calibrated)
    for text in ("7", str(calibrated.angle.keys["counts_per_turn"])):  # a change that is taken back
        retype(qtbot, field(dialog.angle, "counts_per_turn"), text)
    assert "2026-03-14" in dialog.calibration.state.text() and not dialog.banner.text()
    assert saved(dialog) == calibrated


@pytest.mark.parametrize("change", ["counts", "probe", "zero"])
def test_a_change_that_spoils_the_calibration_makes_it_lapse(open_dialog, calibrated, qtbot, change):
    dialog = open_dialog(calibrated)
    if change == "zero":
        pick(dialog.calibration.zero, "index")
    else:
        retype(
            qtbot, dialog.probe.radius if change == "probe" else field(dialog.angle, "counts_per_turn"), "4"
        )
    assert "no longer be applied" in dialog.banner.text()
    assert saved(dialog).calibration == replace(calibrated.calibration, lapsed=True)
