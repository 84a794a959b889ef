import numpy as np
import pytest
from scipy import stats

from camqc.errors import InputError
from camqc.parts.tolerance import CheckKind, Limit
from camqc.statistics.capability import anderson_darling, capability
from camqc.statistics.characteristic import Characteristic
from camqc.statistics.control import control_chart, histogram
from camqc.statistics.process import study_process

NIST_FLOW_RATES = [49.6, 47.6, 49.9, 51.3, 47.8, 51.2, 52.6, 52.4, 53.6, 52.1]  # e-Handbook 6.3.2.2


def marked(values, words):
    return [point for point, rule in control_chart(values).signals if words in rule]


def test_limits_match_nist():
    chart = control_chart(NIST_FLOW_RATES)
    got = chart.centre, chart.mean_range, chart.lower, chart.upper
    assert got == pytest.approx((50.81, 1.8778, 45.8159, 55.8041), abs=5e-5)
    assert chart.upper_range == pytest.approx(3.267 * 1.8778, abs=1e-3)
    assert chart.signals == ()


@pytest.mark.parametrize("sign", [1, -1])
def test_each_rule_marks_the_point_that_breaks_it(sign):
    steady = [1.0, -1.0] * 10
    wild = sign * np.array([*steady, 12, *steady])
    assert marked(wild, "control limit") == [20]
    assert marked(wild, "moving-range") == [20, 21]
    assert marked(sign * np.array([*steady, *[2, 1] * 5, -1]), "one side") == [28, 29]
    assert marked(sign * np.array([*steady, -0.6, -0.2, 0.2, 0.6, 1, 0]), "rising") == [24]
    assert marked(sign * np.array([*steady, -0.6, -0.2, 0.2, 0.6, 0.6, 1]), "rising") == []


def test_a_steady_process_is_seldom_marked_and_not_called_out_of_control():
    chart = control_chart(np.random.default_rng(1).normal(size=20_000))
    assert 0.01 < len({each.point for each in chart.signals}) / 20_000 < 0.025
    indices = capability(chart, Limit(-4.5, 7.5))
    assert (indices.cp, indices.cpk, indices.pp, indices.ppk) == pytest.approx((2, 1.5, 2, 1.5), rel=0.02)
    assert (indices.ppk_skewed, indices.cautions) == (None, ())


def test_drift_lowers_ppk_but_not_cpk_and_is_named():
    values = np.random.default_rng(2).normal(size=300) + np.linspace(-3, 3, 300)
    indices = capability(control_chart(values), Limit.either_side(6))
    assert (indices.cpk, indices.ppk) == pytest.approx((2, 1), rel=0.1)
    assert "not in control" in indices.cautions[0]


def test_the_interval_holds_the_true_ppk_19_times_in_20():
    samples = np.random.default_rng(3).normal(1, 1, size=(600, 30))
    spans = [capability(control_chart(each), Limit.either_side(5)).ppk_interval for each in samples]
    assert np.mean([low < 4 / 3 < high for low, high in spans]) == pytest.approx(0.95, abs=0.025)


def test_at_an_index_of_one_for_skew_worst_errors_pass_as_often_as_that_promises():
    sizes = np.abs(np.random.default_rng(4).normal(size=(40_000, 12))).max(axis=1)
    indices = capability(control_chart(sizes, size=True), Limit.at_most(np.quantile(sizes, 1 - 0.00135)))
    assert (indices.cp, indices.pp) == (None, None)
    assert indices.ppk > 1.2  # the usual index flatters
    assert 0.75 < indices.ppk_skewed <= 1
    assert "Ppk for skew" in indices.cautions[-1]


def test_the_index_for_skew_matches_scipys_gumbel():
    values = stats.gumbel_r(3, 0.5).rvs(20_000, random_state=5)
    limit = Limit.at_most(stats.gumbel_r(3, 0.5).isf(0.00135))
    assert capability(control_chart(values), limit).ppk_skewed == pytest.approx(1, abs=0.02)


def test_anderson_darling_matches_scipy():
    values = np.random.default_rng(6).gamma(4, size=80)
    known = {"loc": values.mean(), "scale": values.std(ddof=1)}
    wanted = stats.goodness_of_fit(stats.norm, values, known_params=known, n_mc_samples=2).statistic
    assert anderson_darling(values) == pytest.approx(wanted)


def test_a_size_has_no_negative_control_limit():
    assert control_chart([0, 3, 0, 4, 1], size=True).lower == 0


def test_the_histogram_counts_every_value_and_resolves_those_beside_a_wild_one():
    counts, edges = histogram(np.append(np.random.default_rng(7).normal(size=60), 25))
    assert (counts.sum(), edges.size) == (61, counts.size + 1)
    assert counts.max() < 25


@pytest.mark.parametrize(("values", "words"), [([1, 2], "at least 5"), ([0.3, 0.1 + 0.2] * 6, "the same")])
def test_too_little_is_explained(values, words):
    with pytest.raises(InputError, match=words):
        control_chart(values)


def test_a_chart_comes_before_there_is_enough_for_capability():
    what = Characteristic.of("Timing", CheckKind.TIMING, Limit.either_side(9))
    process = study_process(what, np.array([1.0, 3, 2, 4, 1, 2]))
    assert process.chart and process.capability is None
    assert "at least 10" in process.notes[0]
    assert "provisional" in study_process(what, np.array(NIST_FLOW_RATES) - 50).notes[0]
