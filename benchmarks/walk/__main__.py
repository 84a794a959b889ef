"""Walks through the window at random. The status is 1 at the first fault, after the steps that led to it.

python -m benchmarks.walk [--seed 1] [--steps 3000] [--hurry 0.2] [--tour Inspect] [--untried]
"""

import argparse
import faulthandler
import gc
import os
import pkgutil
import random
import sys
import threading
import time
import traceback
import warnings
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QTimer, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

import camqc
from benchmarks.walk.checks import Checks
from benchmarks.walk.shop import shop
from benchmarks.walk.user import User
from camqc.errors import CamqcError
from camqc.gui.app import start_qt
from camqc.gui.inspect.tasks.rig_thread import RigThread
from camqc.gui.kit.worker import Worker
from camqc.gui.rig_dialog.port_user import PortUser
from camqc.gui.window import WORKSPACES, MainWindow

_PATIENCE_S = 5.0  # after which the user goes on, whatever is still being worked out
_HANG_S = 120
_POLL_MS = 15
_LOADED_LATE = ("camqc.gui.", "camqc.reports.", "camqc.history.history", "camqc.rig.")


class Walk:
    """A timer takes each step, since a click that opens a dialog does not return until it is closed."""

    def __init__(self, folder: Path, args: argparse.Namespace) -> None:
        self.user, self.checks = User(args.seed, folder, args.tour), Checks(folder)
        self.path: list[str] = []
        self._acting_at = [0]  # the depth of event loops at which each unfinished move was made
        self._steps, self._hurry, self._wait_until = args.steps, args.hurry, time.monotonic() + _PATIENCE_S
        self._window = self._open()
        self.finished = lambda: None
        QTimer.singleShot(0, self._step)

    def catch(self, _kind: type, error: BaseException, _traceback: object = None) -> None:
        """As in the program, an error that is the user's to cure is shown to them."""
        if isinstance(error, CamqcError):
            self._window.current.banner.error(error)
        else:
            self.checks.faults.append("".join(traceback.format_exception(error)))

    def _open(self) -> MainWindow:
        window = MainWindow()
        window.resize(1366, 700)
        window.show()
        return window

    def _step(self) -> None:
        QTimer.singleShot(_POLL_MS, self._step)
        front, depth = QApplication.activeModalWidget() or self._window, self._window.thread().loopLevel()
        if depth <= self._acting_at[-1]:  # in the middle of a move, which has opened no dialog
            return
        if self._is_busy() and time.monotonic() < self._wait_until:
            return
        if not self._window.isVisible():  # it was quit, and is started again
            self._window.deleteLater()
            self._window = self._open()
            return
        if not (front.isActiveWindow() or QApplication.activePopupWidget()):
            front.activateWindow()  # as a window manager would
            return
        faulthandler.dump_traceback_later(_HANG_S, exit=True)
        gc.collect()
        self.checks.look(self._window)
        if self.checks.faults or self.user.steps_on_tour == self._steps:
            self.finished()
        name, act = self.user.choose(self._window)
        self.path.append(name)
        self._wait_until = time.monotonic() + _PATIENCE_S * (self.user.dice("hurry").random() >= self._hurry)
        self._acting_at.append(depth)
        act()
        self._acting_at.pop()

    def _is_busy(self) -> bool:
        """A rig keeps its worker while it is watched, and while it waits for a shaft's next lobe."""
        inspect = self._window.workspaces["Inspect"]
        asks = inspect.verdict.steps.isVisibleTo(inspect)
        working = (each.parent() for each in self._window.findChildren(Worker) if each.busy)
        return any(
            each.measuring and not asks if isinstance(each, RigThread) else not isinstance(each, PortUser)
            for each in working
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--steps", type=int, default=3000, help="besides those in menus and dialogs")
    parser.add_argument(
        "--hurry", type=float, default=0.2, help="share of steps that do not wait for the last"
    )
    parser.add_argument("--tour", nargs="+", choices=WORKSPACES, default=list(WORKSPACES))
    parser.add_argument("--untried", action="store_true", help="list what was on offer and never tried")
    args = parser.parse_args()
    random.seed(args.seed)  # the simulated cams' noise
    warnings.filterwarnings("error", module="camqc")
    faulthandler.enable()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    start_qt(needs_display=False)
    app = QApplication.instance()
    app.setQuitOnLastWindowClosed(False)
    gc.disable()  # as in the program, garbage is collected on the window's thread: here, at every step
    for module in pkgutil.walk_packages(camqc.__path__, "camqc."):  # frozen, they cost no time at each step
        if module.name.startswith(_LOADED_LATE):
            import_module(module.name)
    gc.freeze()
    in_shop = shop()
    walk = Walk(in_shop.__enter__(), args)
    app.installEventFilter(walk.checks)
    qInstallMessageHandler(walk.checks.hear)
    sys.excepthook = walk.catch
    threading.excepthook = sys.unraisablehook = lambda failure: walk.catch(
        failure.exc_type, failure.exc_value
    )

    def finish() -> None:
        user, faults = walk.user, walk.checks.faults
        places = sorted({name.partition(":")[0] for name in user.tried})
        print(*(walk.path[-25:] if faults else []), *faults[:1], sep="\n")
        print(*sorted(user.seen - user.tried.keys()) if args.untried else [], sep="\n")
        print(f"{len(walk.path)} steps, {len(faults)} faults, {walk.checks.verdicts} verdicts checked")
        print(
            f"tried {len(user.tried)} of {len(user.seen)} moves on offer, in {', '.join(places)}", flush=True
        )
        in_shop.__exit__(None, None, None)
        os._exit(bool(faults))  # dialogs may be open, one inside another

    walk.finished = finish
    app.exec()


if __name__ == "__main__":
    main()
