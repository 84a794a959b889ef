import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from camqc.lab.worksheet.draft import Draft, drafts_folder
from camqc.lab.worksheet.readings import PUBLISHED, blank_readings


@pytest.fixture
def new_draft():
    made = []
    yield lambda: made.append(Draft()) or made[-1]
    for each in made:
        each.release()


@pytest.fixture
def sample():
    drafts_folder().mkdir()
    for path in (Path(__file__).parents[2] / "formats").glob("worksheet-1.*"):
        shutil.copy(path, drafts_folder())
    return drafts_folder() / "worksheet-1.resume"


def test_the_first_format_opens_whole(new_draft, sample):
    readings = new_draft().recover()
    assert (readings.name, readings.start_deg, readings.info.serial) == ("A7", 2.5, "A7")
    assert readings.info.complete
    assert_array_equal(readings.lift_mm, [1, 1.13, *[np.nan] * 21, 1.11])


@pytest.mark.parametrize("rows", [[0], [23], [0, 23], [0, 12], [5, 6, 20], range(24)])
def test_every_reading_comes_back_in_its_row(new_draft, rows):
    typed = blank_readings(15).with_values(rows, PUBLISHED.lift_mm[list(rows)] / 3)
    (draft := new_draft()).keep(typed)
    draft.release()
    assert_array_equal(new_draft().recover().lift_mm, typed.lift_mm)


def test_two_windows_never_share_a_draft(new_draft):
    first, second = new_draft(), new_draft()
    first.keep(PUBLISHED)
    assert second.recover() is None
    second.keep(blank_readings(10).with_values([0], [1.0]))
    second.discard()
    first.release()
    assert_array_equal(second.recover().lift_mm, PUBLISHED.lift_mm)


@pytest.mark.parametrize(
    ("old", "new"), [('"format": 1', '"format": 2'), ("24", "1e9"), ("24", '"x"'), ("2.5", "null"), ("{", "")]
)
def test_a_newer_or_damaged_draft_is_left_alone(new_draft, sample, old, new):
    sample.write_text(sample.read_text("utf-8").replace(old, new), "utf-8")
    assert new_draft().recover() is None
    assert len(list(drafts_folder().iterdir())) == 2
