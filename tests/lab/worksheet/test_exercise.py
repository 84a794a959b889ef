import numpy as np
import pytest
from pypdf import PdfReader

from camqc.errors import InputError
from camqc.lab.worksheet.exercise import MYSTERY_LAWS, mystery_cam, save_exercises

CLASS = [mystery_cam(7, student) for student in range(1, 121)]


def test_a_seed_gives_the_same_cam_for_ever():
    cam = mystery_cam(1, 1)
    assert (cam.law, cam.lift_mm, cam.nose_deg) == ("harmonic", 11.5, 120)
    assert cam.table.readings[:3].tolist() == [6.25, 7.68, 9.15]


def test_every_student_has_other_readings_and_every_law_occurs():
    assert len({tuple(cam.table.readings) for cam in [*CLASS, mystery_cam(8, 1)]}) == len(CLASS) + 1
    assert {cam.law for cam in CLASS} == set(MYSTERY_LAWS)


def test_the_readings_bear_out_the_key():
    for cam in CLASS:
        assert np.ptp(cam.table.readings) == pytest.approx(cam.lift_mm, rel=0.03)
        assert abs((15 * cam.table.readings.argmax() - cam.nose_deg + 180) % 360 - 180) <= 30
        true_mm = MYSTERY_LAWS[cam.law] * cam.lift_mm / 144
        assert np.abs(cam.true_second_mm).max() == pytest.approx(true_mm, rel=1e-6)
        assert np.abs(cam.table.adjusted_second).max() == pytest.approx(true_mm, rel=0.2)


def test_the_printed_hint_tells_cycloidal_cams_from_the_rest():
    for cam in CLASS:
        adjusted = cam.table.adjusted_second
        dip = 1 - abs(adjusted[int(cam.nose_deg / 15)] / adjusted.min())
        assert (dip > 1 / 3) == (cam.law == "cycloidal")


def test_sheets_hold_the_readings_and_only_the_key_holds_the_answers(qapp, tmp_path):
    save_exercises(2, 7, tmp_path / "sheets.pdf")
    sheets, key = (PdfReader(tmp_path / name).pages for name in ("sheets.pdf", "sheets-key.pdf"))
    assert (len(sheets), len(key)) == (2, 2)
    blank, solved = (" ".join(pages[1].extract_text().replace("−", "-").split()) for pages in (sheets, key))
    assert "Sheet 2 of set 7" in blank
    assert all(f"{reading:.2f}" in blank for reading in CLASS[1].table.readings)
    assert all(f"{value:z.3f}" in solved for value in CLASS[1].table.adjusted_second)
    assert "true value" in solved
    assert "true value" not in blank
    assert f"{CLASS[1].table.adjusted_second.min():.3f}" not in blank


@pytest.mark.parametrize(
    ("students", "seed", "name", "message"),
    [(0, 1, "a.pdf", "1 to 500"), (1, -1, "a.pdf", "seed"), (1, 1, "nowhere/a.pdf", "no folder")],
)
def test_nothing_is_written_for_a_bad_request(qapp, tmp_path, students, seed, name, message):
    with pytest.raises(InputError, match=message):
        save_exercises(students, seed, tmp_path / name)
    assert not list(tmp_path.iterdir())
