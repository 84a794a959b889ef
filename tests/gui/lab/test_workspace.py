import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QAbstractScrollArea

from camqc.gui.lab.workspace import PAGES, LabWorkspace
from tests.gui.lab.pages import exported, trigger


def test_pages_are_built_when_visited_and_the_last_is_remembered(show, context, qtbot, qapp):
    lab = show(LabWorkspace(context))
    assert list(lab.pages) == ["Worksheet"]
    qtbot.keyClick(lab, Qt.Key.Key_PageDown, Qt.KeyboardModifier.ControlModifier)
    qtbot.keyClick(lab, Qt.Key.Key_L, Qt.KeyboardModifier.ControlModifier)
    assert lab.data_menu.actions() == lab.pages["Noise and step"].data_actions
    again = show(LabWorkspace(context))
    assert list(again.pages) == ["Noise and step"]
    assert again.page.font().pointSizeF() > 1.3 * qapp.font().pointSizeF()


@pytest.mark.parametrize("name", PAGES)
def test_a_page_opens_on_an_example_fits_in_large_type_and_exports(
    name, show, context, settle, answers, tmp_path
):
    context.settings.set("lab.page", name)
    context.settings.set("lab.large_type", True)
    lab = show(LabWorkspace(context))
    settle(lab)
    assert lab.banner.property("tone") != "fail"
    assert 2 <= lab.page.intro.count(". ") + 1 <= 3
    assert lab.page.data_actions
    assert (lab.width(), lab.height()) == (1366, 650)
    for area in lab.findChildren(QAbstractScrollArea):
        assert not area.horizontalScrollBar().isVisible()
    assert len(exported(lab.page, answers, tmp_path)) > 10
    answers.append(tmp_path / "figure.png")
    trigger(lab.page, "Figure")
    picture = QImage(str(tmp_path / "figure.png"))
    assert picture.width() > 600
    assert lab.page.caption()
    foot = range(picture.height() - 120, picture.height())
    assert len({picture.pixel(x, y) for x in range(200) for y in foot}) > 3  # the caption
    assert len({picture.pixel(10, y) for y in range(picture.height())}) == 1  # the margin
    assert len({picture.pixel(x, picture.height() * 3 // 4) for x in range(picture.width())}) > 3
