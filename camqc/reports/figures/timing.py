"""A cam card's two diagrams: lift against the crank, and the circle of its events."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from camqc.analysis.cam_card import CamCard
from camqc.analysis.card_lobe import CardLobe
from camqc.kinematics.motion import ComplexArray, FloatArray
from camqc.parts.card import CardAngle
from camqc.parts.engine import Valve
from camqc.reports.card_tables import angle_text
from camqc.reports.figures.figure import Curve, Figure, Mark
from camqc.reports.lobe_figures import height_text, per_cam_degree
from camqc.units import CRANK_PER_CAM, DisplayUnits, Quantity

_ROLES: dict[Valve, str] = {"intake": "accent", "exhaust": "adjusted"}
_OTHER_ROLES = ("accent", "adjusted", "error", "muted")
_CAM_DEG = np.linspace(0.0, 360.0, 721)
_DEAD_CENTRES = {0.0: "TDC", 180.0: "BDC", 360.0: "TDC", 540.0: "BDC", 720.0: "TDC"}

# Each event's dead centre, in crank degrees after firing; which way it counts from there; its label's corner.
_EVENTS = {
    CardAngle.INTAKE_OPENS: (360.0, -1, -1 + 1j),
    CardAngle.INTAKE_CLOSES: (540.0, 1, -1 - 1j),
    CardAngle.EXHAUST_OPENS: (180.0, -1, 1 - 1j),
    CardAngle.EXHAUST_CLOSES: (360.0, 1, 1 + 1j),
}
_CORNER = 0.72 + 0.76j
_RADII: dict[Valve, float] = {"intake": 0.8, "exhaust": 0.58}


@dataclass(frozen=True)
class TimingPlot:
    figure: Figure
    axis: str  # what the angles count from
    landmarks: Sequence[tuple[float, str]] = ()  # dead centres


class WheelLine(NamedTuple):
    points: ComplexArray
    role: str
    width: float  # a share of the radius; zero for a hair


class WheelText(NamedTuple):
    at: complex
    away: complex  # the side of that point on which the text lies, as -1 + 1j is up and to the left
    lines: tuple[str, ...]
    role: str


@dataclass(frozen=True)
class Wheel:
    """In a circle of radius 1, with top dead centre at 1j. The crank turns clockwise."""

    lines: Sequence[WheelLine]
    texts: Sequence[WheelText]

    @staticmethod
    def radius(width: float, height: float, text_width: float, line_height: float) -> float:
        """The largest that leaves room for the texts."""
        half = height / 2 - 1
        across = (width / 2 - 1 - text_width) / _CORNER.real
        return max(1.0, min(across, half - line_height, (half - 2 * line_height) / _CORNER.imag))


def timing_plot(card: CamCard, units: DisplayUnits, bold: str | None = None) -> TimingPlot:
    """Each cylinder from its own firing, so like lobes coincide. With no dead centre, as on the shaft."""
    scale, lobes = units.scale(Quantity.LENGTH), list(card.lobes.values())
    firings_deg = {each: deg - 180.0 for each in lobes if (deg := card.dead_centre_deg(each)) is not None}
    per_cam = CRANK_PER_CAM if firings_deg else per_cam_degree(card.request.degrees)
    zeros_deg = firings_deg or {each: 0.0 for each in lobes if each.is_placed or len(lobes) == 1}
    curves, marks, labelled = [], [], set()
    for at, (lobe, zero_deg) in enumerate(zeros_deg.items()):
        label, role = _legend(lobe, at, is_few=len(zeros_deg) <= len(_OTHER_ROLES) and not firings_deg)
        width_pt = 1.2 if lobe.name == bold or len(zeros_deg) <= 2 else 0.6
        lift = _lift_mm(lobe, zero_deg) * scale
        curves.append(Curve("" if label in labelled else label, role, _CAM_DEG * per_cam, lift, width_pt))
        if label not in labelled and (timing := lobe.curve.timing(card.height_mm)):
            for rig_deg in (timing.opening_deg, timing.closing_deg):
                x = (lobe.on_shaft_deg(rig_deg) - zero_deg) % 360.0 * per_cam
                marks.append(Mark(x, card.height_mm * scale, role, ""))
        labelled.add(label)
    if marks:
        ends, level = np.array([0.0, 360 * per_cam]), np.full(2, card.height_mm * scale)
        curves.append(Curve(height_text(card.height_mm, units), "theory", ends, level, 0.4))
    decimals = units.decimals(Quantity.LENGTH)
    figure = Figure("Lobe lift", units.length, curves, marks=marks, decimals=decimals, x_end=360 * per_cam)
    if firings_deg:
        return TimingPlot(figure, "Crank degrees after each cylinder fires", list(_DEAD_CENTRES.items()))
    return TimingPlot(figure, f"{card.request.degrees.capitalize()} degrees on the rig")


def timing_wheel(card: CamCard) -> Wheel | None:
    """Of the shaft's mean events; None where there are none."""
    angles = card.angles_deg()
    crank_deg = {
        event: dead_deg + side * angles[event]
        for event, (dead_deg, side, _) in _EVENTS.items()
        if event in angles
    }
    if not crank_deg:
        return None
    lines = [WheelLine(_arc(0.0, 360.0, 1.0), "border", 0.0)]
    lines += [WheelLine(np.array([1j, 0.4j]) * side, "muted", 0.0) for side in (1, -1)]
    texts = [WheelText(1j, 1j, ("TDC",), "muted"), WheelText(-1j, -1j, ("BDC",), "muted")]
    for valve, radius in _RADII.items():
        opens, closes = CardAngle(f"{valve} opens"), CardAngle(f"{valve} closes")
        if opens in crank_deg:
            lines += _valve_lines(crank_deg[opens], crank_deg[closes], radius, _ROLES[valve])
            for event in (opens, closes):
                corner, words = _EVENTS[event][2], (event.capitalize(), angle_text(event, angles[event]))
                texts.append(
                    WheelText(
                        complex(_CORNER.real * corner.real, _CORNER.imag * corner.imag),
                        corner,
                        words,
                        _ROLES[valve],
                    )
                )
    if (overlap_deg := angles.get(CardAngle.OVERLAP)) is not None:
        texts.append(WheelText(0j, 0j, ("Overlap", f"{overlap_deg:z.1f}°"), "text"))
    return Wheel(lines, texts)


def _legend(lobe: CardLobe, place: int, *, is_few: bool) -> tuple[str, str]:
    if is_few:
        return lobe.name or "Readings", _OTHER_ROLES[place]
    return (lobe.role.valve.capitalize(), _ROLES[lobe.role.valve]) if lobe.role else ("Lobes", "error")


def _lift_mm(lobe: CardLobe, zero_deg: float) -> FloatArray:
    rig_deg = _CAM_DEG + zero_deg + lobe.info.shaft_zero_deg
    return np.asarray(np.interp(rig_deg, lobe.curve.angle_deg[:-1], lobe.curve.lift_mm[:-1], period=360.0))


def _valve_lines(opens_deg: float, closes_deg: float, radius: float, role: str) -> Iterator[WheelLine]:
    yield WheelLine(_arc(opens_deg, closes_deg, radius), role, 0.15)
    for deg in (opens_deg, closes_deg):
        yield WheelLine(_arc(deg, deg, 1.0)[0] * np.array([radius, 1.0]), role, 0.0)


def _arc(from_deg: float, to_deg: float, radius: float) -> ComplexArray:
    return np.asarray(1j * radius * np.exp(-1j * np.radians(np.linspace(from_deg, to_deg, 121))))
