import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QLabel

from camqc.errors import InputError
from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import NumberField, button
from camqc.gui.kit.text import plain_tip


def test_a_decimal_comma_is_a_decimal_point(qtbot, show):
    field, seen = show(NumberField()), []
    field.changed.connect(seen.append)
    qtbot.keyClicks(field, "0,05")
    assert seen[-1] == field.value() == 0.05


@pytest.mark.parametrize("text", ["1,2,3", "abc", "nan", "-1", "11"])
def test_an_unusable_number_is_marked_and_never_replaced(qtbot, show, text):
    field = show(NumberField(minimum=0, maximum=10))
    qtbot.keyClicks(field, text)
    field.clearFocus()
    assert (field.text(), field.property("tone")) == (text, "fail")
    with pytest.raises(InputError, match=text):
        field.value()


def test_a_users_text_stays_text(show):
    text = "<b>R&D</b>"
    banner = show(Banner())
    banner.error(text)
    assert {label.textFormat() for label in banner.findChildren(QLabel)} == {Qt.PlainText}
    assert QTextDocumentFragment.fromHtml(plain_tip(text)).toPlainText() == text
    assert button(text).shortcut().isEmpty()


def test_a_suggested_file_name_cannot_leave_its_folder(show, answers):
    assert dialogs.file_to_save(show(Banner()), "Save", "../a:b.csv", "CSV (*.csv)") is None
    assert answers.asked == ["a-b.csv"]
