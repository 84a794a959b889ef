"""What storing costs an inspection, and how History does with 100,000 of them.

    python -m benchmarks.history

Each figure is the median of five. Its peer is the least that the same job could cost.
"""

import os
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

INSPECTIONS = 100_000
_REPEATS = 5
_STORE = """
import time, numpy as np, camqc, camqc.bundled
part = camqc.load_part(camqc.bundled.resource("parts", "cycloidal.toml"))
angle_deg = np.arange(0, 360, {step_deg})
noise_mm = 0.002 * np.sin(angle_deg**2 + time.time())  # np.random would import hashlib ahead of us
from camqc.inspection.judge import judge
record = judge(dict(cam=camqc.Trace(angle_deg, part.motion(angle_deg).lift + noise_mm)), part)
start = time.perf_counter()
from camqc.history.store import store
store(record)
print(time.perf_counter() - start)
"""
_FIRST_VISIT = "import benchmarks.history as this; print(this._time_first_visit())"
_COPY = f"""
WITH RECURSIVE n(i) AS (SELECT 2 UNION ALL SELECT i + 1 FROM n WHERE i < {INSPECTIONS})
INSERT INTO inspections SELECT i, lower(hex(randomblob(16))),
    datetime(taken_at, (-10 * i) || ' minutes') || '.000000', judged_at, 'Part ' || (i % 20),
    'SN-' || i, lobe, 'Operator ' || char(65 + i % 7), 'Bench ' || (i % 3), source,
    CASE WHEN i % 50 THEN 'pass' ELSE 'fail' END, summary, program_version, simulated, sound,
    lower(hex(randomblob(16))),
    'part ' || (i % 20) || char(10) || 'sn-' || i || char(10) || 'operator ' || char(97 + i % 7)
        || char(10) || 'bench ' || (i % 3), NULL,
    part_number, revision, fingerprint, batch, 'sn-' || i, rig_id, step_deg, departed, earlier_turns,
    unfiltered_rpm
FROM n, inspections WHERE number = 1;
INSERT INTO checks SELECT number, position, name, kind, outcome, error, lower, upper, uncertainty, angle_deg,
    charted * (1 + random() % 1000 / 5000.0), basis
FROM inspections, (SELECT * FROM checks) WHERE number > 1;
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"CAMQC_HOME": home, "CAMQC_DATABASE_URL": ""}
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        print(f"{'':<46}{'ms':>7}{'peer':>7}{'ratio':>7}")
        for step_deg in (0.1, 1):
            for path in Path(home).glob("outbox/*"):
                path.unlink()
            _report(
                f"Store at {step_deg}°, with imports (import numpy)",
                partial(_run, _STORE.format(step_deg=step_deg)),
                _numpy,
            )
        database = _fill(Path(home))
        scan = partial(_bare_scan, database)
        _report("First visit, with imports (import numpy)", partial(_run, _FIRST_VISIT), _numpy)
        _report("Sync with nothing to do (one bare scan)", _time_sync, scan)
        _time_filters(scan)


def _report(name: str, ours: Callable[[], float], peer: Callable[[], float]) -> None:
    pairs = [(ours(), peer()) for _ in range(_REPEATS)]
    ours_s, peer_s = map(statistics.median, zip(*pairs, strict=True))
    print(f"{name:<46}{1000 * ours_s:7.0f}{1000 * peer_s:7.0f}{ours_s / peer_s:7.2f}", flush=True)


def _run(script: str) -> float:
    return float(subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE, check=True).stdout)


def _numpy() -> float:
    return _run("from time import perf_counter as now; t = now(); import numpy; print(now() - t)")


def _fill(home: Path) -> Path:
    """One whole record, and sealed copies of its rows. A document is read only when it is opened."""
    from camqc.history.history import History

    for path in sorted(home.glob("outbox/*"))[1:]:
        path.unlink()
    with closing(History()) as history:
        history.sync()
    with closing(sqlite3.connect(home / "history.sqlite")) as raw:
        raw.executescript(_COPY)
        _seal_copies(raw)
    with closing(History()) as history:
        assert not history.sync().alarm
    return home / "history.sqlite"


def _seal_copies(raw: sqlite3.Connection) -> None:
    from camqc.history.ledger import LedgerEntry, seal

    raw.row_factory = sqlite3.Row
    first = dict(raw.execute("SELECT * FROM ledger").fetchone())
    row, copied = first, LedgerEntry.from_plain(first)
    with raw:
        for number, record in raw.execute(
            "SELECT number, id FROM inspections WHERE number > 1 ORDER BY 1"
        ).fetchall():
            entry_id = copied._replace(record=record).id
            row = first | {"seal": seal(row["seal"], entry_id, number, number, 1)}
            row |= {"number": number, "id": entry_id, "record": record, "first_row": number}
            raw.execute(f"INSERT INTO ledger VALUES ({', '.join('?' * len(row))})", list(row.values()))


def _time_sync() -> float:
    from camqc.history.history import History

    start = time.perf_counter()
    with closing(History()) as history:
        history.sync()
    return time.perf_counter() - start


def _bare_scan(database: Path) -> float:
    start = time.perf_counter()
    with closing(sqlite3.connect(database)) as raw:
        raw.execute("SELECT count(*) FROM inspections NOT INDEXED WHERE search_text LIKE '%zz%'").fetchall()
    return time.perf_counter() - start


def _until_painted(widget, start_it: Callable[[], object], done: Callable[[], object]) -> float:
    from PySide6.QtCore import QEventLoop
    from PySide6.QtWidgets import QApplication

    start = time.perf_counter()
    start_it()
    while not done():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    widget.repaint()
    return time.perf_counter() - start


def _window():
    from pyqtgraph.util.garbage_collector import GarbageCollector
    from PySide6.QtWidgets import QApplication

    from camqc.gui.app import start_qt
    from camqc.gui.window import MainWindow

    start_qt(needs_display=False)
    window = MainWindow()
    window.collector = GarbageCollector()  # as in `run_window`
    window.resize(1366, 720)
    window.show()
    QApplication.processEvents()  # the work that the start puts off is no part of a visit
    _until_idle(window, lambda: None)
    return window


def _until_idle(window, start_it: Callable[[], object]) -> float:
    from camqc.gui.kit.worker import Worker

    return _until_painted(
        window, start_it, lambda: not any(each.busy for each in window.findChildren(Worker))
    )


def _time_first_visit() -> float:
    window = _window()
    seconds = _until_painted(
        window, lambda: window.visit("History"), lambda: window.current.listing.total == INSPECTIONS
    )
    _until_idle(window, lambda: None)
    window.close()
    return seconds


def _time_filters(scan: Callable[[], float]) -> None:
    from datetime import date, timedelta

    from camqc.history.search import Search
    from camqc.inspection.result import Outcome

    window = _window()
    _until_idle(window, lambda: window.visit("History"))
    workspace = window.current

    def look_for(search: Search) -> float:
        _until_idle(window, lambda: workspace.listing.look_for(replace(search, part="none")))
        return _until_idle(window, lambda: workspace.listing.look_for(search))

    searches = {
        "List all": Search(),
        "One serial number": Search(text="sn-99871"),
        "Two words": Search(text="operator b"),
        "No match": Search(text="zz"),
        "Part, verdict and 30 days": Search(
            part="Part 10", verdict=Outcome.FAIL, since=date.today() - timedelta(30)
        ),
    }
    for name, search in searches.items():
        _report(f"{name} (one bare scan)", partial(look_for, search), scan)
    _until_idle(window, lambda: workspace.show_page("Control chart"))
    _report("Chart 2,000 of a part (one bare scan)", partial(look_for, Search(part="Part 7")), scan)
    window.close()


if __name__ == "__main__":
    main()
