import random

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent

from camqc.bench.rig_choice import Simulated
from camqc.bundled import resource
from camqc.files.readings import save_readings
from camqc.files.rig_file import save_rig
from camqc.readings.trace import Trace, TraceInfo
from camqc.rig.simulator.simulation import Simulation


@pytest.fixture
def inspect(window, settle, monkeypatch):
    """Inspect in a whole window, with the simulated rigs at full speed."""
    monkeypatch.setattr(Simulated, "TURN_S", 0.0)
    settle(window)
    return window.inspect


@pytest.fixture
def with_part(inspect, part, settle):
    inspect.context.set_part(part, resource("parts", "cycloidal.toml"))
    settle(inspect)
    return inspect


@pytest.fixture
def verdict(inspect, until):
    """Waits for a verdict, and for history to have had its chance to store it."""

    def wait():
        panel = inspect.verdict
        until(lambda: panel.tile.outcome and panel.stored.text() != "Storing…")
        return panel.tile.word

    return wait


@pytest.fixture
def stored(monkeypatch):
    """Every record that went into history."""
    from camqc.history import store

    kept, keep = [], store.store

    def watched(record, asked=None):
        warning = keep(record, asked)
        kept.append(record)
        return warning

    monkeypatch.setattr(store, "store", watched)
    return kept


@pytest.fixture
def readings_file(part, tmp_path):
    """Writes a turn of the example cam, with an error that is a function of the angle."""

    def write(error=lambda angle_deg: 0.0, name="cam.csv", **info):
        angle_deg = np.arange(360.0)
        noise_mm = np.random.default_rng(1).normal(0, 0.001, angle_deg.size)
        lift_mm = part.motion(angle_deg).lift + noise_mm + error(angle_deg)
        save_readings(Trace(angle_deg, lift_mm, info=TraceInfo(**info)), tmp_path / name)
        return tmp_path / name

    return write


@pytest.fixture
def plug_in(with_part, part, tmp_path):
    """Serves a rig on a real port and chooses its rig file, as a user with hardware would."""
    simulations = []

    def serve(step="2", **how):
        simulations.append(simulation := Simulation(part, **how))
        save_rig(simulation.rig, tmp_path / "bench.toml")
        with_part.controls.rig.choose(tmp_path / "bench.toml")
        with_part.controls.step.setText(step)
        return simulation

    yield serve
    with_part.shut_down()
    for simulation in simulations:
        simulation.close()


@pytest.fixture
def drop(window, qapp):
    def dropped(*paths):
        files = QMimeData()
        files.setUrls([QUrl.fromLocalFile(path) for path in paths])
        how = (Qt.CopyAction, files, Qt.LeftButton, Qt.NoModifier)
        qapp.sendEvent(window, QDragEnterEvent(QPointF(600, 300), *how))
        qapp.sendEvent(window, QDropEvent(QPointF(600, 300), *how))

    return dropped


@pytest.fixture
def press(qtbot, qapp):
    """Sends a key to whichever widget has the focus, as a keyboard does."""

    def press_key(key, modifier=Qt.NoModifier):
        assert qapp.focusWidget(), "nothing has the focus"
        qtbot.keyClick(qapp.focusWidget(), key, modifier)

    return press_key


@pytest.fixture
def type_line(qtbot, qapp, press):
    def type_and_enter(text):
        assert qapp.focusWidget(), "nothing has the focus"
        qtbot.keyClicks(qapp.focusWidget(), text)
        press(Qt.Key_Return)

    return type_and_enter


@pytest.fixture(autouse=True)
def seeded_simulator(monkeypatch):
    monkeypatch.setattr("camqc.bench.rig_choice.randrange", random.Random(1).randrange)
