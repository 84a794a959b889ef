"""What taking a turn costs, with the simulated rig in a process of its own.

Overhead is a whole turn, journal included, less the time bare pyserial takes to exchange the same requests
with the same emulator. The rig has default settings, so it includes the second looks that test the gauge
for lag. The stream makes every sample a station, so each one is written to disk.
"""

import multiprocessing
import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import serial

from camqc.bench.job import Job
from camqc.bench.measurement import Measurement
from camqc.bundled import resource
from camqc.files.part_file import load_part
from camqc.rig.config import RigConfig
from camqc.rig.port import Traffic
from camqc.rig.sheet import Progress
from camqc.rig.simulator.simulation import Simulation

STREAM_STEP_DEG = 0.05
_RESTING_SAMPLES = 5


def _serve(pipe: Connection, options: dict[str, Any], samples: Any) -> None:
    with Simulation(load_part(resource("parts", "cycloidal.toml")), operator=False, **options) as sim:
        stand, display = sim.stand, sim.stand.display

        def turn_and_display() -> tuple[float, int]:
            samples.value = max(0, stand.reads - _RESTING_SAMPLES)
            stand.move_to(samples.value * STREAM_STEP_DEG)
            return display()

        if options.get("by_hand"):
            stand.display = turn_and_display
        pipe.send(sim.rig)
        pipe.recv()


@contextmanager
def _served(**options: Any) -> Iterator[tuple[RigConfig, Any]]:
    """The rig, and how many stations it has streamed."""
    ours, theirs = multiprocessing.Pipe()
    samples = multiprocessing.RawValue("i", 0)
    server = multiprocessing.Process(target=_serve, args=(theirs, options, samples), daemon=True)
    server.start()
    yield ours.recv(), samples
    ours.send("stop")
    server.join()


def _bare_seconds(traffic: list[Traffic], logged: RigConfig, options: dict[str, Any]) -> float:
    with _served(**options) as (rig, _), ExitStack() as stack:
        renamed = {logged.indicator.port: rig.indicator.port, logged.angle.port: rig.angle.port}
        ports = {
            old: stack.enter_context(serial.serial_for_url(new, timeout=2)) for old, new in renamed.items()
        }
        started = time.perf_counter()
        for each in traffic:
            port = ports[each.port]
            if each.sent:
                port.write(each.data)
            else:  # the same seed gives the same replies
                assert port.read(len(each.data)) == each.data
        return time.perf_counter() - started


def _fsync_ms(folder: Path) -> float:
    times = []
    with (folder / "rows").open("ab", buffering=0) as rows:
        for _ in range(300):
            started = time.perf_counter()
            rows.write(b"123.5,4.567\n")
            os.fsync(rows.fileno())
            times.append(time.perf_counter() - started)
    return 1000 * statistics.mean(times)


def overhead(folder: Path, step_deg: float, **options: Any) -> None:
    job, runs = Job(step_deg), []
    for _ in range(3):
        traffic: list[Traffic] = []
        with _served(**options) as (rig, _):
            usual = replace(rig, indicator=rig.indicator.with_keys(learn_settle=True))
            started = time.perf_counter()
            outcome = Measurement(usual, job, beside=folder / "cam.csv", log=traffic.append).run()
            ours_s = time.perf_counter() - started
        assert outcome.trace and outcome.trace.info.complete, outcome.problem
        runs.append((ours_s, _bare_seconds(traffic, rig, options)))
    ours_ms, bare_ms = (1000 * statistics.median(times) / job.readings for times in zip(*runs, strict=True))
    name = f"{step_deg:g}° " + " + ".join(options.values())
    print(f"{name:<22}{ours_ms:8.2f}{bare_ms:8.2f}{ours_ms / bare_ms:7.1f}{ours_ms - bare_ms:10.2f}")


def stream(folder: Path) -> None:
    job, behind = Job(STREAM_STEP_DEG), []
    with _served(by_hand=True, start_deg=45) as (rig, samples):

        def watch(progress: Progress) -> None:
            if progress.prompt:
                behind.append(samples.value - progress.done)

        started, cpu = time.perf_counter(), time.process_time()
        outcome = Measurement(rig, job, beside=folder / "cam.csv").run(watch)
        seconds, cpu = time.perf_counter() - started, time.process_time() - cpu
    assert outcome.trace, outcome.problem
    print(
        f"stream: {outcome.trace.as_taken()[0].size} of {job.readings} readings "
        f"at {job.readings / seconds:.0f} a second, at most {max(behind)} behind the rig, "
        f"on {cpu / seconds:.0%} of a core"
    )
    print(*outcome.trace.info.notes or ["no sample was lost"], sep="\n")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        print(f"{'ms a station':<22}{'camqc':>8}{'bare':>8}{'ratio':>7}{'overhead':>10}")
        for step_deg in (0.5, 1, 2):
            overhead(Path(name), step_deg, indicator="camqc", angle="camqc")
            overhead(Path(name), step_deg, indicator="mitutoyo", angle="grbl")
        print(f"of the overhead, putting one row on this disk takes {_fsync_ms(Path(name)):.2f} ms")
        stream(Path(name))


if __name__ == "__main__":
    main()
