"""Every lobe and journal of a shaft, each against its own nominal and in its place."""

from collections.abc import Mapping

from camqc.errors import in_lobe
from camqc.inspection.evaluate import Examined, examine
from camqc.inspection.result import Finding, Inspection
from camqc.inspection.setting import Axis, Setting
from camqc.inspection.shaft.angles import LobeAngles
from camqc.inspection.shaft.datum_axis import DatumAxis
from camqc.inspection.shaft.journals import journal_additions, known_radius
from camqc.parts.shaft import Shaft
from camqc.readings.trace import Trace


def inspect_shaft(traces: Mapping[str, Trace], shaft: Shaft) -> tuple[dict[str, Inspection], list[Finding]]:
    """`traces` go by the shaft's names. The findings are those of the shaft as a whole."""
    axis = _datum_axis(shaft, traces)
    master_traces = (
        {shaft.own_name(name) or name: each for name, each in shaft.master.traces.items()}
        if shaft.master
        else {}
    )
    master_axis = (
        _datum_axis(shaft, master_traces) if set(shaft.datum_journals) <= set(master_traces) else None
    )

    def axis_under(name: str) -> Axis | None:
        return axis.at(name, traces[name].info) if axis else None

    examined: dict[str, Examined] = {}
    for name in (name for name in shaft.journals if name in traces):
        with in_lobe(name):
            examined[name] = examine(traces[name], shaft.journal_part, Setting(axis_under(name)))
    sized = shaft.mounting.size_from
    radius = known_radius(shaft, sized, examined[sized]) if sized in examined else None
    for name, (part, _, _) in shaft.lobes.items():
        if name in traces:
            in_master = master_axis.at(name, part.master.trace.info) if master_axis and part.master else None
            with in_lobe(name):
                examined[name] = examine(traces[name], part, Setting(axis_under(name), in_master, radius))

    angles = LobeAngles(shaft, examined)
    added = angles.additions() | {
        name: journal_additions(shaft, name, examined[name]) for name in shaft.journals if name in examined
    }
    inspections = {
        name: added[name].joined_to(examined[name].inspection) for name in shaft.parts if name in examined
    }
    return inspections, [*filter(None, [angles.backwards()])]


def _datum_axis(shaft: Shaft, traces: Mapping[str, Trace]) -> DatumAxis | None:
    journals = {}
    for name in (name for name in shaft.datum_journals if name in traces):
        with in_lobe(name):
            journals[name] = examine(traces[name], shaft.journal_part)
    return DatumAxis.of(shaft, journals) if shaft.datum_journals else None
