import pytest

from camqc.bundled import resource
from tests.gui.lab.pages import choose, exported, open_page, trigger


@pytest.fixture
def page(show, context, settle):
    page = open_page(show, context, "Step study")
    page.runs.setValue(20)
    page.run()
    settle(page)
    return page


def test_it_opens_on_the_cycloidal_cam_and_takes_another_part(page, answers, settle):
    assert page.best.text() == "Best step 5°"
    assert page.figures.rows[2][:2] == ["Adjusted", "5°"]
    assert not page.inspecting.isVisible()  # a class has no verdict to reach
    answers.append(resource("parts", "harmonic.toml"))
    trigger(page, "Open a part")
    settle(page)
    assert page.best.text() == "Best step 18°"
    assert page.inspecting.isVisible()
    assert "may not pass" in page.inspecting.text()
    choose(page.compare, "dwells")
    settle(page)
    assert "no dwell to move" in page.banner.text()


def test_an_effect_draws_and_exports_a_curve_for_each_variant(page, settle, answers, tmp_path):
    choose(page.compare, "lift")
    settle(page)
    labels = [f"Lift × {times}" for times in (0.25, 0.5, 1, 2, 4)]
    assert list(page.plots.stacks["velocity"].legend.entries) == labels
    assert {row["variant"] for row in exported(page, answers, tmp_path)} == set(labels)


def test_a_long_study_shows_progress_and_can_be_cancelled(page, until, settle):
    before = page.found
    page.runs.setValue(100_000)
    page.start.click()
    until(lambda: page.progress.value() > 0)
    assert page.start.text() == "Cancel"
    page.start.click()
    settle(page)
    assert page.start.text() == "Run"
    assert page.found is before
    assert "20 runs" in page.studied.text()


def test_the_noise_is_in_the_windows_unit_and_bad_text_is_refused(page, context, settle):
    context.set_units("in", "rad")
    assert page.noise.text() == "0.001"
    page.noise.setText("0,002")
    page.start.click()
    settle(page)
    assert page.found.study.noise_mm == pytest.approx(0.0508)
    page.noise.setText("much")
    page.start.click()
    assert page.banner.text().startswith('Noise σ: "much" is not a number')
