import ast
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import camqc.lab.linkage
from camqc.errors import InputError
from camqc.lab import load_linkage
from camqc.lab.linkage.follow import follow_sweep
from camqc.lab.linkage.parser import EXAMPLES, example_path, parse_linkage
from camqc.lab.linkage.statements import KEYWORDS

START = "format 1\npoint O = (0, 0)\npoint A near (0.3, 0.4)\n"


def output(formula):
    linkage = parse_linkage(f"{START}drive A\noutput it = {formula}", "it")
    return lambda x: linkage.formulas.slopes([linkage.outputs[0].term], np.array([x]), None)


def test_format_1_opens_whole():
    linkage = load_linkage(Path(__file__).parents[2] / "formats" / "linkage-1.linkage")
    assert (linkage.name, linkage.unit, list(linkage.points)) == ("Everything, once", "mm", list("TQABV"))
    assert linkage.links == [("T", "A"), ("Q", "A"), ("B", "V")]
    assert (linkage.bodies, linkage.sliders, linkage.traced) == ({"rocker": tuple("AQB")}, ["V"], ["B", "A"])
    runs = follow_sweep(linkage, 36)
    assert list(runs) == ["lean = 0°", "lean = 2 deg"]
    for run in runs.values():
        assert run.period_s == pytest.approx(1)
        assert run.outputs["valve"].value.max() == pytest.approx(15, abs=0.15)
        assert run.outputs["rocker"].value.min() == pytest.approx(-14.46, abs=0.01)
        assert_allclose(run.outputs["off_guide"].value, 0, atol=1e-12)


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_are_listed_by_their_names(name):
    assert load_linkage(example_path(name)).name == EXAMPLES[name]


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("8 / 4 / 2 - 1 - 1", -1),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1", 0.5),
        ("(-2)³ + 3²", 1),
        ("−.5e1 × 2", -10),
        ("cos(60°) + sin(30 deg) + π", 1 + math.pi),
        ("60 rpm", 2 * math.pi),
        ("distance(O, A)", 0.5),
        ("(2 * A - A / 2).y", 0.6),
        ("cross((1, 2, 3), (4, 5, 6)).y", 6),
        ("dot(polar(2, 90°), A)", 0.8),
        ("angle(A, O)", math.atan2(-0.4, -0.3)),
    ],
)
def test_arithmetic(formula, value):
    assert output(formula)([0.3, 0.4])[0][0, 0] == pytest.approx(value)


@pytest.mark.parametrize(
    "formula",
    [
        *(
            f"{name}(A.x * A.y + 0.5)"
            for name in ("sin", "cos", "tan", "asin", "acos", "atan", "sqrt", "exp", "log")
        ),
        *("abs(A.x - A.y)", "atan2(-A.y, -A.x)", "(A.x - A.y)^3", "A.x^A.y", "2^A.x / A.y", "(A.x - 1)^-2"),
    ],
)
def test_derivatives_agree_with_differences(formula):
    at, x, h = output(formula), np.array([0.3, 0.4]), 1e-6
    differences = [(at(x + h * axis)[0] - at(x - h * axis)[0])[0, 0] / (2 * h) for axis in np.eye(2)]
    assert_allclose(at(x)[1][0, 0], differences, rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize(
    "formula", ["sqrt(-A.x)", "log(-A.x)", "asin(1 + A.x)", "(-A.x)^0.5", "exp(1e9 * A.x)"]
)
def test_no_complex_answer_slips_out(formula):
    assert np.isnan(output(formula)([0.3, 0.4])[0]).all()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("piont B near (1, 1)", '"piont" is not a statement. Did you mean "point"'),
        ("rod = 2", "To define it, write: let rod ="),
        ("link O A = 0,5", "Write decimals with a point"),
        ("link O A = 2 A.x", r"Put \* between factors"),
        ("link O B = 1", '"B" must be a point defined above'),
        ("link O A = lenght", '"lenght" is not defined'),
        ("A.x = sine(1)", '"sine" is not a function. Did you mean "sin"'),
        ("A.z = 0", "A point has .x and .y"),
        ("A = 1", "do not match"),
        ("A * A = O", "Use distance, dot or cross"),
        ("A.x = (1 + 2", "Close every bracket"),
        ("A.x =", "found the end of the line"),
        ("A.x + A.y", 'expected "="'),
        ("O.x = 0", "nothing in this equation can move"),
        ("distance(A) = 1", r"Write it like distance\(A, B\)"),
        ("let k = 1 / 0", "division by zero"),
        ("let k = 9^9^9^9", "huge power"),
        ("let k = 1e999", "too large"),
        ("let sin = 1", "is taken"),
        ("point A = (1, 1)", "is taken"),
        ("point B = (1, 2, 3)", "every point has two"),
        ("point B near A", "no unknown in it"),
        ("drive O", "cannot drive"),
        ("drive A at 0", "speed other than zero"),
        ("unit furlong", "not a unit"),
        ("body O A", "a name of its own"),
        ("output it = A", "an output is one number"),
        ("A.x = " + "(" * 5000, "nested over"),
        ("A.x = " + "-" * 5000, "nested over"),
        ("A.x = " + "2^" * 5000, "nested over"),
        ("A.x = " + "A.y+" * 5000 + "1", "over 3000 operations"),
        ("sweep k = " + "".join(f"{k}, " for k in range(20)) + "20", "over 12 values"),
        ("A.x = __import__('os').getcwd()", "is not a function"),
        ("A.__class__ = 1", "expected a coordinate"),
        ("A.x = [each for each in A]", "expected a number, a name or a bracket"),
    ],
    ids=lambda each: each[:24],
)
def test_an_error_names_its_line_and_the_cure(line, message):
    with pytest.raises(InputError, match=rf"^mine\.linkage, line 4: .*{message}") as raised:
        parse_linkage(f"{START}{line}\ndrive A", "mine.linkage")
    assert len(str(raised.value)) < 300


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no point moves"),
        ("# mine\npoint A near (0, 0)", 'line 2: a linkage file starts with "format 1"'),
        ("format 2\nsomething new", "line 1: this is format 2.*Update camqc"),
        (START, "nothing drives"),
        ("format 1\ncam t lifts T from (0, 0)\ndrive t", "needs the file's unit"),
        (f"{START}unit mm\ncam t lifts T from (0, 0)\ndrive A", "the cam must be what drives"),
        (START + "".join(f"unknown u{k} near 0\n" for k in range(99)), "line 62: there are over 60 unknowns"),
        ("#" * 40_000, "over 30,000 characters"),
    ],
    ids=lambda each: each[:24],
)
def test_bad_files(text, message):
    with pytest.raises(InputError, match=message):
        parse_linkage(text, "mine.linkage")


def test_settings_change_constants():
    assert load_linkage(example_path("four-bar"), {"crank": 10}).guess[0] == pytest.approx(5)
    with pytest.raises(InputError, match=r'no constant "crnk".*Did you mean "crank"'):
        load_linkage(example_path("four-bar"), {"crnk": 10})


def test_nothing_in_the_package_can_run_text():
    for path in Path(camqc.lab.linkage.__file__).parent.glob("*.py"):
        names = {node.id for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Name)}
        assert not names & {"eval", "exec", "compile", "getattr", "__import__", "sympify"}, path.name


WORDS = [*KEYWORDS, "A", "O", "k", "x", "deg", "sin", "dot"]


@given(
    st.lists(
        st.sampled_from([*WORDS, *"=(),.+-*/^°²\n", "0", "2", "1e12", "٣"]) | st.text(max_size=2), max_size=12
    )
)
def test_any_line_is_read_or_refused(words):
    try:
        assert parse_linkage(f"{START}drive A\n{' '.join(words)}", "any").drive.name == "A"
    except InputError as error:
        assert str(error).startswith("any")
