import json

import pytest

from tests.history.records import gauge_trials, inspected, post


def named(rows, key):
    return {row["name"]: row[key] for row in rows}


def test_the_aiag_study_gives_the_published_figures(cli, samples):
    result = json.loads(cli("gauge-study", samples / "grr_aiag.csv", "--json", "--tolerance", 8).out)
    assert (round(result["study_variation_percent"], 2), result["distinct_categories"]) == (27.86, 4)
    assert round(result["tolerance_percent"], 2) == 22.68
    assert round(named(result["anova"], "p")["Part × operator"], 3) == 0.974
    shares = named(result["components"], "contribution_percent")
    assert (shares["Gauge R&R"], shares["Part to part"]) == pytest.approx((7.76, 92.24), abs=0.005)


def test_the_gasket_study_keeps_its_interaction(cli, samples):
    result = json.loads(cli("gauge-study", samples / "grr_gasket.csv", "--json").out)
    assert named(result["components"], "variance")["Part × operator"] == pytest.approx(0.002234, abs=5e-7)
    ran = cli("gauge-study", samples / "grr_gasket.csv")
    assert ran.status == 0
    assert "Unacceptable: 32.66 % of study variation, 4 distinct categories" in ran.out


def test_a_type_1_study_of_a_file(cli, tmp_path):
    (path := tmp_path / "master.csv").write_text("10.000\n10.002\n" * 12 + "10.001\n", encoding="utf-8")
    assert (
        "Acceptable: Cg 2.00, Cgk 1.67"
        in cli("gauge-study", path, "--tolerance", "0,06", "--reference", 10).out
    )
    ran = cli("gauge-study", path)
    assert (ran.status, ran.out) == (2, "")
    assert "master.csv" in ran.err and "--tolerance" in ran.err


def test_history_and_a_file_of_the_same_values_agree(cli, tmp_path):
    trials = gauge_trials()
    post(*trials, inspected(99))
    lines = [f"{each.trace.info.serial},{each.trace.info.operator},{each.checks[2].error}" for each in trials]
    (path := tmp_path / "study.csv").write_text("\n".join(["part,operator,value", *lines]), encoding="utf-8")
    stored = json.loads(cli("gauge-study", "--search", "grr", "--check", "peak lift", "--json").out)
    filed = json.loads(cli("gauge-study", path, "--tolerance", 0.04, "--json").out)
    assert stored["components"] == filed["components"]
    assert "unbalanced" in cli("gauge-study", "--check", "peak lift").err


def test_a_type_1_study_from_history(cli):
    post(*(inspected(n, serial="MASTER") for n in range(10)))
    result = json.loads(cli("gauge-study", "--check", "Peak lift", "--reference", 0, "--json").out)
    assert (result["study"], result["trials"], result["tolerance"]) == ("type1", 10, 0.04)


@pytest.mark.parametrize("arguments", [(), ("study.csv", "--check", "lift"), ("--part", "Test cam")])
def test_it_needs_one_source(cli, arguments):
    ran = cli("gauge-study", *arguments)
    assert ran.status == 2 and "either a FILE" in ran.err
