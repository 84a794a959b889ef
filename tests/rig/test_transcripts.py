"""Every driver against its transcript, and every parser against rubbish. A new driver joins by existing."""

import re
import time
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from camqc.errors import RigError
from camqc.rig.drivers import all_drivers
from camqc.rig.line import Line
from camqc.rig.parsing import LONGEST_FRAME, Rubbish
from tests.rig.transcripts import FOLDER, ScriptedPort, scenes

every_driver = pytest.mark.parametrize("name", all_drivers())


@pytest.fixture
def scripted_time(monkeypatch):
    """Only waiting takes time, so that a busy computer cannot cause a time-out that the script lacks."""
    elapsed = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: elapsed[0])
    monkeypatch.setattr(time, "sleep", lambda seconds: elapsed.__setitem__(0, elapsed[0] + seconds))


def new_parser(scene):
    indicator, angle = scene.settings()
    return all_drivers()[scene.driver].parser(indicator or angle)


def meant(events):
    return [event for event in events if not isinstance(event, Rubbish)]


def valid_frames(scene):
    return [(frame, events) for frame in scene.frames() if (events := meant(new_parser(scene).feed(frame)))]


@every_driver
def test_has_a_page(name):
    assert (FOLDER / f"{name}.md").is_file()


@every_driver
@pytest.mark.parametrize("piece", [10_000, 1], ids=["whole", "byte by byte"])
def test_driver_follows_its_transcript(name, piece, scripted_time):
    driver = all_drivers()[name]
    for scene in scenes(name):
        port = ScriptedPort(piece)
        device = driver.device(Line(port, new_parser(scene), driver.title, 0.05), *scene.settings())
        for call in scene.calls:
            where = f"{name}.transcript, line {call.line}"
            port.script.extend(call.traffic)
            if call.expected.startswith("error"):
                with pytest.raises(RigError, match=re.escape(call.expected.removeprefix("error").strip())):
                    getattr(device, call.method)(*call.arguments)
            else:
                result = getattr(device, call.method)(*call.arguments)
                while call.method == "pushed_lift" and result is None and (port.arriving or port.script):
                    result = device.pushed_lift()
                if call.expected:
                    assert getattr(result, "mm", result) == pytest.approx(float(call.expected), abs=1e-6), (
                        where
                    )
            assert not port.script, where


@every_driver
def test_rubbish_between_frames_costs_at_most_the_next_and_invents_nothing(name):
    for scene in scenes(name):
        parser = new_parser(scene)
        for frame, events in valid_frames(scene):
            found = meant(parser.feed(b"\xaae\xd1\x00\xfe" + frame + frame))
            assert found[-len(events) :] == events
            assert all(event in events for event in found)


@cache
def scenes_with_frames(name):
    return [(scene, frames) for scene in scenes(name) if (frames := valid_frames(scene))]


@every_driver
@given(data=st.data())
def test_parser_survives_anything_and_finds_the_next_frame(name, data):
    scene, frames = data.draw(st.sampled_from(scenes_with_frames(name)))
    frame, events = data.draw(st.sampled_from(frames))
    scraps = st.builds(lambda at, size: frame[at : at + size], st.integers(0, len(frame)), st.integers(0, 40))
    long_runs = st.builds(bytes.__mul__, st.sampled_from([b"9", b" ", b"\x01", b"\xff"]), st.integers(0, 900))
    pieces = data.draw(st.lists(st.binary(max_size=60) | scraps | long_runs, max_size=8))
    parser, found = new_parser(scene), []
    for piece in pieces:
        found += parser.feed(piece)
        assert parser.buffered <= LONGEST_FRAME
    assert meant(found) == meant(new_parser(scene).feed(b"".join(pieces)))
    assert meant(parser.feed(frame + frame))[-len(events) :] == events
