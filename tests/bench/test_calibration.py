import os
import re
import shutil
from pathlib import Path

import pytest

from camqc.bench.calibration import CLAMPINGS, CalibrationJob, zero_warning
from camqc.bundled import resource
from camqc.errors import InputError
from camqc.files.rig_file import load_check_cam, load_rig
from tests.rig.calibration.benches import PART, encoder_bench


@pytest.fixture
def rig_path(tmp_path):
    return Path(shutil.copy(resource("rigs", "mitutoyo-grbl.toml"), tmp_path))


@pytest.mark.long
def test_the_guided_job_from_first_turn_to_rig_file(rig_path):
    taken = encoder_bench(0).turns(clampings=[each[:2] for each in CLAMPINGS], step=10)
    job = CalibrationJob(rig_path, PART)
    job.add(0, taken[0].trace)
    assert not job.can_finish and "fewer than two" in job.cost_of_stopping()
    with pytest.raises(InputError, match=r"^Turn 2 was not re-clamped"):
        job.add(1, taken[0].trace)
    job.add(1, taken[1].trace)

    job = CalibrationJob(rig_path, PART)  # the window was closed
    assert job.next_index == 2
    now_mm, foreseen_mm = map(float, re.findall(r"±([\d.]+) mm", job.cost_of_stopping()))
    for index in range(2, 6):
        job.add(index, taken[index].trace)
    result = job.result()
    assert now_mm > 2 * result.doubt_mm and foreseen_mm == pytest.approx(result.doubt_mm, rel=0.35)
    assert job.next_index is None and not result.cost and not job.cost_of_stopping()

    job.store(result)
    assert load_rig(rig_path).calibration == result.calibration
    assert load_check_cam(rig_path).form_mm == pytest.approx(result.check_cam.form_mm)
    assert CalibrationJob(rig_path, PART).next_index == 0
    assert len(list(job.folder.iterdir())) == 7  # the refused turn too


def test_turns_of_an_earlier_day_are_kept_but_not_resumed(rig_path):
    job = CalibrationJob(rig_path, PART)
    job.add(0, encoder_bench(0).turn(PART, 0, step=10))
    for path in job.folder.iterdir():
        os.utime(path, (0, 0))
    assert CalibrationJob(rig_path, PART).next_index == 0 and any(job.folder.iterdir())


def test_a_rig_with_no_zero_is_told_how_to_get_one(rig_path):
    rig = load_rig(rig_path)
    assert 'zero = "index"' in zero_warning(rig.revised(angle=rig.angle.with_keys(zero="start")))
    assert not zero_warning(rig.revised(angle=rig.angle.with_keys(zero="mark")))
