"""Fills in the window's style sheet, window.qss."""

from dataclasses import asdict
from pathlib import Path
from string import Template

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication, QWidget

from camqc.bundled import resource
from camqc.reports.figures.colours import Colours

# Sizes are multiples of the system's font, which the user may have enlarged.
_TYPE_SCALE = {"title": 1.55, "heading": 1.12, "large": 1.2, "caption": 0.88, "figure": 2.3}
_LARGE_TYPE = 1.45


def style_sheet(colours: Colours) -> str:
    tints = {f"{role}_tint": _tint(colours, role) for role in ("accent", "passed", "fail", "inconclusive")}
    template = Template(Path(__file__).with_name("window.qss").read_text(encoding="utf-8"))
    return template.substitute(asdict(colours), icons=resource("icons").as_posix(), **tints) + _type_sizes(1)


def set_large_type(widget: QWidget, large: bool) -> None:
    """Enlarges all text inside `widget`, plots included, for a projector."""
    body = f"* {{ font-size: {QApplication.font().pointSizeF() * _LARGE_TYPE:.1f}pt; }}"
    widget.setStyleSheet(body + _type_sizes(_LARGE_TYPE) if large else "")


def _type_sizes(scale: float) -> str:
    size_pt = QApplication.font().pointSizeF() * scale
    return "".join(
        f'*[role="{role}"] {{ font-size: {size_pt * times:.1f}pt; }}' for role, times in _TYPE_SCALE.items()
    )


def _tint(colours: Colours, role: str) -> str:
    """The hue of a role, about as light as the surface."""
    lightness = min(QColor(colours.surface).lightnessF() + 0.02, 0.945)
    saturation = 0.9 if lightness > 0.5 else 0.4
    return QColor.fromHslF(QColor(colours.of(role)).hslHueF(), saturation, lightness).name()
