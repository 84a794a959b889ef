"""What the three columns of Inspect draw. No Qt here: it is made off the window's thread."""

from dataclasses import dataclass, field
from functools import cached_property

from camqc.analysis.lobe_figures import LobeFigures, measure_lobes
from camqc.inspection.record import Record
from camqc.readings.trace import TraceInfo, Workpiece
from camqc.reports.figures.curves import Curves


@dataclass(frozen=True, eq=False)
class Shown:
    curves: Curves = field(default_factory=Curves)
    lobe: str = ""  # whose curves those are
    workpiece: Workpiece = field(default_factory=dict)
    record: Record | None = None
    from_history: bool = False

    @cached_property
    def shaft_figures(self) -> dict[str, LobeFigures]:
        """Slow the first time."""
        return measure_lobes(self.workpiece) if len(self.workpiece) > 1 else {}

    @property
    def caption(self) -> str:
        """The workpiece on one line, and the part on the next."""
        info, part = self.curves.trace.info if self.curves.trace else TraceInfo(), self.curves.part
        lobes = f"{len(self.workpiece)} lobes" if len(self.workpiece) > 1 else info.lobe
        # A rig left on the simulator must never seem to have passed the cam on the bench.
        simulated = any(trace.info.simulated for trace in self.workpiece.values())
        names = ["SIMULATED" * simulated, lobes, info.serial or info.source]
        return f"{' · '.join(filter(None, names))}\n{part.name if part else ''}".strip()

    @property
    def cautions(self) -> list[str]:
        """Why the verdict is not simply that of the workpiece on the bench."""
        said = []
        if self.record and self.from_history:
            info = self.record.first.trace.info
            when = (info.measured_at or self.record.first.judged_at).astimezone()
            who = f", {info.operator}" if info.operator else ""
            said.append(f"Readings from History: {when:%Y-%m-%d %H:%M}{who}.")
        said += [self.record.caution] if self.record and self.record.caution else []
        return said
