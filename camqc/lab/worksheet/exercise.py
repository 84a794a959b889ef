"""Mystery cams for a class: each student gets other readings, and the same seed gives the same set again."""

import math
import random
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from camqc.errors import InputError, needing_qt
from camqc.kinematics.differences import ACCELERATION_WEIGHTS
from camqc.kinematics.motion import FloatArray
from camqc.lab.worksheet.differences import DifferenceTable, difference_table
from camqc.parts.part import Part
from camqc.parts.segment import Segment

STEP_DEG = 15
SPEED_RPM = 1000
STUDENTS, MOST_STUDENTS = 24, 500
LARGEST_SEED = 999_999
# Peak acceleration in units of lift / span². Their shapes stay apart after adjustment at this step.
MYSTERY_LAWS = {"constant-acceleration": 4.0, "harmonic": math.pi**2 / 2, "cycloidal": 2 * math.pi}

_ANGLE_DEG = np.arange(0.0, 360.0, STEP_DEG)
_NOISE_PER_LIFT = 1 / 200  # enough to ruin the raw curve
_QUESTIONS = (
    "What is the lift, and at what angle is the nose?",
    "How large is the peak of the raw Δ²y, and of the adjusted?",
    f"What is the peak acceleration at {SPEED_RPM} rpm, in m/s²? Divide the adjusted peak by the "
    "square of the time for one step.",
    "Which law is it? Constant acceleration gives nearly flat tops, harmonic one plain wave, and cycloidal "
    "tops that dip by a third or more.",
)


@dataclass(frozen=True, eq=False)
class MysteryCam:
    """A rise and a fall of 180° each by one law, read on a worn rig."""

    law: str
    lift_mm: float
    nose_deg: float
    table: DifferenceTable
    true_second_mm: FloatArray  # the true acceleration times the square of the step

    @property
    def answers(self) -> tuple[str, ...]:
        raw_mm, adjusted_mm = (np.abs(each).max() for each in (self.table.second, self.table.adjusted_second))
        true_mm = MYSTERY_LAWS[self.law] * self.lift_mm * (STEP_DEG / 180) ** 2
        span_mm = np.ptp(self.table.readings)
        step_s = STEP_DEG / 6 / SPEED_RPM
        adjusted, true = (each_mm / 1000 / step_s**2 for each_mm in (adjusted_mm, true_mm))
        return (
            f"{self.lift_mm:g} mm, at {self.nose_deg:g}°. The readings span {span_mm:.2f} mm.",
            f"Raw {raw_mm:.2f} mm, adjusted {adjusted_mm:.3f} mm. The true value is {true_mm:.3f} mm.",
            f"{adjusted:.0f} m/s²; the true value is {true:.0f} m/s². One step takes {step_s * 1000:g} ms.",
            f"{self.law.replace('-', ' ').capitalize()}.",
        )


def mystery_cam(seed: int, student: int) -> MysteryCam:
    # Python promises this sequence for ever, and NumPy does not: a key must match sheets printed years ago.
    draw = random.Random(seed * (MOST_STUDENTS + 1) + student).random
    law = list(MYSTERY_LAWS)[int(draw() * len(MYSTERY_LAWS))]
    lift_mm = 10 + int(draw() * 21) / 2
    nose_deg = STEP_DEG * int(draw() * _ANGLE_DEG.size)
    zero_mm = 1 + 3 * draw()
    part = Part("Mystery", (Segment("fall", 180, lift_mm, law), Segment("rise", 180, lift_mm, law)))
    # Twelve even draws, less six, are as good as one normal draw.
    noise_mm = [lift_mm * _NOISE_PER_LIFT * (sum(draw() for _ in range(12)) - 6) for _ in _ANGLE_DEG]
    readings = np.round(zero_mm + part.motion(_ANGLE_DEG - nose_deg).lift + noise_mm, 2)
    either_side = [part.motion(_ANGLE_DEG - nose_deg + side).acceleration for side in (-1e-6, 1e-6)]
    true_second_mm = np.mean(either_side, axis=0) * math.radians(STEP_DEG) ** 2  # halfway, where it jumps
    return MysteryCam(law, lift_mm, nose_deg, difference_table(readings), true_second_mm)


def save_exercises(students: int, seed: int, sheets_path: Path) -> None:
    """Two PDF files, the sheets and their key, each with a page for every student."""
    if not 1 <= students <= MOST_STUDENTS:
        raise InputError(f"{students} sheets were asked for. Ask for 1 to {MOST_STUDENTS}.")
    if not 0 <= seed <= LARGEST_SEED:
        raise InputError(f"The seed is {seed}. Give a whole number from 0 to {LARGEST_SEED}.")
    with needing_qt():
        from camqc.reports.pdf.exercise_sheet import Sheet, Solution, save_sheets

    blank, solved = [], []
    for student in range(1, students + 1):
        cam = mystery_cam(seed, student)
        table = cam.table
        name = f"Sheet {student} of set {seed}"
        range_mm = math.ceil(np.abs(table.second).max() * 2) / 2
        blank.append(Sheet(name, _ANGLE_DEG, table.readings, ACCELERATION_WEIGHTS, _QUESTIONS, range_mm))
        solution = Solution(table.first, table.second, table.adjusted_second, cam.true_second_mm, cam.answers)
        solved.append(replace(blank[-1], solution=solution))
    save_sheets(solved, key_path_for(sheets_path))  # first, so that there are never sheets without a key
    save_sheets(blank, sheets_path)


def key_path_for(sheets_path: Path) -> Path:
    return sheets_path.parent / f"{sheets_path.stem}-key.pdf"
