import math

import pytest

from camqc.parts.part import Part
from camqc.parts.segment import Segment
from tests.gui.lab.pages import exported, measure, open_page, trigger


@pytest.fixture
def page(show, context, settle):
    page = open_page(show, context, "Noise and step")
    settle(page)
    return page


def test_the_last_position_of_a_moving_slider_is_what_is_drawn(page, settle):
    assert "try a coarser step" in page.balance.text()
    for step_deg in (3, 4, 5, 6, 10, 15):
        page.step.set_value(step_deg)
    settle(page)
    assert {page.curves[method, "acceleration"].x.size for method in ("raw", "adjusted", "auto")} == {24}
    peak = 2 * math.pi * 10 / (math.pi / 2) ** 2
    random = 100 * 0.1965 * 0.0254 / math.radians(15) ** 2 / peak
    assert page.bars.errors["adjusted", "acceleration"].random == pytest.approx(random, rel=0.1)
    assert page.bars.errors["auto", "acceleration"].rms > 0
    assert "try a finer step" in page.balance.text()


def test_law_noise_and_resolution_each_take_effect(page, settle, answers, tmp_path):
    page.step.set_value(10)
    page.noise.set_value(0)
    page.law.handle.setValue(1)
    settle(page)
    assert page.curves["theory", "acceleration"].y.max() == pytest.approx(5)  # harmonic, 10 mm in 180°
    assert page.bars.errors["raw", "velocity"].random == pytest.approx(0, abs=1e-5)
    page.resolution.set_value(0.1)
    page.law.handle.setValue(page.law.handle.maximum())
    settle(page)
    errors = exported(page, answers, tmp_path, "Errors")
    assert [row["rms_percent"] == "" for row in errors] == [False, True] * 3  # constant velocity has no peak
    assert float(errors[0]["random_percent"]) > 0.1


def test_it_takes_the_part_and_the_noise_from_inspect_in_any_units(page, context, part, settle):
    measure(context, part)
    trigger(page, "The part in Inspect, with")
    settle(page)
    assert (page.law.value(), page.step.value(), page.resolution.value()) == (part, 1, 0.001)
    assert page.noise.value() == pytest.approx(0.003, rel=0.2)
    context.set_units("in", "rad")
    assert page.curves["theory", "lift"].y.max() == pytest.approx(10 / 25.4)


def test_a_part_that_never_moves_is_refused_and_the_page_goes_on(page, context, settle):
    context.set_part(Part("Bar", (Segment("dwell", 360),)))
    trigger(page, "The part in Inspect")
    settle(page)
    assert "never moves" in page.banner.text()
    assert page.law.value().name == "cycloidal"
