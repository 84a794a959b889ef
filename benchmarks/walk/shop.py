"""What the walker can reach: a folder of files and a simulated rig, and nothing else on the computer."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

from camqc import load_part
from camqc.bench.rig_choice import Simulated
from camqc.bundled import DEMO_PART, resource
from camqc.files.rig_file import save_rig
from camqc.gui.settings import Settings
from camqc.readings.accuracy import Accuracy
from camqc.rig.port import PortInfo
from camqc.rig.simulator.simulation import Simulation

PART = load_part(DEMO_PART)
COLUMN_OF_LIFTS = "\n".join(f"{lift:.3f}" for lift in PART.motion(np.arange(0, 360, 10)).lift)
_LOBE_AS_MASTER = """format = 1
name = "Inlet as master"
[master]
file = "shaft.csv"
lobe = "Inlet"
[tolerance]
lift = 0.1
"""
_SHAFT = """format = 1
name = "Three lobes"
base_radius = 25
[[lobe]]
name = "Inlet"
part = "cycloidal.toml"
[[lobe]]
name = "Exhaust"
part = "cycloidal.toml"
angle = 110
[[lobe]]
name = "Pump"
part = "cycloidal.toml"
angle = 200
[[journal]]
name = "Front"
[tolerance]
lobe_angle = 0.5
base_radius = 0.05
"""


@contextmanager
def shop() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home, Simulation(PART) as simulation:
        (folder := Path(home, "files")).mkdir()
        _fill(folder)
        save_rig(simulation.rig, folder / "rig.toml")
        marked = simulation.rig.angle.with_keys(zero="mark")
        save_rig(
            replace(simulation.rig, angle=marked, accuracy=Accuracy(angle_deg=0.2)), folder / "marked.toml"
        )
        ports = [PortInfo(simulation.rig.indicator.port, "Simulated")]
        with (
            chdir(folder),
            patch.dict(os.environ, CAMQC_HOME=home, CAMQC_DATABASE_URL=""),
            patch.object(Simulated, "TURN_S", 0.0),
            patch("serial.tools.list_ports.comports", list),
            patch("camqc.gui.rig_dialog.dialog.list_ports", lambda: ports),
            patch("camqc.gui.rig_dialog.device_card.list_ports", lambda: ports),
            patch("camqc.gui.kit.banner.QDesktopServices"),
            patch("camqc.gui.paper.printing.printer_names", list),
        ):
            settings = Settings()
            settings.set("window.folder", str(folder))
            settings.set("inspect.part", str(DEMO_PART))
            settings.save()
            yield folder


def _fill(folder: Path) -> None:
    for example in ("readings/good.csv", "readings/dented.csv", "tracks/ball.csv", "parts/cycloidal.toml"):
        shutil.copy(resource(example), folder)
    shutil.copy(resource("linkages", "four-bar.linkage"), folder)
    angle_deg = np.arange(0.0, 360.0, 2)
    inlet, exhaust = PART.motion(angle_deg).lift, 1.03 * PART.motion(angle_deg - 110).lift
    front = 0.005 * np.cos(np.radians(angle_deg))
    heading = "Angle (deg),Inlet (mm),Exhaust (mm),Front (mm)"
    np.savetxt(
        folder / "shaft.csv",
        np.c_[angle_deg, inlet, exhaust, front],
        "%.4f",
        ",",
        header=heading,
        comments="",
    )
    np.savetxt(folder / "no-units.txt", np.c_[2 * angle_deg, inlet / 25.4], "%.5f")
    (folder / "words.txt").write_text("no numbers", encoding="utf-8")
    (folder / "shaft.toml").write_text(_SHAFT, encoding="utf-8")
    (folder / "inlet.toml").write_text(_LOBE_AS_MASTER, encoding="utf-8")
