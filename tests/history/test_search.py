from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from camqc.errors import InputError
from camqc.history.charting.series import part_series
from camqc.history.search import Search, short_labels
from camqc.inspection.result import Outcome
from camqc.units import DisplayUnits
from tests.cams import bump, cam
from tests.history.records import LIMITS, PART, START, gauge_trials, inspected, judged_again, listed, post


def test_searching(either):
    post(
        inspected(0, serial="50%_a", operator="Prüfer Ä"),
        inspected(1, bump(0.1, 130, 12), serial="50xya", rig="Bench 2"),
        inspected(2, serial="c", part=replace(PART, name="Other"), simulated=True),
        inspected(3, serial="d", measured_at=START + timedelta(days=1)),
    )
    either.sync()

    def found(*page, **search):
        return [each.serial for each in either.entries(Search(**search), *page)]

    day = START.astimezone().date()
    assert found() == ["d", "c", "50xya", "50%_a"]
    assert found(2, 1) == ["c", "50xya"]
    assert found(text="%_") == found(text="prüfer ä") == ["50%_a"]
    assert found(text="bench 50") == found(verdict=Outcome.FAIL) == ["50xya"]
    assert found(text="' OR 1=1 --") == found(text="\x00") == []
    assert (
        found(part="Other")
        == found(simulated=True)
        == found(ids=(either.entries(Search())[1].id[:6],))
        == ["c"]
    )
    assert found(since=day + timedelta(days=1)) == ["d"]
    assert found(since=day, until=day, simulated=False) == ["50xya", "50%_a"]
    assert found(order="verdict", descending=False)[0] == "50xya"
    assert either.tally(Search(text="50")) == {"pass": 1, "fail": 1, "inconclusive": 0}
    assert either.part_names() == ["Other", "Test cam"]
    with pytest.raises(InputError, match="2 different parts"):
        post(inspected(4, part=replace(PART, name="Other")))
        either.sync()
        part_series(either, Search())


def test_only_sound_comparable_real_turns_are_charted_and_each_once(either):
    cams = [inspected(n, bump(0.1, 130, 12) if n == 3 else None) for n in range(1, 5)]
    post(
        inspected(0, part=cam("harmonic", limits=LIMITS)),
        *cams,
        judged_again(cams[0], serial="corrected"),
        judged_again(cams[1], cam(limits=LIMITS | {"lift_mm": 0.05})),
        inspected(5, simulated=True),
        inspected(6, at=np.arange(0, 300, 5)),
        inspected(7, serial="S004"),
    )
    either.sync()
    series = part_series(either, Search(verdict=Outcome.PASS))["Lift"].one_for_each_cam()
    assert [each.serial for each in series.entries] == ["corrected", "S002", "S003", "S004"]
    assert series.values[2] == abs(cams[2].checks[0].error)
    assert series.what.limit.upper == 0.025
    for words in (
        "Every verdict",
        "1 judged against another nominal",
        "1 whose readings were judged again",
        "in favour of another judgement",
        "1 with a gap",
        "1 of a serial number",
    ):
        assert words in " ".join(series.notes)
    assert [each.serial for each in part_series(either, Search(simulated=True))["Lift"].entries] == ["S005"]


def test_two_turns_that_read_alike_both_count(history):
    post(*(inspected(n, noise=0, serial="MASTER") for n in range(2)))
    history.sync()
    series = part_series(history, Search())["Lift"].one_for_each_cam()
    assert series.values.size == 2
    assert "shows the gauge" in series.notes[0]


def test_a_gauge_study_is_in_the_units_asked_for_and_needs_serial_numbers(history):
    post(*gauge_trials(), inspected(50, serial=""))
    history.sync()
    series = part_series(history, Search(text="GRR"))["Peak lift"]
    (mm, _), (inch, notes) = (series.gauge_study(DisplayUnits(unit), None, None) for unit in ("mm", "in"))
    assert mm.gauge.sigma == pytest.approx(25.4 * inch.gauge.sigma)
    assert mm.gauge.tolerance_percent == pytest.approx(inch.gauge.tolerance_percent)
    assert notes[0].endswith("(in).")
    with pytest.raises(InputError, match="1 of these 17 inspections have none"):
        part_series(history, Search())["Peak lift"].gauge_study(DisplayUnits(), None, None)


def test_labels_for_a_legend_tell_runs_apart():
    def labels(*infos):
        post(*(inspected(60 * at, **info) for at, info in enumerate(infos, len(listed()))))
        return short_labels(listed()[: len(infos)][::-1])

    long = {"serial": "", "source": "camshaft from the second batch.cam"}
    assert [each[-8:] for each in labels(long | {"lobe": "CYL1-INT"}, long | {"lobe": "CYL1-EXH"})] == [
        "CYL1-INT",
        "CYL1-EXH",
    ]
    first, second, other = labels({"serial": "A"}, {"serial": "A"}, {"serial": "B"})
    assert first != second and first.startswith("A 03-1") and other == "B"
