"""All that a drawing shows, read once, from which the cam can then be chosen in any way."""

import sys
from collections.abc import Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from functools import cached_property

from camqc.errors import InputError
from camqc.files.drawings.chaining import find_loops
from camqc.files.drawings.loop import Loop
from camqc.files.drawings.scales import view_scales
from camqc.files.drawings.strokes import Stroke
from camqc.parts.curves import Line

OWN_LAYERS = frozenset({"NOMINAL", "MEASURED", "PITCH", "BASE_CIRCLE", "UNDERCUT"})

_MM_PER_CODE = {1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1000.0, 9: 0.0254, 13: 0.001, 14: 100.0}


@dataclass(frozen=True, eq=False)
class Sheet:
    """Lengths are the file's own numbers."""

    name: str
    strokes: Sequence[Stroke]
    loops: Sequence[Loop]  # largest first
    open_chains: Sequence[Stroke]
    stated_mm: float | None  # in one of its units
    view_scales: Sequence[float]  # that its dimensions or its title show, other than 1:1
    is_own: bool  # camqc saved it
    notes: tuple[str, ...]

    @cached_property
    def broken_lines(self) -> list[Line]:
        curves = (curve for each in self.strokes if each.is_dashed for curve in each.curves)
        return [each for each in curves if isinstance(each, Line)]


def read_sheet(data: bytes, name: str) -> Sheet:
    # ezdxf takes longer to import than an inspection does, and may print, where a table or JSON is expected.
    with redirect_stdout(sys.stderr):
        from ezdxf.lldxf.const import DXFError

    from camqc.files.drawings.document import load
    from camqc.files.drawings.entities import Walk

    document, notes = load(data, name)
    try:
        walk = Walk(document, name)
    except InputError:
        raise
    except (DXFError, ArithmeticError, ValueError, TypeError, AttributeError, LookupError) as error:
        raise InputError(f"{name} is a damaged DXF drawing. Save it again from your CAD program.") from error
    if not walk.strokes:
        raise InputError(
            f"{name} shows no lines, arcs or splines. Export the cam's face as a 2D drawing, with its layer "
            "turned on and any region or solid exploded."
        )
    if walk.unread:
        notes += (f"{walk.unread} of its entities could not be read, and were left out.",)
    loops, chains = find_loops(walk.strokes)
    scales: list[float] = []
    with suppress(DXFError, ArithmeticError, ValueError, TypeError):
        scales = view_scales(document)
    is_own = {layer.dxf.name for layer in document.layers} >= OWN_LAYERS and any(
        each.layer == "NOMINAL" for each in loops
    )
    # With no header at all, ezdxf makes one up, in metres.
    stated_mm = _MM_PER_CODE.get(document.header.get("$INSUNITS", 0)) if b"$INSUNITS" in data else None
    return Sheet(name, walk.strokes, loops, chains, stated_mm, scales, is_own, notes)
