import pytest
from PySide6.QtCore import Qt

from camqc.gui.parts.workspace import PartsWorkspace


@pytest.fixture
def parts(show, context):
    return show(PartsWorkspace(context))


@pytest.fixture
def user(parts, qtbot, settle):
    class User:
        def field(self, name):
            """On the page that is showing, or else on the first that has it."""
            tabs, pages = parts.editor.tabs, list(parts.editor.pages.values())
            for index in (tabs.currentIndex(), *range(len(pages))):
                tabs.setCurrentIndex(index)
                if name in pages[index].fields:
                    return pages[index].fields[name]
            raise KeyError(name)

        def type(self, name, text):
            field = self.field(name)
            field.selectAll()
            qtbot.keyClick(field, Qt.Key.Key_Delete)
            qtbot.keyClicks(field, text)
            settle(parts)

        def choose(self, name, value):
            field = self.field(name) if isinstance(name, str) else name
            field.set_value(value)
            field.activated.emit(field.currentIndex())
            settle(parts)

        def click(self, name):
            (self.field(name) if isinstance(name, str) else name).click()
            settle(parts)

    return User()
