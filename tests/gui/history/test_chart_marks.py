import pytest

from tests.cams import bump, cam
from tests.gui.history.test_workspace import CAMS, opened, pick  # noqa: F401
from tests.history.records import inspected


def marks(page, label):
    return [(each.symbol, each.x.tolist()) for each in page.plots.individuals.series if each.label == label]


def test_a_wild_cam_is_marked_without_flattening_the_chart(opened, settle, qtbot):  # noqa: F811
    wild, retaken = inspected(12, bump(1.0, 130, 12)), inspected(13, serial="s007", rig="Bench 2")
    workspace = opened(*CAMS, wild, retaken, inspected(14, part=cam(revision="X")))
    page = workspace.show_page("Control chart")
    settle(workspace)
    assert "rev. X" in page.message.text()
    pick(qtbot, page.narrowing.issue, page.narrowing.issue.itemText(1))
    settle(workspace)
    assert page.plots.individuals.viewRange()[1][1] == pytest.approx(0.05, abs=0.05)
    assert marks(page, "Failed, off the scale")[0][1][-1] == 12
    assert marks(page, "Failed, not in the figures") == [("star", [13])]
    assert dict(page.figures.rows)["First-pass yield"].startswith("11 of 13")
    page.stack.set_cursor(13)
    assert "S007: failed this check" in page.pointed.text() and "2 rigs" in page.notes.text()
    page.stack.reset_view()
    qtbot.waitUntil(lambda: marks(page, "Failed, off the scale") == [("t1", [])])
    pick(qtbot, page.narrowing.rig, "Bench 2")
    settle(workspace)
    assert "First-pass yield: 0 of 1" in page.message.text() and page.narrowing.rig.isVisible()
