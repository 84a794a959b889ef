"""Simulated turns with a known acceleration, and the best that a fixed filter could do on them."""

import math
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from camqc.kinematics.laws import LAWS, polynomial
from camqc.kinematics.motion import FloatArray, Motion
from camqc.kinematics.strokes import Stroke, turn_motion

NOISE_MM = 0.0254
WAVE_MM = 0.02


def cam(law: str, rise: float = 90, top: float = 90, fall: float = 90, lift_mm: float = 10) -> list[Stroke]:
    strokes = [Stroke(rise, lift_mm, LAWS[law]), Stroke(top), Stroke(fall, -lift_mm, LAWS[law])]
    return [each for each in [*strokes, Stroke(360 - rise - top - fall)] if each.span_deg > 0]


CAMS_WITH_DWELLS = {
    "cycloidal": cam("cycloidal"),
    "3-4-5": cam("polynomial-345"),
    "P1P2": cam("polynomial-p1p2", top=0),
    "4-5-6-7": cam("polynomial-4567"),
    "modified trapezoid": cam("modified-trapezoid", 120, 60, 120),
}
ECCENTRIC_CIRCLE = cam("harmonic", 180, 0, 180)
# Short pulses of acceleration either side of a long, gentle nose.
ENGINE_LOBE = cam("polynomial-p1p2", 65, 0, 65, 9)
THREE_LOBES = 3 * [
    Stroke(40, 5, LAWS["cycloidal"]),
    Stroke(15),
    Stroke(40, -5, LAWS["cycloidal"]),
    Stroke(25),
]


@dataclass(frozen=True)
class Gauge:
    """`kept` is the share of the wander that is left after 1°."""

    scatter_mm: float = 0.0
    wander_mm: float = 0.0
    kept: float = 0.9
    digit_mm: float = 0.0

    def read(self, lift_mm: FloatArray, rng: np.random.Generator) -> FloatArray:
        """One turn, whose wander does not close."""
        readings = lift_mm + rng.normal(0, self.scatter_mm, lift_mm.size)
        if self.wander_mm:
            kept = self.kept ** (360 / lift_mm.size)
            kicks = rng.normal(0, self.wander_mm, lift_mm.size)
            readings += list(
                accumulate(kicks, lambda last, kick: kept * last + math.sqrt(1 - kept**2) * kick)
            )
        return np.round(readings / self.digit_mm) * self.digit_mm if self.digit_mm else readings


EXACT = Gauge()
WHITE = Gauge(NOISE_MM)
WANDER = Gauge(wander_mm=0.002)
BENCH = Gauge(scatter_mm=0.001, wander_mm=0.002, digit_mm=0.001)


@dataclass(frozen=True, eq=False)
class Case:
    truth: Motion
    readings: FloatArray

    @property
    def step_rad(self) -> float:
        return 2 * math.pi / self.readings.size

    def miss(self, acceleration: FloatArray) -> float:
        """RMS over the turn, as a share of the peak."""
        error = acceleration - self.truth.acceleration
        return float(np.sqrt(np.mean(error**2)) / np.abs(self.truth.acceleration).max())

    def oracle(self) -> FloatArray:
        """Acceleration by the Wiener filter built from the true spectrum."""
        count = self.readings.size
        power = np.abs(np.fft.rfft(self.truth.lift)) ** 2
        gain = power / (power + count * NOISE_MM**2)
        return np.fft.irfft(-(np.arange(power.size) ** 2) * gain * np.fft.rfft(self.readings), count)


def draw(
    strokes: list[Stroke],
    step_deg: float,
    rng: np.random.Generator,
    wave_upr: int = 0,
    gauge: Gauge = WHITE,
    wave_mm: float = WAVE_MM,
) -> Case:
    """One turn at any phase."""
    angle_deg = np.linspace(0, 360, round(360 / step_deg), endpoint=False)
    motion = turn_motion(strokes, angle_deg - rng.uniform(0, 360))
    wave = (
        wave_mm * bool(wave_upr) * np.exp(1j * (wave_upr * np.radians(angle_deg) + rng.uniform(0, 2 * np.pi)))
    )
    truth = Motion(
        *(curve + (wave * (1j * wave_upr) ** order).real for order, curve in enumerate(vars(motion).values()))
    )
    return Case(truth, gauge.read(truth.lift, rng))


def draw_random(rng: np.random.Generator, wavy: bool) -> Case:
    """Any law but the ramp, flanks of 25° to 150°, lifts of 3 to 20 mm, steps of 0.25° to 2°."""
    law = str(rng.choice([name for name in LAWS if name != "constant-velocity"]))
    rise, fall = rng.uniform(25, 150, 2)
    top = rng.uniform(0, 360 - rise - fall) * (rng.random() < 0.7 and law != "polynomial-p1p2")
    strokes = cam(law, rise, top, fall, rng.uniform(3, 20))
    return draw(strokes, rng.choice([0.25, 0.5, 1, 2]), rng, int(rng.integers(6, 80)) * wavy)


def draw_lobes(step_deg: float, rng: np.random.Generator, gauge: Gauge = EXACT, most_lobes: int = 5) -> Case:
    """Two or more lobes of any law but the ramp: alike or not, and with or without dwells."""
    lobes, alike, dwells = int(rng.integers(2, most_lobes + 1)), rng.random() < 0.3, rng.random() < 0.7
    law = LAWS[str(rng.choice([name for name in LAWS if name != "constant-velocity"]))]
    shape = (1 if alike else lobes, 4)
    spans = np.resize(rng.uniform([1, 0, 1, 0], [2, 1.5 * dwells, 2, 2 * dwells], shape), (lobes, 4))
    lifts_mm = np.resize(rng.uniform(10, 30, shape[0]), lobes)
    strokes = []
    for (rise, top, fall, rest), lift_mm in zip(spans * 360 / spans.sum(), lifts_mm, strict=True):
        strokes += [Stroke(rise, lift_mm, law), Stroke(top), Stroke(fall, -lift_mm, law), Stroke(rest)]
    return draw([stroke for stroke in strokes if stroke.span_deg], step_deg, rng, gauge=gauge)


def draw_held_out(rng: np.random.Generator) -> Case:
    """One to three unequal lobes, of laws that are not among the product's own."""
    laws = [
        polynomial((0, 0, 3, -2)),
        polynomial((0, 0, 0, 0, 0, 126, -420, 540, -315, 70)),
        polynomial((0, 0, 0, 20 / 3, -25 / 3, 8 / 3)),
        polynomial((0, 0, 0, 0, 15, -24, 10)),
    ]
    lobes = int(rng.integers(1, 4))
    spans = rng.uniform([1, 1, 0.1], [2, 2, 4], (lobes, 3))
    strokes = []
    for rise, fall, dwell in spans * 360 / spans.sum():
        law, lift_mm = laws[rng.integers(len(laws))], rng.uniform(3, 20)
        strokes += [Stroke(rise, lift_mm, law), Stroke(fall, -lift_mm, law), Stroke(dwell)]
    return draw(strokes, rng.choice([0.25, 0.5, 1, 2]), rng, int(rng.integers(6, 80)))
