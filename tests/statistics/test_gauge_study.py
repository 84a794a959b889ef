import json

import numpy as np
import pytest
from scipy import stats

from camqc.errors import InputError
from camqc.reports.statistics import part_ticks, study_json, study_tables
from camqc.statistics.gauge_study import gauge_study
from camqc.statistics.trials import Trial


def trials(values):
    return [Trial(f"P{p}", f"O{o}", float(value)) for (p, o, _), value in np.ndenumerate(np.asarray(values))]


def study(values, tolerance=None, reference=None):
    return gauge_study(trials(values), tolerance, reference)


def variances(result):
    return {each.name: each.variance for each in result.components}


def made_up(shape, part, operator, interaction, error):
    p, o, _ = shape
    draw = np.random.default_rng(0).normal
    return (
        draw(0, part, (p, 1, 1))
        + draw(0, operator, (1, o, 1))
        + draw(0, interaction, (p, o, 1))
        + draw(0, error, shape)
    )


def test_known_components_are_recovered():
    wanted = {"Part to part": 9, "Operator": 1, "Part × operator": 0.25, "Repeatability": 0.04}
    got = variances(study(made_up((150, 150, 2), 3, 1, 0.5, 0.2)))
    assert {name: got[name] for name in wanted} == pytest.approx(wanted, rel=0.25)
    assert got["Part × operator"] == pytest.approx(0.25, rel=0.03)  # divided by trials, not by parts


def test_sums_of_squares_match_least_squares_even_far_from_zero():
    values = made_up((5, 3, 2), 1, 0.5, 0.3, 0.1)
    p, o, _ = np.indices(values.shape).reshape(3, -1)

    def left_by(*factors):
        design = np.hstack([np.eye(each.max() + 1)[each] for each in factors])
        return ((values.ravel() - design @ np.linalg.lstsq(design, values.ravel())[0]) ** 2).sum()

    total, error = left_by(0 * p), left_by(3 * p + o)
    wanted = [total - left_by(p), total - left_by(o), left_by(p, o) - error, error, total]
    assert [each.sum_of_squares for each in study(values + 1e6).anova] == pytest.approx(wanted)


def test_one_operator_is_a_one_way_analysis():
    values = made_up((6, 1, 3), 1, 0, 0, 0.3)
    result, wanted = study(values), stats.f_oneway(*values[:, 0])
    assert (result.anova[0].f, result.anova[0].p) == pytest.approx((wanted.statistic, wanted.pvalue))
    assert "repeatability only" in " ".join(result.cautions)


@pytest.mark.parametrize(
    "values",
    [
        [[[1, 1], [2, 2]], [[5, 5], [6, 6]]],  # an operator's bias and nothing else
        [[[1, 1], [2, 2]], [[5, 5], [5, 5]]],
        [[[1, 2], [1, 2]], [[1, 2], [1, 2]]],  # parts that do not differ
    ],
)
def test_mean_squares_of_zero_give_numbers(values):
    result = study(values, 10)
    assert min(variances(result).values()) >= 0
    assert result.distinct_categories >= 1
    assert "nan" not in json.dumps([study_json(result, []), study_tables(result)], allow_nan=False)


def test_an_unbalanced_study_names_what_is_short():
    every = trials(made_up((4, 2, 2), 1, 0, 0, 0.1))
    with pytest.raises(
        InputError, match='2 trials an operator, but part "P0" has 1 by "O0"; part "P3" has none by "O1"'
    ):
        gauge_study(every[1:-2], None, None)


@pytest.mark.parametrize(
    ("values", "tolerance", "reference", "words"),
    [
        (made_up((1, 3, 3), 1, 1, 1, 1), None, None, "at least 2 parts"),
        (made_up((5, 3, 1), 1, 1, 1, 1), None, None, "only once"),
        (made_up((5, 3, 2), 1, 0, 0, 0), None, None, "too coarse"),
        (made_up((5, 3, 2), 1, 1, 1, 1), 1, 0, "reference value belongs"),
        (made_up((1, 1, 30), 1, 1, 1, 1), None, None, "needs the tolerance"),
        (made_up((1, 1, 9), 1, 1, 1, 1), 1, None, "at least 10"),
        (made_up((1, 1, 30), 1, 0, 0, 0), 1, None, "too coarse"),
    ],
)
def test_what_cannot_be_analysed_is_explained(values, tolerance, reference, words):
    with pytest.raises(InputError, match=words):
        study(values, tolerance, reference)


def test_type_1_by_hand():
    values = 10.001 + 0.001 * np.array([-1, 1] * 12 + [0])  # a standard deviation of exactly 0.001
    result = study([[values]], tolerance=0.06, reference=10)
    assert (result.cg, result.cgk, result.bias) == pytest.approx((2, 5 / 3, 0.001))
    assert result.bias_p == pytest.approx(stats.ttest_1samp(values, 10).pvalue)
    assert result.rating == "acceptable"
    assert study([[values]], 0.06, 10.004).rating == "unacceptable"
    unreferenced = study([[values]], 0.06)
    assert (unreferenced.cgk, unreferenced.rating) == (None, "conditional")


@pytest.mark.parametrize(
    ("names", "title", "first"),
    [
        ([str(n) for n in range(10)], "Part", "0"),
        ([f"GRR-2026-{n:03}" for n in range(10)], "Part GRR-2026-0…", "00"),
        ([f"{n} of the batch" for n in range(10)], "Part, in the order measured", "1"),
    ],
)
def test_names_of_parts_fit_along_an_axis(names, title, first):
    found, ticks = part_ticks(names)
    assert (found, ticks[0], len(set(ticks))) == (title, first, 10)
