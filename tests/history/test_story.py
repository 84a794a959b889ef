"""What History tells of a cam beside one of its verdicts."""

import socket
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pytest

from camqc.bench.flow import Flow
from camqc.history import outbox
from camqc.history.codec import to_document
from camqc.history.ledger import LedgerEntry
from camqc.history.search import Search, tally_of, tally_text
from camqc.history.story import quick_server
from camqc.history.story.lookup import told
from camqc.history.story.sources import BENCH_GAP, LOSS_GAP, SERVER_GAP
from camqc.inspection.judge import judge
from camqc.inspection.story import Amendment, Change
from camqc.parts.control import departing, fingerprint
from camqc.parts.departure import Departure
from tests.cams import bump, cam, lone
from tests.history.records import LIMITS, PART, SHAFT, START, inspected, judged_again, post, shaft_turns

DAY = 24 * 60
LOOSE = cam(limits={"lift_mm": 0.5})


def day(number):
    return (START + timedelta(days=number)).astimezone().date()


def good(days, serial="S4", **more):
    return lone(inspected(days * DAY, serial=serial, **{"step": 2} | more))


def dented(days, serial="S4", **more):
    return good(days, serial, error=bump(-0.08, 130, 12), **more)


def amend(record, change, value="", days=9):
    made = Amendment(to_document(record).id, change, value, "Ann", "Slipped", START + timedelta(days=days))
    outbox.post_entry(LedgerEntry.of(made))


def issued(part=PART, number="C-100", revision="B"):
    return replace(part, number=number, revision=revision)


@pytest.fixture(params=["outbox", "database"])
def marks(request, history):
    """Of a record, while the others are waiting or once they have been collected."""

    def of(record):
        if request.param == "database":
            history.collect()
        return told(record).marks

    return of


def test_a_coarser_pass_tells_of_the_failure_however_the_serial_is_typed(marks):
    post(dented(0, " Ｓ4"), dented(0, "S40", step=3), good(1, "S5"))
    again = good(2, "s4", step=5)
    assert again.verdict == "pass"
    assert marks(again) == [
        f"This cam failed before, on {day(0)}.",
        "It failed at 2° steps, and this pass is at 5°.",
    ]
    assert marks(good(2, "S5")) == marks(good(2, "")) == []


def test_the_same_readings_are_the_same_cam_without_a_serial(marks):
    post(failed := dented(0, ""))
    assert marks(lone(judged_again(failed.first, LOOSE)))[:1] == [
        f"This cam failed before, on {day(0)} (same readings; other limits)."
    ]
    assert marks(lone(judged_again(failed.first, serial="S4"))) == []  # it fails again, which is no news


def test_only_another_part_number_makes_it_another_cam(marks):
    post(dented(0, part=issued()))
    renamed = replace(LOOSE, name="Copy")
    assert marks(good(1, part=renamed)) == [
        f"This cam failed before, on {day(0)} (as {PART.name}, C-100 rev. B)."
    ]
    assert marks(good(1, part=issued(renamed, revision="C")))
    assert marks(good(1, part=issued(renamed, number="C-200"))) == []


def test_a_simulated_failure_marks_no_real_cam(marks):
    post(dented(0, simulated=True))
    assert marks(good(1)) == []
    assert marks(good(1, simulated=True))


def test_voiding_or_renaming_a_failure_leaves_its_trace(marks):
    post(voided := dented(0), renamed := dented(1, "S7"))
    amend(voided, Change.VOID)
    amend(renamed, Change.SERIAL, "S8", days=8)
    amend(renamed, Change.SERIAL, "S9")
    assert marks(good(2)) == [f"This cam failed before, on {day(0)} (voided)."]
    for serial in ("S7", "S8"):
        assert marks(good(2, serial)) == [f"This cam failed before, on {day(1)} (serial corrected to S9)."]
    assert marks(good(2, "s9")) == [f"This cam failed before, on {day(1)}."]
    assert marks(voided) == [f"Voided by Ann on {day(9)}: Slipped."]


def test_a_corrected_record_takes_the_story_of_its_right_serial(marks):
    post(dented(0), mistyped := good(1, "S44"))
    amend(mistyped, Change.SERIAL, "S4")
    assert marks(mistyped) == [f"This cam failed before, on {day(0)}."]
    assert told(mistyped).serial == "S4"


def test_a_scrapped_cam_that_comes_back_is_marked_until_that_is_withdrawn(marks):
    post(first := good(0), second := good(10))
    amend(first, Change.DISPOSITION, "scrap")
    assert marks(second) == [f"This cam was scrapped by Ann on {day(9)}: Slipped."]
    amend(first, Change.DISPOSITION, "rework", days=11)
    assert marks(second) == []


def test_an_old_pass_tells_of_a_later_failure_and_keeps_its_place(either):
    post(first := good(0), old := good(1), dented(2))
    either.sync()
    again = lone(replace(old.first, judged_at=START + timedelta(days=5)))
    for record in (either.open(to_document(old).id), told(again)):
        assert record.story.id == to_document(old).id
        assert record.marks == [f"This cam failed later, on {day(2)}."]
        assert [each.id for each in record.story.earlier] == [to_document(first).id]
    assert told(good(3)).story.id == ""


def test_the_first_limits_of_a_revision_are_the_right_ones(marks):
    post(first := good(0, "S1", part=issued()), changed := good(1, "S2", part=issued(LOOSE)))
    was = f"its fingerprint was {fingerprint(PART)} on {day(0)}"
    mark = f"The part's limits or nominal were changed under revision B: {was}."
    for record in (changed, good(2, part=issued(LOOSE)), good(2, part=issued(replace(LOOSE, name="Copy")))):
        assert marks(record) == [mark]
    assert marks(good(2, part=issued(LOOSE, number=""))) == [mark]
    for record in (first, good(2, part=issued()), good(2, part=issued(LOOSE, revision="C"))):
        assert marks(record) == []
    amend(first, Change.VOID)
    assert marks(changed) == []


def test_trials_set_no_limits_and_a_part_with_no_number_goes_by_its_name(marks):
    post(
        good(0, "S1"),
        good(0, "S2", part=departing(issued(), Departure.UNSAVED)),
        good(0, "S3", part=issued(), simulated=True),
    )
    tight = cam(limits=LIMITS | {"lift_mm": 0.024})
    for part in (issued(tight), issued(tight, revision="")):
        assert marks(good(1, part=part)) == []
    assert "no revision given" in marks(good(1, part=tight))[0]


def test_a_shaft_is_one_result_and_its_lobes_share_its_story(history):
    failed = judge(shaft_turns(0, serial="V1", late={"CYL2-EXH1": 2}, step=5), SHAFT)
    post(failed, judge(shaft_turns(1, serial="V2", step=5), SHAFT))
    history.sync()
    record = told(judge(shaft_turns(2, serial="v1", step=5), SHAFT))
    assert [(each.id, each.verdict) for each in record.story.others] == [(to_document(failed).id, "fail")]
    assert record.only("CYL2-EXH1").marks == record.marks == [f"This cam failed before, on {day(0)}."]


def test_a_database_of_the_release_is_read_as_it_is(history, camqc_home):
    post(dented(0, "Größe  4"), dented(0, "Größe 44", step=3))
    history.sync()
    with closing(sqlite3.connect(camqc_home / "history.sqlite")) as raw:
        raw.executescript(
            "CREATE TABLE old AS SELECT number, id, serial, verdict, readings_key, search_text, shaft "
            "FROM inspections; DROP TABLE inspections; DROP TABLE ledger; "
            "ALTER TABLE old RENAME TO inspections"
        )
    (camqc_home / "witness.db").unlink()  # the release kept none
    before = (camqc_home / "history.sqlite").read_bytes()
    assert told(good(1, "GRÖSSE 4", step=5)).marks == [
        f"This cam failed before, on {day(0)}.",
        "It failed at 2° steps, and this pass is at 5°.",
    ]
    assert (camqc_home / "history.sqlite").read_bytes() == before


def test_a_stored_record_keeps_its_id_and_voiding_though_it_now_encodes_otherwise(history):
    post(record := good(0))
    amend(record, Change.VOID)
    history.sync()
    opened = history.open(to_document(record).id)
    again = told(replace(opened, lobes={"": replace(opened.first, program_version="other")}))
    assert (again.story, again.story.is_void) == (opened.story, True)


def test_a_damaged_database_leaves_a_gap_and_the_outbox_still_counts(camqc_home):
    post(dented(0))
    (camqc_home / "history.sqlite").write_bytes(b"not a database" * 100)
    assert told(good(1)).marks == [f"This cam failed before, on {day(0)}.", BENCH_GAP]


def test_another_bench_counts(shared_url, history, monkeypatch, tmp_path):
    assert told(good(1)).marks == []  # the server has no tables yet
    post(failed := dented(0, "S3", part=issued()))
    history.sync()
    monkeypatch.setenv("CAMQC_HOME", str(tmp_path))
    amend(failed, Change.SERIAL, "S4")  # here, and not sent yet
    before, changed = Flow({}).told(good(1, part=issued(LOOSE))).marks
    assert before == f"This cam failed before, on {day(0)} (other limits)."
    assert "changed under revision B" in changed


def test_a_silent_server_is_waited_for_once(monkeypatch):
    pytest.importorskip("psycopg")
    monkeypatch.setattr(quick_server, "PATIENCE_S", 0.2)
    post(dented(0))
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("CAMQC_DATABASE_URL", f"postgresql://a@127.0.0.1:{silent.getsockname()[1]}/b")
        assert told(good(1)).marks == [f"This cam failed before, on {day(0)}.", SERVER_GAP]
        monkeypatch.setattr(quick_server.QuickServer, "ask", None)
        assert told(good(1, "S5")).marks == [SERVER_GAP]


def test_the_list_finds_and_counts_records_as_amended(either):
    post(
        moved := good(0, "S1", batch="WO-1", part=issued()),
        void := good(1, "S2", batch="WO-10"),
        good(2, "S3", batch="wo-1", part=departing(PART, Departure.UNSAVED)),
        scrap := dented(3),
        good(4, "S5"),
    )
    amend(moved, Change.SERIAL, "Zß9")
    amend(moved, Change.BATCH, "WO-2")
    amend(void, Change.VOID)
    amend(scrap, Change.DISPOSITION, "scrap")
    either.sync()

    def serials(**search):
        return [each.serial for each in either.entries(Search(**search))]

    assert serials(text="zss9") == serials(text="s1") == serials(text="wo-2 c-100") == ["Zß9"]
    assert serials(batch="wo-2") == serials(revision="b") == ["Zß9"]
    assert serials(batch="WO-1") == ["S3"]
    assert serials(order="serial", descending=False) == ["S2", "S3", "S4", "S5", "Zß9"]
    assert [(each.verdict_text, each.remarks) for each in either.entries(Search(), limit=4, offset=1)] == [
        ("fail", ["scrap"]),
        ("pass (irregular)", ["not the saved part, or not a measured cam"]),
        ("pass (void)", []),
        ("pass", ["serial was S1"]),
    ]
    for tally in (either.tally(Search()), tally_of(either.entries(Search()))):
        assert tally_text(tally) == "5 inspections: 2 pass, 1 fail, 1 void, 1 irregular"


def test_deleting_the_database_gives_a_failed_cam_no_clean_pass(history, camqc_home):
    post(dented(0))
    history.sync()
    (camqc_home / "history.sqlite").unlink()
    assert told(good(1)).marks == [LOSS_GAP]


def test_nor_does_deleting_its_record(history, on_bench):
    post(dented(0), good(1, "S5"))
    history.sync()
    on_bench("DELETE FROM documents WHERE inspection = 1; DELETE FROM inspections WHERE number = 1")
    assert told(good(2)).marks == [LOSS_GAP]


def test_a_loose_copy_is_marked_though_its_revision_is_recased_or_dropped(marks):
    post(good(0, "S1", part=issued()), good(1, "S2", part=LOOSE))
    for copy in (issued(LOOSE, revision="b"), LOOSE):
        assert "limits or nominal were changed" in marks(good(2, part=copy))[0]
    assert marks(good(2)) == []
