"""camqc measures cams through the firmware. The cams are written out here, not taken from camqc."""

import json
import threading

import numpy as np
import pytest

import camqc
from camqc.bench.job import Job
from camqc.bench.measurement import Measurement
from camqc.bundled import resource
from camqc.files.rig_file import load_rig

PART = resource("parts", "cycloidal.toml")
ANGLE_DEG = np.arange(14400) / 40
START_DEG, ZERO_MM, DENT_DEG = 31.0, -3.0, 133.0


def cam_mm(angle_deg, dent_mm=0.0):
    angle_deg = (angle_deg + START_DEG) % 360
    rise, fall = (np.clip((angle_deg - start) / 90, 0, 1) * 2 * np.pi for start in (0, 180))
    lift_mm = 10 * (rise - np.sin(rise) - fall + np.sin(fall)) / (2 * np.pi)
    return ZERO_MM + lift_mm - dent_mm * np.exp(-(((angle_deg - DENT_DEG) / 4) ** 2))


def write_rig(path, port, steps_per_turn=3200):
    path.write_text(
        f'format = 1\n[indicator]\ndriver = "camqc"\nport = "{port}"\nlearn_settle = false\ntimeout = 5\n'
        f'[angle]\ndriver = "camqc"\nport = "{port}"\ncounts_per_turn = 14400\n'
        f"steps_per_turn = {steps_per_turn}\nspeed = 360\n",
        encoding="utf-8",
    )
    return path


@pytest.mark.long
@pytest.mark.parametrize("gauge", ["digimatic", "frame24"])
@pytest.mark.parametrize(("dent_mm", "verdict", "status"), [(0.0, "pass", 0), (0.08, "fail", 1)])
def test_a_cam_gets_the_right_verdict(start_board, cli, tmp_path, gauge, dent_mm, verdict, status):
    board = start_board(gauge, cam_mm(ANGLE_DEG, dent_mm), speed=20)
    rig, out = write_rig(tmp_path / "rig.toml", board.port), tmp_path / "cam.csv"
    part = tmp_path / "part.toml"  # whose lower cut-off lets a coarse step pass, since simavr is slow
    part.write_text(PART.read_text("utf-8").replace("cutoff_upr = 30", "cutoff_upr = 15"), "utf-8")

    measured = cli("measure", "--rig", rig, "--step", 6, "--out", out, "--part", part)

    assert measured.status == status, measured.err + measured.out
    assert board.tell("wait") == 360
    trace = camqc.read_trace(out)
    assert len(trace) == 60
    assert trace.lift_mm == pytest.approx(cam_mm(trace.angle_deg, dent_mm), abs=0.00051)
    assert json.loads(cli("inspect", out, "--part", part, "--json").out)["verdict"] == verdict


@pytest.mark.long
def test_a_cam_turned_by_hand_is_read_as_it_passes(start_board, tmp_path):
    board = start_board(lift_mm=cam_mm(ANGLE_DEG), motor=0)
    turn = Measurement(load_rig(write_rig(tmp_path / "rig.toml", board.port, 0)), Job(10), journalled=False)
    hand = threading.Thread(target=board.tell, args=["turn 365 80"])

    def start_turning(progress):
        if progress.done and not hand.ident:
            hand.start()

    outcome = turn.run(start_turning)
    hand.join()

    assert (outcome.problem, len(outcome.trace)) == ("", 36)
    steepest_mm_per_deg = 20 / 90
    allowed_mm = steepest_mm_per_deg * outcome.trace.info.angle_resolution_deg + 0.0005
    assert outcome.trace.lift_mm == pytest.approx(cam_mm(outcome.trace.angle_deg), abs=allowed_mm)


@pytest.mark.parametrize(
    ("mishap", "words"),
    [("unplug", "no reading from its gauge"), ("reset", "was reset"), ("jump", "lost counts")],
)
def test_a_mishap_ends_the_turn_and_keeps_the_readings(start_board, tmp_path, mishap, words):
    board = start_board(lift_mm=cam_mm(ANGLE_DEG), speed=20)
    rig = load_rig(write_rig(tmp_path / "rig.toml", board.port))
    mishaps = [mishap]

    def strike(progress):
        if progress.done >= 3 and mishaps:
            board.tell(mishaps.pop())

    outcome = Measurement(rig, Job(3), journalled=False).run(strike)

    assert words in outcome.problem
    assert not outcome.trace.info.complete
    assert outcome.trace.lift_mm == pytest.approx(cam_mm(outcome.trace.angle_deg), abs=0.00051)
