from PySide6.QtCore import Qt

from camqc.gui.history.keeping_dialog import KeepingDialog
from camqc.gui.history.workspace import HistoryWorkspace
from tests.history.conftest import on_bench  # noqa: F401
from tests.history.records import inspected, listed, post, removal


def test_a_loss_is_noticed_restored_and_the_rest_accepted(
    context,
    show,
    settle,
    qtbot,
    answers,
    on_bench,  # noqa: F811
    tmp_path,
):
    def click(button):
        qtbot.mouseClick(button, Qt.LeftButton)
        settle(workspace)
        return next((each for each in workspace.findChildren(KeepingDialog) if each.isVisible()), None)

    post(inspected(0))
    workspace = show(HistoryWorkspace(context))
    dialog = click(workspace.keeping.button)
    assert dialog.banner.text() == "This bench: 1 inspection, as stored."
    assert not dialog.accept_button.isVisible()
    answers += [tmp_path / "copy"] * 2
    click(dialog.backup_button)
    post(inspected(1))
    listed()
    on_bench(removal(1) + removal(2))
    qtbot.keyClick(dialog, Qt.Key_Escape)
    settle(workspace)
    assert "not as it was stored" in workspace.banner.text()

    dialog = click(workspace.banner.offers["Verify…"])
    assert "(S000, pass) was removed" in dialog.findings.toPlainText()
    click(dialog.restore_button)
    assert dialog.banner.text() == "Put back 1 inspection, and mended 0. This bench: 1 fault."
    click(dialog.accept_button)
    assert "needs a name and a reason" in dialog.banner.text()
    qtbot.keyClicks(dialog.who, "Ann")
    qtbot.keyClicks(dialog.why, "disk fault")
    click(dialog.accept_button)
    assert "by Ann (disk fault)" in dialog.findings.toPlainText()
    qtbot.keyClick(dialog, Qt.Key_Escape)
    settle(workspace)
    assert workspace.state.text() == "Kept on this bench"
    assert [each.serial for each in workspace.listing.table.entries] == ["S000"]
