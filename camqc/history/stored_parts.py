"""The parts of a shaft's record. Each is stored once, and a master's readings are arrays, not text."""

from typing import Any

from camqc.files.cam_file import read_cam
from camqc.files.cam_writer import cam_values
from camqc.files.drawings.master_table import read_stored, stored_values
from camqc.files.part_file import FORMAT
from camqc.files.shaft_file import read_shaft
from camqc.files.shaft_writer import shaft_values
from camqc.files.toml_tables import Table
from camqc.files.toml_writer import present
from camqc.history.plain_values import Decoder, Encoder
from camqc.kinematics.motion import FloatArray
from camqc.parts.drawing import Drawing
from camqc.parts.master import Master, MasterShaft
from camqc.parts.part import Part
from camqc.parts.shaft import Shaft
from camqc.readings.trace import Trace, TraceInfo

Body = dict[str, Any]


def trace_body(trace: Trace, encoder: Encoder) -> Body:
    return {"readings": encoder.encode(trace.as_taken()), "info": encoder.encode(trace.info)}


def stored_trace(body: Body, decoder: Decoder) -> Trace:
    angle_deg, lift_mm = decoder.decode(tuple[FloatArray, FloatArray], body["readings"])
    return Trace(angle_deg, lift_mm, info=decoder.decode(TraceInfo, body["info"]))


class PartWriter:
    """A part becomes its place in `bodies`, which hold the values of its part file."""

    def __init__(self, encoder: Encoder) -> None:
        self._encoder = encoder
        self.bodies: list[Body] = []

    def place(self, part: Part) -> int:
        body: Body = {"values": cam_values(part)}
        if master := part.master:
            body["master"] = trace_body(master.trace, self._encoder)
            body |= {"lobe": master.lobe, "same_rig": master.same_rig}
        if isinstance(part.profile, Drawing):
            body["drawing"] = stored_values(part.profile)
        if body not in self.bodies:
            self.bodies.append(body)
        return self.bodies.index(body)

    def shaft(self, shaft: Shaft) -> Body:
        body: Body = {
            "values": shaft_values(shaft, lambda lobe: present(part=lobe.part and self.place(lobe.part)))
        }
        if master := shaft.master:
            body["master"] = {name: trace_body(each, self._encoder) for name, each in master.traces.items()}
            body["same_rig"] = master.same_rig
        return body


def stored_part(body: Body, decoder: Decoder) -> Part:
    master: Master | Drawing | None = None
    if "drawing" in body:
        master = read_stored(Table(body["drawing"], "the stored part"))
    if "master" in body:
        master = Master(stored_trace(body["master"], decoder), lobe=body["lobe"], same_rig=body["same_rig"])
    return read_cam(_table(body), "Part", master)


def stored_shaft(body: Body, parts: list[Part], decoder: Decoder) -> Shaft:
    master = None
    if "master" in body:
        traces = {name: stored_trace(each, decoder) for name, each in body["master"].items()}
        master = MasterShaft(traces, same_rig=body["same_rig"])
    return read_shaft(
        _table(body),
        "Part",
        master,
        lambda lobe: (parts[lobe.values["part"]] if "part" in lobe else None, ""),
    )


def _table(body: Body) -> Table:
    table = Table(body["values"], "the stored part")
    table.check_format(FORMAT)
    return table
