"""The batch certificate, which is one page however many cams it has."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from camqc.inspection.story import SHORT_ID
from camqc.reports.certificate.batch import Certificate
from camqc.reports.certificate.cams import Cam, Standing
from camqc.reports.certificate.serials import runs
from camqc.reports.pdf.blocks import (
    CLOSE,
    ROOMY,
    TIGHT,
    Block,
    Density,
    TableColumn,
    fitted_columns,
    heading,
    labelled,
    paragraph,
    space,
    table,
)
from camqc.reports.pdf.canvas import Align
from camqc.reports.pdf.heads import NARROW_LABEL, signature, two_columns, verdict_blocks
from camqc.reports.pdf.lettering import SMALL, Style
from camqc.reports.pdf.pages import Document, Imprint
from camqc.reports.pdf.stationery import WIDTH, Stationery
from camqc.reports.record_rows import time_text
from camqc.version import __version__

_CHECKS: tuple[tuple[str, Align], ...] = (
    ("Check", "left"),
    ("Limit", "right"),
    ("Lowest", "right"),
    ("Highest", "right"),
    ("Unit", "left"),
    ("Cams not passing", "right"),
)
_CAMS = (
    TableColumn("Serial number", 0.44),
    TableColumn("Counts as", 0.22),
    TableColumn("Disposition", 0.18),
    TableColumn("Record", 0.16),
)
_BASIS = (
    "Each cam counts once, by its latest sound verdict by the saved part that was not voided. Lowest and "
    "highest are of the cams' worst errors, measured less nominal; of a jump speed, they are the speed. This "
    "covers the cams that History holds for this batch, and says nothing of any that were not measured."
)
_MOST_ROWS = 30
_MOST_CHECKS = 14
_MOST_GROUPS = 8


def certificate_document(certificate: Certificate, stationery: Stationery) -> Document:
    imprint = Imprint(
        (f"Batch {certificate.batch}", certificate.designation),
        certificate.headline,
        certificate.verdict,
        reference=f"Issued {time_text(certificate.issued_at)} by camqc {__version__}",
        marks=certificate.marks,
    )
    head = [
        stationery.title("Batch certificate"),
        *verdict_blocks(certificate.verdict, certificate.summary, imprint, certificate.headline),
        two_columns(certificate.rows, 4, NARROW_LABEL),
    ]
    tail = [space(6), paragraph(_BASIS, WIDTH, SMALL), signature(imprint)]
    room = stationery.body.height() - _height([*head, *tail])
    middle = next((each for each in _layouts(certificate, room) if _height(each) <= room), None)
    blocks = [*head, *(middle or _barest(certificate, room)), *tail]
    return Document(f"Batch certificate: {certificate.batch}", [(blocks, imprint)], stationery)


def _layouts(certificate: Certificate, room: float) -> Iterator[list[Block]]:
    """Ever more condensed. Each of these names every cam that is not a clean pass."""
    cams = certificate.exceptions
    for density in (ROOMY, CLOSE, TIGHT) if len(cams) <= _MOST_ROWS else ():
        yield _with_passes(
            certificate, [*_checks(certificate, density), *_cam_table(cams, density)], room, density
        )
    for density in (CLOSE, TIGHT):
        if len(groups := _groups(cams, brief=False)) <= _MOST_ROWS:
            named = _group_blocks(groups, density.style, most_lines=80)
            yield _with_passes(certificate, [*_checks(certificate, density), *named], room, density)


def _barest(certificate: Certificate, room: float) -> list[Block]:
    """Every such cam is counted in its group, and as many are named as fit, the worst first."""
    style, checks = TIGHT.style, _checks(certificate, TIGHT)
    groups = _groups(certificate.exceptions, brief=False)
    if len(groups) > _MOST_GROUPS:
        groups = _groups(certificate.exceptions, brief=True)
    note = paragraph(f"Each record is listed by: camqc history --batch {certificate.batch}", WIDTH, SMALL, 1)
    least = _height([*_group_blocks(groups, style, most_lines=1), note])
    if _height(checks) + least > room:
        counts = ". ".join(f"{len(names):,} × {words}" for words, names in groups.items())
        counted = [paragraph(f"Not a clean pass: {counts}.", WIDTH, replace(style, bold=True)), note]
        return [*checks, *counted] if _height([*checks, *counted]) <= room else counted
    spare = int((room - _height(checks) - least) / style.line_height)
    return [*checks, *_group_blocks(groups, style, most_lines=1, spare_lines=spare), note]


def _checks(certificate: Certificate, density: Density) -> list[Block]:
    rows = certificate.check_rows(by_kind=False)
    if density is TIGHT and len(rows) > _MOST_CHECKS:
        rows = certificate.check_rows(by_kind=True)
    if not rows:
        return []
    columns, fitted = fitted_columns(_CHECKS, rows, WIDTH, density)
    rests_on = " ".join(certificate.rests_on)
    said = (
        [labelled("Rests on", rests_on, WIDTH, NARROW_LABEL, style=density.style, most_lines=5)]
        if rests_on
        else []
    )
    return [*said, space(6), *table(columns, rows, WIDTH, fitted)]


def _cam_table(cams: Sequence[Cam], density: Density) -> list[Block]:
    rows = [
        (
            each.name,
            each.standing.capitalize(),
            _disposition(each),
            each.counted.id[:SHORT_ID] if each.counted else "",
            each.remarks,
        )
        for each in cams
    ]
    return [heading("Cams that are not a clean pass"), *table(_CAMS, rows, WIDTH, density)] if rows else []


def _with_passes(certificate: Certificate, blocks: list[Block], room: float, density: Density) -> list[Block]:
    """The clean passes get what room is left."""
    title, style = heading(f"Clean passes: {len(certificate.passed):,}"), density.style
    lines = int((room - _height([*blocks, title]) - 3) / style.line_height)
    if not certificate.passed or lines < 1:
        return blocks
    return [*blocks, title, _serials(certificate.passed, style, lines)]


def _groups(cams: Sequence[Cam], *, brief: bool) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for cam in cams:
        disposition = _disposition(cam)
        words = (
            cam.standing.capitalize(),
            disposition and f"disposition: {disposition}",
            cam.brief * (not brief),
        )
        if brief and cam.standing is Standing.PASS:
            words = ("Pass after a failure or with a mark", *words[1:])
        groups.setdefault("; ".join(filter(None, words)), []).append(cam.name)
    return groups


def _group_blocks(
    groups: dict[str, list[str]], style: Style, most_lines: int, spare_lines: int = 0
) -> list[Block]:
    """Each has `most_lines`, and what the groups before it have left of `spare_lines`."""
    blocks = [heading("Cams that are not a clean pass")] if groups else []
    for words, names in groups.items():
        named = _serials(names, style, most_lines + max(spare_lines, 0))
        spare_lines -= round((named.height - 3) / style.line_height) - most_lines
        blocks += [paragraph(f"{len(names):,} × {words}", WIDTH, replace(style, bold=True), 2), named]
    return blocks


def _serials(names: Sequence[str], style: Style, most_lines: int) -> Block:
    """As many as fit, and how many more there are."""
    every = runs(names)

    def text(count: int) -> str:
        more = len(names) - sum(each.cams for each in every[:count])
        return ", ".join(each.text for each in every[:count]) + f" and {more:,} more" * bool(more)

    fits, too_many = 0, len(every) + 1
    while too_many - fits > 1:
        count = (fits + too_many) // 2
        if len(style.wrapped(text(count), WIDTH, most_lines + 1)) <= most_lines:
            fits = count
        else:
            too_many = count
    return paragraph(text(fits), WIDTH, style, most_lines)


def _disposition(cam: Cam) -> str:
    return cam.disposition.value if cam.disposition else "none" * (cam.standing is not Standing.PASS)


def _height(blocks: Sequence[Block]) -> float:
    return sum(each.height for each in blocks)
