"""A control chart and its capability together, with whatever had to be explained instead."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from camqc.errors import InputError
from camqc.inspection.statistics.capability import Capability, capability
from camqc.inspection.statistics.characteristic import Characteristic
from camqc.inspection.statistics.control import ControlChart, control_chart
from camqc.kinematics.motion import FloatArray

FORMAT = 1

_INDICES = ("cp", "cpk", "pp", "ppk", "ppk_interval", "ppk_skewed", "sigma_overall", "beyond_limit")


@dataclass(frozen=True, eq=False)
class Process:
    what: Characteristic
    chart: ControlChart | None
    capability: Capability | None
    notes: tuple[str, ...]


def study_process(what: Characteristic, values: FloatArray) -> Process:
    chart = None
    try:
        chart = control_chart(values, size=what.limit.one_sided)
        indices = capability(chart, what.limit)
    except InputError as too_few:
        return Process(what, chart, None, (str(too_few),))
    return Process(what, chart, indices, indices.cautions)


def process_record(process: Process, ids: Sequence[str], notes: Sequence[str]) -> dict[str, Any]:
    """The JSON of `camqc history --check`, for a process with a chart. Scripts rely on these keys."""
    what, chart = process.what, process.chart
    assert chart is not None
    return {
        "format": FORMAT,
        "check": what.name,
        "charted": what.description,
        "unit": str(what.kind.quantity),
        "lower": None if what.limit.one_sided else what.limit.lower,
        "upper": what.limit.upper,
        "mean": chart.centre,
        "control_limits": [chart.lower, chart.upper],
        "moving_range_limit": chart.upper_range,
        "sigma_within": chart.sigma_within,
        **{name: getattr(process.capability, name, None) for name in _INDICES},
        "ids": list(ids),
        "values": chart.values.tolist(),
        "signals": [{"id": ids[point], "rule": rule} for point, rule in chart.signals],
        "notes": [*process.notes, *notes],
    }
