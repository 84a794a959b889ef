"""Time and memory to read a table, against numpy.loadtxt on the same clean file."""

import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from camqc.files.traces import read_trace

ROWS = (3_600, 36_000, 360_000, 2_000_000)


def _write(folder: Path, rows: int) -> tuple[Path, Path]:
    """A clean table, and the same one as a German spreadsheet saves it."""
    angle_deg = np.arange(rows) * 360 / rows
    table = np.column_stack([angle_deg, 5 - 5 * np.cos(np.radians(angle_deg))])
    clean, german = folder / "clean.csv", folder / "german.csv"
    np.savetxt(clean, table, "%.6f", ",", header="angle_deg,lift_mm", comments="")
    body = clean.read_text(encoding="utf-8").partition("\n")[2].replace(",", ";").replace(".", ",")
    german.write_text(f"Nocken 12\n\nWinkel;Hub\n°;mm\n{body}\nGeprüft\n", encoding="cp1252", newline="\r\n")
    return clean, german


def _best_seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def _peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    print(
        f"{'rows':>9} {'loadtxt ms':>11} {'clean ms':>9} {'ratio':>6} {'untidy ms':>10} {'bytes a row':>12}"
    )
    with tempfile.TemporaryDirectory() as folder:
        for rows in ROWS:
            clean, german = _write(Path(folder), rows)
            jobs = (
                partial(np.loadtxt, clean, delimiter=",", skiprows=1),
                *(partial(read_trace, path) for path in (clean, german)),
            )
            peer, ours, untidy = (1000 * _best_seconds(job, max(1, 100_000 // rows)) for job in jobs)
            memory = _peak_bytes(jobs[1]) / rows
            print(f"{rows:9,} {peer:11.1f} {ours:9.1f} {ours / peer:6.1f} {untidy:10.1f} {memory:12.0f}")


if __name__ == "__main__":
    main()
