import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtPrintSupport import QPrinter

from camqc.bundled import resource
from camqc.files.shop import Paper, Shop, load_shop, save_shop
from camqc.gui.history.workspace import HistoryWorkspace
from camqc.gui.paper.shop_dialog import ShopDialog
from tests.history.records import inspected, post
from tests.pdfs import page_texts


@pytest.fixture
def history(context, show, settle):
    post(inspected(0, batch="WO17"), inspected(1, batch="WO17"))
    (workspace := show(HistoryWorkspace(context))).activated()
    settle(workspace)
    return workspace


def command(workspace, text):
    next(each for each in workspace.actions() if each.text().startswith(text)).trigger()


@pytest.mark.long
def test_inspect_prints_a_stored_verdict_or_offers_a_pdf(window, settle, qtbot, answers, printers, tmp_path):
    save_shop(Shop(paper=Paper.LETTER))
    inspect = window.inspect
    window.open_files(resource("readings", "good.csv"), resource("parts", "cycloidal.toml"))
    settle(window)
    qtbot.keyClick(inspect, Qt.Key_P, Qt.ControlModifier)
    settle(window)
    assert "No printer" in inspect.banner.text()
    inspect.banner.offers["Save as PDF…"].click()
    assert answers.asked[-1].endswith(".pdf")

    printers.append("Office")
    answers.append(tmp_path / "printed.pdf")
    qtbot.keyClick(inspect, Qt.Key_P, Qt.ControlModifier)
    settle(window)
    assert answers.asked[-1] == "Letter" and inspect.banner.text().startswith("Sent the report to")
    assert f"Record {inspect.judge.shown.record.story.id} " in page_texts(tmp_path / "printed.pdf")[0]


def test_history_prints_the_selected_cam_s_batch_and_remembers_the_printer(
    history, settle, answers, printers, tmp_path, monkeypatch
):
    chosen = []
    monkeypatch.setattr(QPrinter, "printerName", lambda _: "Office")
    monkeypatch.setattr(QPrinter, "setPrinterName", lambda _, name: chosen.append(name))
    printers += ["Labels", "Office"]
    answers.append(tmp_path / "printed.pdf")
    command(history, "Print the batch certificate")
    settle(history)
    assert "ALL CONFORM 2 cams" in page_texts(tmp_path / "printed.pdf")[0]
    command(history, "Print selected")
    settle(history)
    assert chosen == ["Office"] and "the certificate of batch WO17" in history.banner.text()


def test_the_shop_is_set_beside_its_preview(show, settle, until, qtbot, answers, tmp_path):
    (tmp_path / "bad.png").write_text("no")
    (tmp_path / "logo.svg").write_text('<svg viewBox="0 0 3 1"><rect width="3" height="1" fill="red"/></svg>')
    dialog = show(ShopDialog(None))
    dialog.finished.disconnect()  # the fixture closes it
    qtbot.keyClicks(dialog.name, "Acme <b>")
    qtbot.keyClicks(dialog.address, "1 High St")
    answers += [tmp_path / "bad.png", tmp_path / "logo.svg"]
    dialog.choose_button.click()
    settle(dialog)
    assert "not a whole" in dialog.banner.text() and not dialog.remove_button.isEnabled()
    dialog.choose_button.click()
    settle(dialog)
    assert dialog.preview.pixmap().toImage().pixelColor(620, 60) == QColor("red")
    qtbot.keyClick(dialog.name, Qt.Key_Return)
    until(lambda: not dialog.isVisible())
    shop = load_shop()
    assert (shop.name, shop.address, shop.logo.name) == ("Acme <b>", ("1 High St",), "shop-logo.svg")
