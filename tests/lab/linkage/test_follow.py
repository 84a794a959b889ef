from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

from camqc.errors import InputError
from camqc.lab import derive_track, follow_linkage, load_linkage, relative_centre, rigid_body
from camqc.lab.linkage import curve, system
from camqc.lab.linkage.assembly import assemble, first_tangent
from camqc.lab.linkage.follow import follow_sweep
from camqc.lab.linkage.parser import EXAMPLES, example_path, parse_linkage
from camqc.lab.rigid.body import as_complex


@cache
def example(name):
    return follow_linkage(load_linkage(example_path(name)))


def follow(*lines, steps=72):
    return follow_linkage(parse_linkage("\n".join(["format 1", *lines]), "mine"), steps)


def four_bar(crank, coupler, rocker, ground, *more, start="60°", near="A + (1, 0)"):
    guess = near.replace("A", f"polar({crank}, {start})")
    points = "point O = (0, 0)", f"point Q = ({ground}, 0)", f"point A near polar({crank}, {start})"
    links = f"link O A = {crank}", f"link A B = {coupler}", f"link Q B = {rocker}"
    return follow(*points, f"point B near {guess}", *links, *(more or ["drive A"]))


def crossing(a, b, c, d):
    """Of the lines a-b and c-d."""
    return a + (b - a) * ((c - a) * (d - c).conj()).imag / ((b - a) * (d - c).conj()).imag


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_closes_and_holds_its_constraints(name):
    run = example(name)
    assert run.period_s is not None
    assert run.residual < 1e-9
    for first, second in run.linkage.links:
        assert np.ptp(np.linalg.norm(run.points[first] - run.points[second], axis=1)) < 1e-9


def test_the_slider_crank_against_its_closed_form():
    run = example("slider-crank")
    turn, slider = np.radians(45 + np.arange(360)), run.outputs["slider"]
    root = np.sqrt(1 - 0.04 * np.sin(turn) ** 2)
    assert_allclose(slider.value, 0.2 * np.cos(turn) + root, atol=1e-12)
    assert_allclose(
        slider.velocity, -2 * np.pi * np.sin(turn) * (0.2 + 0.04 * np.cos(turn) / root), atol=1e-4
    )
    assert run.period_s == pytest.approx(1, abs=1e-12)
    assert run.notes == ()


def test_the_spatial_slider_crank():
    run = example("spatial-slider-crank")
    (x1, x2, x3), (x4, x5, x6) = run.points["A"].T, run.points["B"].T
    assert run.travel == pytest.approx(18.4527, abs=5e-5)
    assert (x4.min(), x4.max()) == pytest.approx((-3.6886, -2.0304), abs=5e-5)
    assert_allclose(run.unknowns[0], [1.18325, 1.18325, -1.18325, -2.07809, -0.87406, 0.84926], atol=2e-5)
    misses = [
        x1**2 + (x2 + 1) ** 2 + (x3 - 0.5) ** 2 - 9,
        x1 - x2 / 2 + x3 / 2,
        x5 - np.sin(x4),
        x6 - np.sin(2 * x4),
    ]
    assert_allclose([*misses, (x1 - x4) ** 2 + (x2 - x5) ** 2 + (x3 - x6) ** 2 - 19], 0, atol=1e-9)


def test_the_tangent_is_the_signed_minors():
    equations = system.System(load_linkage(example_path("spatial-slider-crank")), None)
    start = assemble(equations)
    jacobian = equations.misses(start[None])[1][0]
    minors = np.array([(-1) ** k * np.linalg.det(np.delete(jacobian, k, axis=1)) for k in range(6)])
    assert abs(first_tangent(equations, start, 1) @ minors) == pytest.approx(np.linalg.norm(minors))


@pytest.mark.parametrize("steps", [360, 3600])
def test_a_couplers_instant_centre_is_where_the_cranks_lines_cross(steps):
    run = follow_linkage(example("four-bar").linkage, steps)
    finer = (360 / steps) ** 2  # the only error is that of central differences
    o, q, a, b = (as_complex(run.points[name]) for name in "OQAB")
    coupler = rigid_body(run.time_s, [run.points[name] for name in "ABP"], "raw", run.period_s)
    expected = crossing(o, a, q, b)
    near = np.abs(expected) < 500
    assert near.mean() > 0.8
    assert_allclose(coupler.centre[near], expected[near], atol=0.3 * finer)
    # However far off it is, it lies along both cranks.
    for pivot, pin in ((o, a), (q, b)):
        ray = (coupler.centre - pivot) / (pin - pivot)
        assert (np.abs(ray.imag) < 2e-4 * finer * (1 + np.abs(ray))).all()


def test_kennedys_theorem_for_the_two_cranks():
    run = example("four-bar")
    crank, rocker = (
        rigid_body(run.time_s, [run.points[n] for n in ends], "raw", run.period_s) for ends in ("OA", "QB")
    )
    expected = crossing(*(as_complex(run.points[name]) for name in "OQAB"))
    assert_allclose(relative_centre(crank, rocker), expected, atol=0.1)


def test_the_timing_is_even_enough_for_snap():
    run = example("four-bar")
    snap = derive_track(run.time_s, run.points["A"], "raw", run.period_s).snap
    assert_allclose(snap / (2 * np.pi) ** 4, run.points["A"], atol=0.01)


def test_a_point_on_a_path_moves_at_constant_speed():
    from scipy.integrate import quad

    run = example("five-bar-path")
    s = run.unknowns[:, -1]
    lengths = [quad(lambda s: np.hypot(45 * np.cos(s), 36 * np.cos(2 * s)), 0, end)[0] for end in s[::40]]
    assert_allclose(np.abs(lengths), 100 * run.time_s[::40], atol=1e-7)


@pytest.mark.long
def test_a_sweep_holds_the_second_freedom_at_each_value():
    runs = follow_sweep(load_linkage(example_path("five-bar-sweep")), 12)
    held = [complex(*run.points["B"][0]) - 40 for run in runs.values()]
    assert_allclose(held, 25 * np.exp(1j * np.radians(np.arange(0, 360, 60))))
    assert list(follow_sweep(load_linkage(example_path("five-bar-sweep"), {"right": 1}), 12)) == [""]


def test_a_rocker_reverses_where_the_other_links_line_up():
    run = example("double-rocker")
    low, high = (np.arccos((80**2 + 100**2 - reach**2) / (2 * 80 * 100)) for reach in (90 - 40, 90 + 40))
    assert run.travel == pytest.approx(2 * 80 * (high - low), abs=1e-9)
    assert_allclose(100 * run.reversals_s / 80, high - np.pi / 3 + np.array([0, high - low]), atol=1e-9)
    assert run.notes[0].startswith("A must reverse at 0.4439 s, 1.311 s")
    assert np.isnan(run.outputs["rocker"].velocity).sum() == 6


@pytest.mark.parametrize(("start", "first_s"), [("(0.14, 0.14)", 0.07), ("(0.2, 0)", 0)])
def test_a_piston_drives_its_crank_through_both_dead_centres(start, first_s):
    slider = "(1.13, 0)" if first_s else "(1.2, 0)"
    points = "point O = (0, 0)", f"point A near {start}", f"point B near {slider}"
    run = follow(
        *points, "link O A = 0.2", "link A B = 1", "B.y = 0", "drive B", "output crank in deg = angle(O, A)"
    )
    assert_allclose(run.reversals_s, [first_s, first_s + 0.4], atol=1e-9)
    turns = np.sign(np.diff(run.outputs["crank"].value))
    assert (turns == turns[0]).all()
    assert run.residual < 1e-9


def test_a_parallelogram_stays_one_through_its_change_points():
    run = four_bar(0.4, 1, 0.4, 1)  # a sample falls on each change point
    assert_allclose(run.points["B"] - run.points["A"] - [1, 0], 0, atol=1e-7)
    assert run.period_s == pytest.approx(0.8 * np.pi, abs=1e-9)
    assert "2 change points" in run.notes[0]


@pytest.mark.parametrize("gap", [1e-2, 1e-4, 1e-6])
def test_it_keeps_to_its_branch_beside_a_change_point(gap):
    run = four_bar(0.4, 1, 0.4 + gap, 1)
    q, a, b = (as_complex(run.points[name]) for name in "QAB")
    assert (((b - a) * (q - a).conj()).imag > 0).all()
    assert run.notes == ()


def test_a_third_parallel_crank_is_no_hindrance():
    run = four_bar(0.4, 1, 0.4, 1, "point R = (0.5, 0)", "point C = (A + B) / 2", "link R C = 0.4", "drive A")
    assert_allclose(run.points["B"] - run.points["A"] - [1, 0], 0, atol=1e-7)


@pytest.mark.parametrize("size", [1e-4, 1e4])
def test_size_does_not_matter(size):
    small = four_bar(0.4, 1.1, 0.8, 1).points["B"]
    scaled = four_bar(*(size * each for each in (0.4, 1.1, 0.8, 1)), near=f"A + ({size}, 0)")
    assert_allclose(scaled.points["B"], size * small, atol=1e-12 * size)
    assert scaled.residual < 1e-9


def test_gears_close_only_when_both_are_back():
    lines = "unknown t near 0", "point A = polar(1, t)", "point B = (3, 0) + polar(2, -t / 2)"
    run = follow(*lines, "drive t at -60 rpm", "output wheel in deg = -t / 2", "output wound = t")
    assert run.period_s == pytest.approx(2)
    assert_allclose(run.outputs["wheel"].velocity, 180)
    assert_allclose(run.outputs["wound"].velocity, -2 * np.pi)


def test_an_open_run_lasts_as_long_as_it_is_told():
    run = follow("point A near (0, 0)", "A.y = 2 * A.x", "drive A at sqrt(5) for 3")
    assert (run.period_s, run.time_s[-1]) == (None, pytest.approx(3))
    assert_allclose(run.points["A"], np.outer(run.time_s, [1, 2]), atol=1e-12)


def test_a_path_that_ends_says_so():
    run = follow("point A near (0, 0)", "A.y = 0 * sqrt(1 - A.x)", "drive A")
    assert run.points["A"][-1, 0] == pytest.approx(1)
    assert run.notes[0].startswith("The linkage stops after 1 s")


def test_a_guess_in_line_with_the_pivots_still_assembles():
    assert four_bar(0.4, 1.1, 0.8, 1, start="0").residual < 1e-9


def test_links_too_short_cannot_be_assembled():
    message = (
        r"mine, line 7: the linkage cannot be assembled. At best this equation misses by 0.15, in conflict"
    )
    with pytest.raises(InputError, match=message):
        four_bar(0.2, 0.3, 0.2, 1)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["A.x^2 + A.y^2 = -1"], "line 3: the linkage cannot be assembled"),
        (["A.y = sqrt(-9 - A.x^2)"], "line 3: .*has no value at the start"),
        (["A = (1, 2)"], "is rigid, with 2 equations in 2 unknowns"),
        ([], "has 2 freedoms"),
        (["A.x - A.x = 0"], "more than one way"),
        (["point B near (0, 0)", "A = (1, 1)", "distance(A, B) = 1"], "A cannot move"),
        (["A.y = 0"], "does not come back to its start.*drive A at 1 for 5"),
    ],
)
def test_what_cannot_run_says_why(lines, message, monkeypatch):
    monkeypatch.setattr(curve, "_MOST_TRIES", 300)
    with pytest.raises(InputError, match=message):
        follow("point A near (1, 1)", *lines, "drive A")


def test_run_time_is_bounded(monkeypatch):
    monkeypatch.setattr(system, "LONGEST_SECONDS", 0.02)
    with pytest.raises(InputError, match="is not solved after"):
        follow("point A near (0, 0)", "A.y = sin(40 * A.x)", "drive A")
