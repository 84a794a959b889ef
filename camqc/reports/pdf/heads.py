"""What heads and ends a page: the verdict and its marks, whose readings they are, and the line to sign."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QRectF

from camqc.inspection.record import Record
from camqc.inspection.result import Outcome
from camqc.readings.trace import TraceInfo
from camqc.reports.pdf.blocks import Block, heading, labelled, paragraph, side_by_side
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.lettering import SMALL, STRONG, Style
from camqc.reports.pdf.pages import Imprint
from camqc.reports.pdf.stationery import WIDTH
from camqc.reports.record_rows import (
    readings_subject,
    reference,
    short_designation,
    stamp,
    story_rows,
    subject,
)
from camqc.reports.shaft_rows import shaft_verdict

LABEL = 78.0
NARROW_LABEL = 68.0  # leaves a record's id one line of a half page
SIMULATED = "These readings are simulated, not of a real cam."


def reason(record: Record) -> str:
    caution = record.caution if shaft_verdict(record) else ""
    return " ".join(filter(None, (record.summary, SIMULATED * record.is_simulated, caution)))


def record_imprint(record: Record, lobe: str = "") -> Imprint:
    """A shaft's verdict leads on each of its pages, a lobe's too."""
    info, verdict = record.first.trace.info, record.verdict
    headline = "Shaft: " * record.is_shaft + verdict.upper() + ", simulated" * record.is_simulated
    if not record.is_shaft and (whole := shaft_verdict(record)):
        headline, verdict = f"{headline} for this lobe alone. Shaft: {whole.upper()}", whole
    when = f"{info.measured_at:%Y-%m-%d %H:%M}" if info.measured_at else ""
    if stamped := stamp(record):
        headline = f"{stamped}. {headline}"
    return Imprint(
        (short_designation(record, 28), subject(record), lobe, when),
        headline,
        None if stamped else verdict,
        reference=reference(record),
        marks=record.marks,
        stamp=stamped,
    )


def unjudged_imprint(infos: Sequence[TraceInfo]) -> Imprint:
    first = infos[0]
    name = readings_subject(first.serial or first.source, first.lobe * (len(infos) == 1))
    return Imprint([name], "Not judged" + ", simulated" * any(each.simulated for each in infos))


def verdict_blocks(verdict: Outcome, reason: str, imprint: Imprint, word: str = "") -> list[Block]:
    """With the marks. A pass that is no certificate is not green."""
    colour = "muted" if imprint.stamp and verdict is Outcome.PASS else verdict
    word, style, small = word or verdict.upper(), Style(17.0, bold=True, colour=colour), Style(9.0)
    indent = 48 + style.width(word) + 18
    lines = small.wrapped(reason, WIDTH - indent - 12, 8)
    height = max(38.0, len(lines) * small.line_height + 12)

    def draw(canvas: Canvas, area: QRectF) -> None:
        middle = area.top() + height / 2
        canvas.box(QRectF(area.left(), area.top(), area.width(), height), colour, 0.1, radius=4)
        canvas.badge(area.left() + 25, middle, 13, verdict, colour)
        canvas.text(area.left() + 48, middle - style.line_height / 2, word, style)
        canvas.paragraph(area.left() + indent, middle - len(lines) * small.line_height / 2, lines, small)

    return [Block(height + 7, draw), *imprint.mark_blocks]


def rests_on_blocks(sentences: Sequence[str], width: float = WIDTH) -> list[Block]:
    return [labelled("Rests on", " ".join(sentences), width, LABEL, most_lines=24)] if sentences else []


def row_blocks(rows: Iterable[tuple[str, str]]) -> list[Block]:
    """Across the page. Long texts are a user's own, so they get more room than camqc's would need."""
    return [labelled(label, text, WIDTH, LABEL, most_lines=30) for label, text in rows]


def story_blocks(record: Record) -> list[Block]:
    blocks = row_blocks(story_rows(record))
    return [heading(f"History of this {'shaft' if record.is_shaft else 'cam'}"), *blocks] if blocks else []


def two_columns(rows: Iterable[tuple[str, str]], most_lines: int = 12, label_width: float = LABEL) -> Block:
    """Labels and values, without the empty ones."""
    blocks = [
        labelled(label, text, WIDTH / 2, label_width, most_lines=most_lines) for label, text in rows if text
    ]
    half = (len(blocks) + 1) // 2
    return side_by_side((WIDTH / 2, blocks[:half]), (WIDTH / 2, blocks[half:]))


def signature(imprint: Imprint, height: float = 40.0) -> Block:
    """A page that is no certificate has nothing to sign."""
    if imprint.stamp:
        return paragraph("This is no certificate, so it has no line to sign.", WIDTH, STRONG)

    def draw(canvas: Canvas, area: QRectF) -> None:
        y = area.bottom() - SMALL.line_height - 2
        for label, start, end in (("Approved by", 0.0, 0.55), ("Date", 0.62, 1.0)):
            canvas.line(area.left() + start * area.width(), y, area.left() + end * area.width(), y, "muted")
            canvas.text(area.left() + start * area.width(), y + 2, label, SMALL)

    return Block(height, draw)
