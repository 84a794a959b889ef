"""A control chart and its capability together, with whatever had to be explained instead."""

from dataclasses import dataclass

from camqc.errors import InputError
from camqc.kinematics.motion import FloatArray
from camqc.statistics.capability import Capability, capability
from camqc.statistics.characteristic import Characteristic
from camqc.statistics.control import ControlChart, control_chart


@dataclass(frozen=True, eq=False)
class Process:
    what: Characteristic
    chart: ControlChart | None
    capability: Capability | None
    notes: tuple[str, ...]


def study_process(what: Characteristic, values: FloatArray) -> Process:
    chart = None
    try:
        chart = control_chart(values, size=what.limit.is_maximum)
        indices = capability(chart, what.limit)
    except InputError as too_few:
        return Process(what, chart, None, (str(too_few),))
    return Process(what, chart, indices, indices.cautions)
