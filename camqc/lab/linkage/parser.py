"""The linkage file: one statement or equation a line."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from camqc.bundled import resource
from camqc.errors import InputError, suggest
from camqc.files.text import read_text, with_line_feeds
from camqc.lab.linkage.formulas import Varying
from camqc.lab.linkage.model import Linkage, Output
from camqc.lab.linkage.statements import Statements
from camqc.units import MM_PER_UNIT

FORMAT = 1
LONGEST_TEXT = 30_000
EXAMPLES = {
    "four-bar": "Four-bar",
    "slider-crank": "Slider-crank",
    "crossed-four-bar": "Crossed four-bar",
    "double-rocker": "Double rocker",
    "spatial-slider-crank": "Spatial slider-crank",
    "five-bar-path": "Five-bar on a path",
    "five-bar-sweep": "Five-bar, swept",
    "cam-rocker": "Cam and rocker",
}
_HEADING = re.compile(r"(format|name|unit)\b\s*=?\s*(.*)")


def example_path(name: str) -> Path:
    return resource("linkages", f"{name}.linkage")


def load_linkage(path: Path | str, settings: Mapping[str, float] | None = None) -> Linkage:
    """`settings` gives other values to constants of the file."""
    return parse_linkage(read_text(path), Path(path).name, settings)


def parse_linkage(text: str, source: str, settings: Mapping[str, float] | None = None) -> Linkage:
    check_length(text, source)
    statements = Statements(source, text, dict(settings or {}))
    read: Callable[[Statements, str, int], None] = _read_format
    for number, line in enumerate(with_line_feeds(text).split("\n"), 1):
        if line.partition("#")[0].strip():
            try:
                read(statements, line.strip(), number)
            except InputError as error:
                raise InputError(f"{source}, line {number}: {error}") from None
            read = _read_line
    try:
        _finish(statements)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return statements.linkage


def check_length(text: str, source: str) -> None:
    if len(text) > LONGEST_TEXT:
        raise InputError(f"{source} has over {LONGEST_TEXT:,} characters. Check that it is a linkage file.")


def _read_format(_statements: Statements, line: str, _number: int) -> None:
    found = re.fullmatch(r"format\s*(?:=\s*)?([1-9][0-9]{0,5})", line.partition("#")[0].strip())
    if not found:
        raise InputError(f'a linkage file starts with "format {FORMAT}". Add that line above this one.')
    if int(found[1]) > FORMAT:
        raise InputError(
            f"this is format {found[1]}, and this camqc reads up to format {FORMAT}. Update camqc to read it."
        )


def _read_line(statements: Statements, line: str, number: int) -> None:
    linkage = statements.linkage
    if not (heading := _HEADING.fullmatch(line)):
        statements.read(line.partition("#")[0], number)
    elif heading[1] == "name":
        linkage.name = heading[2].strip('"')[:80]
    elif heading[1] == "unit":
        linkage.unit = heading[2].partition("#")[0].strip('" \t')
        if linkage.unit not in MM_PER_UNIT:
            raise InputError(
                f'"{linkage.unit[:40]}" is not a unit. {suggest(linkage.unit[:40], MM_PER_UNIT)}'
            )
    else:
        raise InputError("the format is given twice. Keep the first.")


def _finish(statements: Statements) -> None:
    linkage = statements.linkage
    moving = linkage.moving_points
    if not moving:
        raise InputError("no point moves. Add one, as in: point A near (1, 0)")
    if not linkage.drive.name:
        raise InputError(f"nothing drives the linkage. Add a line such as: drive {moving[0]} at 1")
    if linkage.cam and not linkage.unit:
        raise InputError("a cam's lift needs the file's unit. Add a line such as: unit mm")
    if linkage.cam and (linkage.drive.unknowns != (linkage.cam.angle,) or linkage.drive.seconds):
        raise InputError('the cam must be what drives. Name its angle after "drive", and leave out "for".')
    for name in linkage.settings.keys() - statements.constants:
        cure = suggest(name, statements.constants) if statements.constants else "Define it with let."
        raise InputError(f'there is no constant "{name}" to set. {cure}')
    linkage.name = linkage.name or Path(linkage.source).stem
    if not linkage.outputs:
        coordinates = zip("xyz", linkage.points[moving[-1]], strict=False)
        linkage.outputs = [
            Output(f"{moving[-1]}.{axis}", term) for axis, term in coordinates if isinstance(term, Varying)
        ]
