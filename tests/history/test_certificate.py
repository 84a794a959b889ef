"""A batch certificate must never flatter."""

import re
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from functools import cache

import pytest

from camqc.files.shop import Paper
from camqc.history.batch import batch_certificate
from camqc.history.codec import to_document
from camqc.history.history import History
from camqc.history.store import amend
from camqc.inspection.result import Outcome
from camqc.inspection.story import Amendment, Change
from camqc.parts.control import departing
from camqc.parts.departure import Departure
from camqc.reports.certificate.cams import Standing
from camqc.reports.certificate.serials import runs
from camqc.reports.outputs import save_certificate
from tests.cams import bump, cam, lone
from tests.history.records import START, inspected, judged_again, post
from tests.pdfs import page_texts

pytestmark = pytest.mark.usefixtures("qapp")

PART = cam(limits={"lift_mm": 0.025}, number="CA-7", revision="C")
LOOSE = cam(limits={"lift_mm": 0.5}, number="CA-7", revision="C")


@cache
def good(number, serial="S1", batch="WO17", part=PART, **info):
    return inspected(number, part=part, serial=serial, batch=batch, **info)


@cache
def bad(number, serial="S1", batch="WO17"):
    return inspected(number, bump(0.1, 135, 12), part=PART, serial=serial, batch=batch)


def change(inspection, kind, value=""):
    amend(
        Amendment(
            to_document(lone(inspection)).id, kind, value, "Ann", "It was so", START + timedelta(days=1)
        )
    )


def certified(part=None):
    with closing(History()) as history:
        history.sync()
        return batch_certificate(history, "wo17", part)


def standing():
    (only,) = certified().cams
    return only.standing


def test_a_batch_is_certified_from_the_command_line_whatever_the_filters(cli, tmp_path):
    post(good(0, "S0", operator="Ann", rig="Bench 1", rig_id="G-7"), bad(1), good(2, "s1"), good(3, "S2"))
    asked = "history", "--batch", "WO17", "--certificate", tmp_path / "c.pdf"
    assert cli(*asked).status == 0
    (page,) = page_texts(tmp_path / "c.pdf")
    errors = [each.checks[0].error for each in (good(0, "S0"), good(2, "s1"), good(3, "S2"))]
    for words in (
        "ALL CONFORM 3 cams: 3 pass. Of the passes, 1 is not clean",
        "Test cam, CA-7 rev. C",
        lone(bad(1)).fingerprint,
        "First-pass yield 2 of 3 (66.6 %)",
        "Bench 1, id G-7",
        "Guarded acceptance",
        f"Lift ±0.0250 {min(errors):+.4f} {max(errors):+.4f} mm 0",
        "failed before",
        "Clean passes: 2 S0, S2",
        "Approved by",
    ):
        assert words in page
    assert "accredit" not in page

    post(bad(4, "S2", batch=""))
    change(bad(4, "S2", batch=""), Change.DISPOSITION, "use as is")
    ran = cli(*asked, "--verdict", "pass", "--last", "1", "--until", "2020-01-01", "--search", "S0")
    assert ran.status == 1 and "--verdict" in ran.err
    (page,) = page_texts(tmp_path / "c.pdf")
    assert "NONCONFORMING 3 cams: 1 fail, 2 pass." in page and "ALL CONFORM" not in page
    assert "S2 Fail use as is" in page and "by Ann" in page
    assert "Add --batch" in cli("history", *asked[3:]).err
    assert "no inspection in the batch" in cli("history", "--batch", "WO1", *asked[3:]).err


@pytest.mark.parametrize(
    "later",
    [
        lambda: good(2, simulated=True),
        lambda: good(2, batch="WO18"),
        lambda: judged_again(bad(1), departing(LOOSE, Departure.UNSAVED)),
    ],
    ids=["simulated", "another batch", "unsaved part"],
)
def test_no_such_pass_undoes_a_failure(later):
    post(bad(1), later())
    assert standing() is Standing.FAIL


@pytest.mark.long
def test_another_batch_s_cam_of_that_serial_does_not_raise_the_yield():
    post(good(0, batch="WO16"), bad(1), good(2))
    assert certified().yields.first_pass_text == "0 of 1 (0 %)"


def test_a_void_counts_neither_way_and_is_still_shown():
    post(good(1), bad(2))
    change(bad(2), Change.VOID)
    (only,) = certified().exceptions
    assert only.standing is Standing.PASS and "voided" in only.remarks
    change(good(1), Change.VOID)
    assert (standing(), certified().headline) == (Standing.NO_VERDICT, "NOT CONFIRMED")


def test_the_last_judging_counts_even_where_it_repeats_the_first():
    post(bad(1), judged_again(bad(1), LOOSE))
    assert (
        standing() is Standing.PASS and "limits or nominal were changed" in certified().exceptions[0].remarks
    )
    post(replace(bad(1), judged_at=START + timedelta(hours=5)))
    assert standing() is Standing.FAIL


@pytest.mark.parametrize(
    ("disposition", "stands"),
    [("scrap", Standing.HELD), ("rework", Standing.HELD), ("use as is", Standing.PASS)],
)
def test_a_pass_that_is_scrapped_or_sent_back_does_not_conform(disposition, stands):
    post(good(1))
    change(good(1), Change.DISPOSITION, disposition)
    assert standing() is stands


def test_a_damaged_record_is_no_pass_and_hides_no_failure(camqc_home):
    post(good(1), bad(2))
    certified()
    with closing(sqlite3.connect(camqc_home / "history.sqlite")) as database, database:
        database.execute(
            "UPDATE documents SET content = x'00' "
            "WHERE inspection = (SELECT number FROM inspections WHERE verdict = 'fail')"
        )
    assert standing() is Standing.NO_VERDICT and "Damaged records" in " ".join(certified().marks)


@pytest.mark.long
def test_mixed_revisions_and_copied_readings_are_said_and_mixed_parts_refused():
    post(good(1), good(2, "S2", part=replace(PART, revision="D")))
    assert certified().verdict is Outcome.INCONCLUSIVE and "2 different issues" in certified().marks[0]
    other = good(3, "S3", part=replace(PART, name="Other", number="CB-1"))
    post(other)
    with pytest.raises(ValueError, match="several parts"):
        certified()
    assert (
        certified("Other").verdict is Outcome.PASS and ("Not covered", "Test cam") in certified("Other").rows
    )
    post(judged_again(other, serial="S4"))
    assert certified("Other").verdict is Outcome.INCONCLUSIVE and "S3, S4" in certified("Other").marks[0]


@pytest.mark.parametrize(
    ("count", "every"),
    [(120, 3), pytest.param(2000, 7, marks=pytest.mark.long), pytest.param(3000, 2, marks=pytest.mark.long)],
)
def test_it_stays_one_page_and_accounts_for_every_bad_cam(tmp_path, count, every):
    post(good(1, "A"), bad(2, "B"))
    small = certified()
    failed, passed = sorted(small.results, key=lambda each: each.verdict)
    results = [
        replace(passed if at % every else failed, serial=f"N{at:04}", readings=str(at)) for at in range(count)
    ]
    save_certificate(replace(small, results=results), tmp_path / "c.pdf", Paper.LETTER)
    (page,) = page_texts(tmp_path / "c.pdf")
    listing = page.partition("not a clean pass")[2].partition("Clean passes")[0]
    named, failures = re.findall(r"N\d{4}", listing), [f"N{at:04}" for at in range(0, count, every)]
    more = re.search(r"and ([\d,]+) more", listing)
    assert named == failures[: len(named)] and bool(more) == (count == 3000)
    assert len(named) + int(more[1].replace(",", "") if more else 0) == len(failures)
    assert f"{len(failures):,} fail" in page and "Approved by" in page


def test_serial_numbers_are_joined_only_where_none_between_is_missing():
    found = runs(["S10", "S8", "S9", "S12", "S13", "T099", "T100", "T101", "X", "S011"])
    assert [each.text for each in found] == ["S8 to S10", "S011", "S12", "S13", "T099 to T101", "X"]


def test_limits_loosened_under_one_revision_confirm_nothing():
    post(bad(0), judged_again(bad(0), LOOSE))
    assert certified().headline == "NOT CONFIRMED"
    assert "not those that their revision first had" in certified().marks[0]


def test_a_failure_under_a_mistyped_batch_is_pointed_out_until_it_is_corrected():
    post(good(0, "S0"), bad(1, "S7", batch="WO 17"), bad(2, "S8", batch="WO170"))
    assert certified().headline == "NOT CONFIRMED"
    assert len(certified().marks) == 1 and '"WO 17"' in certified().marks[0]
    change(bad(1, "S7", batch="WO 17"), Change.BATCH, "WO17")
    assert (certified().headline, certified().marks) == ("NONCONFORMING", [])


def test_readings_corrected_after_a_failure_are_no_first_pass():
    corrected = good(0)
    post(bad(0), replace(corrected, judged_at=bad(0).judged_at + timedelta(minutes=1)))
    assert certified().yields.first_pass_text == "0 of 1 (0 %)"


def test_judging_an_old_pass_again_does_not_put_it_after_a_failure():
    def undated(inspection, minutes, **info):
        trace = inspection.trace.with_info(measured_at=None, **info)
        return replace(inspection, trace=trace, judged_at=START + timedelta(minutes=minutes))

    post(undated(good(0), 0), undated(bad(1), 1), undated(good(0), 2), undated(good(0), 3, remark="Again"))
    assert standing() is Standing.FAIL


def test_the_file_of_a_cam_in_another_batch_confirms_nothing():
    first = good(0, "F1", batch="WO4")
    copy = replace(
        first,
        trace=first.trace.with_info(serial="F10", batch="WO17"),
        judged_at=first.judged_at + timedelta(hours=1),
    )
    post(first, copy)
    assert certified().headline == "NOT CONFIRMED"
    assert "stored before as cam F1" in certified().cams[0].remarks
