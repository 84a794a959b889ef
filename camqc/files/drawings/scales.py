"""Signs that a drawing's view is not at the true size."""

import math
import re
from typing import Any

_MOST_READ = 200
_NO_SCALE = {1.0, 25.4, 0.0394, 0.01, 0.001}  # a change of unit is none
_USUAL = (0.1, 0.2, 0.25, 0.4, 0.5, 2.0, 2.5, 4.0, 5.0, 10.0, 20.0)
_ANGULAR = (2, 5)
_TYPED_SIZE = re.compile(r"(?:%%[cC]|[RØø⌀])? ?(\d+(?:[.,]\d+)?)")
_RATIO = re.compile(r"(?i)(?:^|scale|stab|chelle|scala|escala)\W{0,3}(\d+(?:\.5)?) ?: ?(\d+(?:\.5)?)\s*$")


def view_scales(document: Any) -> list[float]:
    """A title may give only the scale of the print, so it counts where no dimension says anything."""
    dimensions = document.modelspace().query("DIMENSION")[:_MOST_READ]
    scales = {_of_dimension(each) for each in dimensions if each.dimtype not in _ANGULAR} - {0.0}
    return sorted((scales or _of_title(document)) - _NO_SCALE)


def _of_dimension(dimension: Any) -> float:
    """At 2:1 it halves what it measures, by a factor or by a size typed over it. Else 0."""
    text = dimension.dxf.get("text", "<>")
    if not text or "<>" in text:
        return round(1 / (abs(float(dimension.override().get("dimlfac", 1.0))) or 1.0), 4)
    typed = _TYPED_SIZE.match(text)
    size = float(typed[1].replace(",", ".")) if typed else 0.0
    drawn = dimension.get_measurement()
    if not (size and isinstance(drawn, float)):
        return 0.0
    return next((each for each in (1.0, *_USUAL) if math.isclose(drawn, each * size, rel_tol=0.005)), 0.0)


def _of_title(document: Any) -> set[float]:
    space = document.modelspace()
    attributes = [each for insert in space.query("INSERT")[:_MOST_READ] for each in insert.attribs]
    texts = [each.plain_text() for each in [*space.query("TEXT MTEXT")[:_MOST_READ], *attributes]]
    ratios = (_RATIO.search(line[-60:]) for text in texts for line in text.splitlines())
    return {float(each[1]) / float(each[2]) for each in ratios if each and float(each[2])} & set(_USUAL)
