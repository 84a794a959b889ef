from PySide6.QtCore import Qt

import camqc
from camqc.bundled import resource


def test_the_tab_and_the_line_are_only_for_a_part_in_service(
    with_part, readings_file, verdict, settle, qtbot
):
    inspect, bar, checks = with_part, with_part.tabs.bar, with_part.verdict.checks

    def tabs():
        return [bar.tabText(at) for at in range(bar.count()) if bar.isTabVisible(at)]

    plain = inspect.context.part, resource("parts", "cycloidal.toml")
    assert "Service" not in tabs()
    inspect.context.set_part(camqc.load_part(path := resource("parts", "jump-speed.toml")), path)
    settle(inspect)
    inspect.open_files(resource("readings", "wavy.csv"))
    assert verdict() == "FAIL"
    assert (
        checks.in_service.isVisible() and checks.in_service.text() == "Jumps at 3,300 rpm; as drawn, 3,870."
    )

    qtbot.mouseClick(checks.entries["Jump speed"], Qt.LeftButton)
    tab = inspect.tabs.current
    assert (inspect.tabs.name, round(tab.plots.cursor_x)) == ("Service", 82)
    assert [name for name, each in tab.figures.items() if each.plot.isVisible()] == [
        "jump",
        "force",
        "stress",
    ]
    assert tab.sections[0].rows[0][::2] == ("Jump speed", "3,870 rpm at 88°")

    inspect.context.set_part(*plain)
    settle(inspect)
    assert "Service" not in tabs() and inspect.tabs.name == "Curves" and not checks.in_service.isVisible()
