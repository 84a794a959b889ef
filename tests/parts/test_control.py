import re
from dataclasses import replace
from pathlib import Path

import pytest

from camqc.bundled import example_parts, example_shafts, resource
from camqc.errors import InputError
from camqc.files.part_file import load_part, part_from_text
from camqc.files.part_writer import part_to_text, save_part
from camqc.parts.control import departing, designation, fingerprint, overriding_eccentricity
from camqc.parts.departure import Departure

CAM = load_part(resource("parts", "cycloidal.toml"))
EXAMPLES = [*example_parts(), *example_shafts()]
PINNED = {
    "cycloidal": "3874af50b9de",
    "tangent": "c29ded95b7b5",
    "swinging-roller": "824fe2b2f382",
    "from-drawing": "ff185f9ee9aa",
    "jump-speed": "df2a568330b5",
    "four-cylinder-card": "ba4b807a0740",
    "v8": "920761a67e5b",
}


def with_master(tmp_path, change=lambda text: text):
    (tmp_path / "master.csv").write_text(change(resource("readings", "good.csv").read_text()))
    (tmp_path / "part.toml").write_text('format = 1\n[master]\nfile = "master.csv"\n[tolerance]\nlift = 0.02')
    return load_part(tmp_path / "part.toml")


def test_fingerprints_are_kept_from_release_to_release():
    """They are printed on paper, so a change would make a part seem to have been altered."""
    found = {path.stem: fingerprint(load_part(path)) for path in EXAMPLES}
    assert len(set(found.values())) == len(found)
    assert {name: found[name] for name in PINNED} == PINNED


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_names_the_unit_and_storing_leave_the_fingerprint_alone(path):
    part = load_part(path)
    other = replace(part, name="X", number="7", revision="B", unit="in" if part.unit == "mm" else "mm")
    assert fingerprint(part_from_text(part_to_text(departing(other, Departure.UNSAVED)))) == fingerprint(part)


@pytest.mark.parametrize("name", ["cycloidal", "jump-speed", "swinging-roller", "four-cylinder-card"])
def test_every_figure_of_a_part_is_in_its_fingerprint(name):
    part = load_part(next(each for each in EXAMPLES if each.stem == name))
    text, tried = part_to_text(part), 0
    for number in re.finditer(r"(?<== )\d+(\.\d+)?", text):
        try:
            other = part_from_text(
                f"{text[: number.start()]}{float(number[0]) + 0.001}{text[number.end() :]}"
            )
        except InputError:  # as where the spans no longer add up
            continue
        assert fingerprint(other) != fingerprint(part), text[: number.end()].splitlines()[-1]
        tried += 1
    assert tried >= 6


def test_a_master_counts_by_its_readings(tmp_path):
    first = fingerprint(part := with_master(tmp_path))
    assert fingerprint(part_from_text(part_to_text(part))) == first
    assert fingerprint(with_master(tmp_path, lambda text: re.sub(r"\n45,\d", "\n45,9", text))) != first


def test_only_a_real_override_is_a_departure_and_no_file_keeps_it(tmp_path):
    assert overriding_eccentricity(CAM, False) == CAM
    overridden = overriding_eccentricity(CAM, True)
    assert fingerprint(overridden) != fingerprint(CAM)
    assert part_from_text(part_to_text(overridden)).departures == (Departure.ECCENTRICITY,)
    save_part(overridden, tmp_path / "part.toml")
    assert load_part(tmp_path / "part.toml").departures == ()


def test_a_shaft_hands_its_issue_to_every_lobe_and_journal():
    shaft = departing(replace(load_part(EXAMPLES[-1]), number="V8-1", revision="C"), Departure.UNSAVED)
    issues = {(each.number, each.revision, each.departures) for each in shaft.parts.values()}
    assert issues == {("V8-1", "C", (Departure.UNSAVED,))}


def test_a_number_and_a_revision_need_no_quotes():
    part = part_from_text(f"number = 4711\nrevision = 0\n{part_to_text(CAM)}")
    assert designation(part.name, part.number, part.revision) == "Demo cycloidal, 4711 rev. 0"
    with pytest.raises(InputError, match=r'revision = "1\.1"'):
        part_from_text(f"revision = 1.1\n{part_to_text(CAM)}")


def test_a_stored_part_keeps_its_issue_and_its_departures():
    part = load_part(Path(__file__).parents[1] / "formats" / "part-1-controlled.toml")
    assert (part.number, part.revision, fingerprint(part)) == ("12-4711", "B", "9992ce3f623d")
    assert part.departures == (Departure.ECCENTRICITY, Departure.UNSAVED)
