"""Telling a drawing by its first bytes, which needs no DXF library."""

import re

from camqc.errors import InputError

BINARY_START = b"AutoCAD Binary DXF"

_TEXT_START = re.compile(
    rb"(?:\xef\xbb\xbf)?\s*(?:999[ \t]*(?:\r*\n|\r)[^\r\n]*\s+)*+0[ \t]*[\r\n]\s*SECTION\s"
)
_DWG_START = re.compile(rb"AC10\d\d\x00")


def is_drawing(data: bytes, name: str) -> bool:
    if _DWG_START.match(data):
        raise InputError(
            f"{name} is a DWG drawing, which camqc cannot read. Save it as DXF from your CAD program."
        )
    if data.startswith(BINARY_START) or _TEXT_START.match(data[:20_000]):
        return True
    # One whose start is damaged still names its sections.
    return name.lower().endswith(".dxf") and b"ENTITIES" in data
