"""What heads and ends a page: its title, the verdict, whose readings they are, and the line to sign."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from PySide6.QtCore import QRectF

from camqc.inspection.record import Record
from camqc.inspection.result import Outcome
from camqc.readings.trace import TraceInfo
from camqc.reports.pdf.blocks import Block, labelled, side_by_side
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.lettering import SMALL, TITLE, Style
from camqc.reports.pdf.pages import WIDTH, Footer
from camqc.reports.shaft_rows import shaft_verdict

LABEL = 78.0
SIMULATED = "These readings are simulated, not of a real cam."


def subject(info: TraceInfo, *, with_lobe: bool = True) -> str:
    """What tells this cam or shaft from others."""
    return ", ".join(filter(None, (info.serial or info.source, info.lobe * with_lobe))) or "No serial number"


def is_simulated(record: Record) -> bool:
    return any(each.trace.info.simulated for each in record.lobes.values())


def reason(record: Record) -> str:
    caution = record.caution if shaft_verdict(record) else ""
    return " ".join(filter(None, (record.summary, SIMULATED * is_simulated(record), caution)))


def record_footer(record: Record, lobe: str = "") -> Footer:
    """A shaft's verdict leads on each of its pages, a lobe's too."""
    info, verdict = record.first.trace.info, record.verdict
    headline = "Shaft: " * record.is_shaft + verdict.upper() + ", simulated" * is_simulated(record)
    if not record.is_shaft and (whole := shaft_verdict(record)):
        headline, verdict = f"{headline} for this lobe alone. Shaft: {whole.upper()}", whole
    when = f"{info.measured_at:%Y-%m-%d %H:%M}" if info.measured_at else ""
    return Footer(
        (record.part.name, subject(info, with_lobe=not record.is_shaft), lobe, when), headline, verdict
    )


def title_block(text: str) -> Block:
    return Block(
        30.0, lambda canvas, area: canvas.text(area.left(), area.top(), TITLE.elided(text, WIDTH), TITLE)
    )


def verdict_block(verdict: Outcome, reason: str) -> Block:
    word, style, small = verdict.upper(), Style(17.0, bold=True, colour=verdict), Style(9.0)
    indent = 48 + style.width(word) + 18
    lines = small.wrapped(reason, WIDTH - indent - 12, 8)
    height = max(44.0, len(lines) * small.line_height + 16)

    def draw(canvas: Canvas, area: QRectF) -> None:
        middle = area.top() + height / 2
        canvas.box(QRectF(area.left(), area.top(), area.width(), height), verdict, 0.1, radius=4)
        canvas.badge(area.left() + 25, middle, 13, verdict)
        canvas.text(area.left() + 48, middle - style.line_height / 2, word, style)
        canvas.paragraph(area.left() + indent, middle - len(lines) * small.line_height / 2, lines, small)

    return Block(height + 10, draw)


def rests_on_blocks(sentences: Sequence[str], width: float = WIDTH) -> list[Block]:
    return [labelled("Rests on", " ".join(sentences), width, LABEL, most_lines=24)] if sentences else []


def origin_rows(infos: Sequence[TraceInfo]) -> list[tuple[str, str]]:
    """Who took the readings, when and on what. A shaft may have been finished by another shift."""

    def each_once(texts: Iterable[str]) -> str:
        return ", ".join(dict.fromkeys(filter(None, texts)))

    times = [info.measured_at for info in infos if info.measured_at]
    return [
        ("Measured", time_text(min(times, key=datetime.timestamp)) if times else "not recorded"),
        ("Operator", each_once(info.operator for info in infos) or "not recorded"),
        ("Rig", each_once(info.rig for info in infos) or "not recorded"),
        ("Readings", each_once(info.source for info in infos)),
    ]


def two_columns(rows: Iterable[tuple[str, str]], most_lines: int = 12) -> Block:
    """Labels and values, without the empty ones."""
    blocks = [labelled(label, text, WIDTH / 2, LABEL, most_lines=most_lines) for label, text in rows if text]
    half = (len(blocks) + 1) // 2
    return side_by_side((WIDTH / 2, blocks[:half]), (WIDTH / 2, blocks[half:]))


def time_text(moment: datetime) -> str:
    zone = f"{moment:%z}"
    return f"{moment:%Y-%m-%d %H:%M}" + (f" UTC{zone[:3]}:{zone[3:5]}".removesuffix("+00:00") if zone else "")


def signature(height: float = 50.0) -> Block:
    def draw(canvas: Canvas, area: QRectF) -> None:
        y = area.bottom() - SMALL.line_height - 2
        for label, start, end in (("Approved by", 0.0, 0.55), ("Date", 0.62, 1.0)):
            canvas.line(area.left() + start * area.width(), y, area.left() + end * area.width(), y, "muted")
            canvas.text(area.left() + start * area.width(), y + 2, label, SMALL)

    return Block(height, draw)
