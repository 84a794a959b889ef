import json

import pytest

from camqc.bundled import resource

CYCLOIDAL = resource("parts", "cycloidal.toml")
QUICK = ("--runs", 20, "--steps", 1, 3, 5, 10)


@pytest.mark.long
def test_json_holds_the_best_step_and_every_figure(cli):
    ran = cli("study", "--part", CYCLOIDAL, "--noise", "0.0254", "--json")
    record = json.loads(ran.out)
    assert (ran.status, record["format"], record["best_step_deg"], len(record["steps"])) == (0, 1, 5, 15)
    assert " ".join(record) == (
        "format program_version part noise_mm resolution_mm runs seed best_step_deg best_rms_percent "
        "judged_by notes inspection steps variants"
    )
    assert " ".join(record["inspection"]) == "step_deg can_pass reason"
    measures = record["steps"][0]["adjusted"]["velocity"]
    assert " ".join(measures) == "rms_percent systematic_percent random_percent at_peak_percent"
    at_one = next(each for each in record["steps"] if each["step_deg"] == 1)
    assert at_one["raw"]["acceleration"]["at_peak_percent"] == pytest.approx(638, rel=0.1)
    assert record["inspection"]["can_pass"] is False  # the noise is as large as the lift limit


def test_the_text_gives_both_measures_an_effect_and_the_step_to_inspect_at(cli):
    out = cli(
        "study",
        "--part",
        CYCLOIDAL,
        "--noise",
        "0,002",
        "--vary",
        "span",
        "--auto",
        *QUICK[:2],
        "--steps",
        3,
        10,
    ).out
    for words in (
        "auto RMS",
        "adjusted at peak",
        "Spans × 0.5",
        "Best step: 3°",
        "at the end of those",
        "To inspect this part: 2°",
    ):
        assert words in out


def test_a_curve_without_a_peak_is_null_in_json(cli, tmp_path):
    part = tmp_path / "ramp.toml"
    part.write_text(CYCLOIDAL.read_text("utf-8").replace('"cycloidal"', '"constant-velocity"'), "utf-8")
    record = json.loads(cli("study", "--part", part, "--noise", 0.01, "--json", *QUICK).out)
    assert record["judged_by"] == "velocity"
    assert record["steps"][0]["raw"]["acceleration"]["rms_percent"] is None


@pytest.mark.parametrize(
    "bad",
    [
        ("--noise", "-1"),
        ("--noise", "nan"),
        ("--noise", "1e300"),
        ("--steps", "7"),
        ("--runs", "0"),
        ("--part", "no.toml"),
    ],
)
def test_bad_input_is_one_message(cli, bad):
    ran = cli("study", "--part", CYCLOIDAL, "--noise", 0.01, *bad)
    assert (ran.status, ran.out) == (2, "")
    assert bad[1].replace("1e300", "1e+300") in ran.err
