"""The window: start-up and redraw against bare pyqtgraph, a fast rig, and memory over many inspections.

python -m benchmarks.window [start] [redraw] [stream] [memory]
"""

import compileall
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import numpy as np
import pyqtgraph as pg
from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QEvent, QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

import camqc
from camqc.bench.job import Job
from camqc.bench.measurement import Measurement
from camqc.bench.rig_choice import Simulated
from camqc.bundled import resource
from camqc.files.part_file import load_part
from camqc.files.rig_file import load_rig
from camqc.gui.app import start_qt
from camqc.gui.inspect.shown import Shown
from camqc.gui.window import MainWindow
from camqc.places import data_folder
from camqc.reports.figures.curves import arc_curves

PART = load_part(resource("parts", "cycloidal.toml"))
SIZE = (1366, 700)
STREAM_STEP_DEG, STREAM_DEG_PER_S = 0.2, 25.0  # four readings a station
STREAM_STATIONS = round(360 / STREAM_STEP_DEG) + 1

# Each process leaves as soon as its first paint has ended.
_LEAVE_WHEN_PAINTED = """
import os
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication, QMainWindow
class Watcher(QObject):
    def eventFilter(self, window, event):
        if event.type() == QEvent.Expose and window.isExposed():
            QApplication.postEvent(self, QEvent(QEvent.User), 9)
        return False
    def customEvent(self, event):
        os._exit(0)
def show(window, plain_show=QMainWindow.show):
    plain_show(window)
    window.windowHandle().installEventFilter(Watcher(window))
QMainWindow.show = show
"""
_BARE = """
import pyqtgraph as pg
app = QApplication([])
window, plots = QMainWindow(), pg.GraphicsLayoutWidget()
for row in range(4):
    plots.addPlot(row=row, col=0).setXLink(plots.getItem(0, 0) if row else None)
window.setCentralWidget(plots)
window.resize(1366, 700)
window.show()
app.exec()
"""
_HAND_RIG = """
import sys
from pathlib import Path
from camqc import load_part
from camqc.bundled import resource
from camqc.files.rig_file import save_rig
from camqc.rig.simulator.simulation import Simulation
with Simulation(load_part(resource("parts", "cycloidal.toml")), by_hand=True, operator=False) as simulation:
    save_rig(simulation.rig, Path(sys.argv[1]))
    print(flush=True)
    input()
    cam, sent_deg = simulation.stand.cam, []
    simulation.stand.cam = lambda angle_deg: (sent_deg.append(angle_deg), cam(angle_deg))[1]
    simulation.stand.move_to(361.0, float(sys.argv[2]))
    sys.stdin.read()
print(*sent_deg)
"""
_OURS = "from camqc.cli.main import main; main([])"


def start() -> None:
    def seconds(script: str) -> float:
        began = time.perf_counter()
        command = [sys.executable, "-c", _LEAVE_WHEN_PAINTED + script]
        subprocess.run(command, check=True, capture_output=True, timeout=60)
        return time.perf_counter() - began

    compileall.compile_dir(Path(camqc.__file__).parent, quiet=1)  # as installing does
    bare, ours = np.median([(seconds(_BARE), seconds(_OURS)) for _ in range(9)], axis=0)
    print(f"first window: {ours:.2f} s, bare pyqtgraph {bare:.2f} s, ratio {ours / bare:.2f} (at most 1.5)")


def redraw(window: MainWindow) -> None:
    """From new curves to the end of the paint. The peer draws as many points of the same nine curves."""
    bare = pg.GraphicsLayoutWidget(show=True, size=(750, 600))
    plots = [bare.addPlot(row=row, col=0) for row in range(3)]
    peers = [[plot.plot(antialias=True) for _ in range(3)] for plot in plots]
    for count, target_ms in ((3600, 16), (36000, 33)):
        angle_deg = np.arange(count) * 360 / count
        noise = np.random.default_rng(0).normal(0, 0.002, (3, count))
        frames = [arc_curves(angle_deg, PART.motion(angle_deg).lift + each, PART, None) for each in noise]

        def ours(frame: int, frames=frames) -> None:
            window.inspect.view.plot(Shown(frames[frame % 3]))

        def theirs(frame: int, frames=frames) -> None:
            drawn = frames[frame % 3]
            for curves, name in zip(peers, ("lift", "velocity", "acceleration"), strict=True):
                for curve, estimate in zip(curves, drawn.estimates.values(), strict=True):
                    curve.setData(drawn.angle_deg, getattr(estimate, name))

        ours_ms, theirs_ms = _frame_ms(ours), _frame_ms(theirs)
        print(
            f"redraw, {count} points: {ours_ms:.1f} ms (at most {target_ms}), "
            f"bare pyqtgraph {theirs_ms:.1f} ms, ratio {ours_ms / theirs_ms:.2f}"
        )
    bare.close()


def _frame_ms(draw: Callable[[int], None]) -> float:
    times = []
    for frame in range(31):
        began = time.perf_counter()
        draw(frame)
        for _ in range(2):  # the scene first works out what changed, and only then asks for the paint
            QApplication.processEvents()
        times.append(time.perf_counter() - began)
    return 1000 * median(times)


def stream(window: MainWindow) -> None:
    """A turn by hand on a rig that sends 500 readings a second, with the window and then without it."""
    inspect, ticks, lags_s = window.inspect, [], []
    inspect.context.set_part(PART)
    with _hand_rig() as rig:
        inspect.controls.rig.choose(rig.file)
        inspect.controls.use_step(STREAM_STEP_DEG)
        inspect.start()
        _run_until(lambda: inspect.turn.progress and inspect.turn.progress.done)
        began = rig.turn()

        def has_turned() -> bool:
            ticks.append(time.perf_counter() - began)
            lags_s.append(ticks[-1] - inspect.turn.progress.live.angle_deg / STREAM_DEG_PER_S)
            return inspect.turn.job is None or ticks[-1] > 361 / STREAM_DEG_PER_S

        _run_until(has_turned)
        inspect.turn.stop()
        _run_until(lambda: inspect.turn.job is None)
        inspect.controls.rig.choose("typed")
        print(f"streaming rig, in the window: {rig.account_for(inspect.turn.progress.angle_deg)}")
    pauses_ms = 1000 * np.diff(ticks)
    print(
        f"  read-out {1000 * median(lags_s):.0f} ms behind the shaft; "
        f"keys wait {np.quantile(pauses_ms, 0.99):.0f} ms (99 %), {pauses_ms.max():.0f} ms at worst"
    )
    with _hand_rig() as rig:
        alone = Measurement(load_rig(rig.file), Job(STREAM_STEP_DEG))
        threading.Timer(1.5, rig.turn).start()
        threading.Timer(1.5 + 361 / STREAM_DEG_PER_S, alone.stop).start()
        alone.run()
        print(f"streaming rig, with no window: {rig.account_for(alone.progress.angle_deg)}")


@dataclass
class _HandRig:
    file: Path
    process: subprocess.Popen

    def turn(self) -> float:
        self.process.stdin.write(b"\n")
        return time.perf_counter()

    def account_for(self, caught_deg: np.ndarray) -> str:
        """Ends the rig. While it waits for a core its shaft turns on, past stations that it never reads."""
        sent_deg = np.array(self.process.communicate()[0].split(), dtype=float).round(2)  # as it counts
        # A hand turn takes a reading that is less than 0.3 of a step from its station.
        sent, caught = _stations_near(sent_deg, 0.29) | {0}, _stations_near(caught_deg, 0.5)
        return (
            f"{len(caught)} of {STREAM_STATIONS} stations caught, {STREAM_STATIONS - len(sent | caught)} "
            f"never sent by the simulator, {len(sent - caught)} sent but lost (must be 0)"
        )


def _stations_near(angle_deg: np.ndarray, within_steps: float) -> set[int]:
    steps = angle_deg / STREAM_STEP_DEG
    near = np.rint(steps[np.abs(steps - np.rint(steps)) < within_steps]).astype(int)
    return set(near[near < STREAM_STATIONS].tolist())


@contextmanager
def _hand_rig() -> Iterator[_HandRig]:
    """In a process of its own, since a real rig does not wait for Python's lock."""
    rig_file = data_folder() / "stream.toml"
    command = [sys.executable, "-c", _HAND_RIG, rig_file, str(STREAM_DEG_PER_S)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        process.stdout.readline()
        yield _HandRig(rig_file, process)


def memory(window: MainWindow) -> None:
    """Each inspection is measured through the simulated port, drawn, judged and stored."""
    inspect, resident_mb = window.inspect, {}
    Simulated.TURN_S = 0.0
    inspect.context.set_part(PART)
    for count in range(1, 501):
        inspect.controls.rig.choose("ideal", "dent" if count % 2 else "good")
        inspect.controls.use_step(3.0)
        inspect.start()
        _run_until(lambda: inspect.context.inspection and inspect.verdict.stored.text() != "Storing…")
        if count % 100 == 0:
            pages = int(Path("/proc/self/statm").read_text(encoding="ascii").split()[1])
            resident_mb[count] = pages * os.sysconf("SC_PAGE_SIZE") / 1e6
    print(
        "memory, MB after so many inspections:", ", ".join(f"{n}: {mb:.1f}" for n, mb in resident_mb.items())
    )


def _run_until(condition: Callable[[], object]) -> None:
    loop, timer = QEventLoop(), QTimer(interval=5)
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start()
    loop.exec()
    timer.stop()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def main(topics: list[str] | None = None) -> None:
    topics = topics or ["start", "redraw", "stream", *["memory"] * (sys.platform == "linux")]
    with tempfile.TemporaryDirectory() as home:
        os.environ["CAMQC_HOME"] = home
        start_qt(needs_display=False)
        os.environ["QT_QPA_PLATFORM"] = QApplication.platformName()
        print(f"platform: {QApplication.platformName()}")
        if "start" in topics:
            start()
        collector, window = GarbageCollector(), MainWindow()
        window.resize(*SIZE)
        window.show()
        for topic in (redraw, stream, memory):
            if topic.__name__ in topics:
                topic(window)
        collector.timer.stop()
        window.close()


if __name__ == "__main__":
    main(sys.argv[1:])
