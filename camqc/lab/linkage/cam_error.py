"""A measured cam's error, carried through a linkage to its outputs."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from camqc.errors import InputError
from camqc.inspection.evaluate import evaluate
from camqc.kinematics.motion import FloatArray, signed_angle_deg
from camqc.lab.linkage.follow import LinkageRun, output_values
from camqc.lab.linkage.system import System
from camqc.readings.trace import Trace
from camqc.units import MM_PER_UNIT

_MOST_WEAR = 0.2  # of the lift; more is another cam


@dataclass(frozen=True, eq=False)
class CarriedError:
    """Measured less nominal at each station, in the linkage's unit or in degrees."""

    angle_deg: FloatArray
    lift: FloatArray
    outputs: Mapping[str, FloatArray]
    notes: tuple[str, ...]  # reasons to doubt the readings, or that they belong to this part

    def worst(self, error: FloatArray) -> tuple[float, float]:
        """The signed error farthest from zero, and its cam angle."""
        at = int(np.argmax(np.abs(np.nan_to_num(error))))
        return float(error[at]), float(self.angle_deg[at])


def carry_error(run: LinkageRun, trace: Trace) -> CarriedError:
    """Solves the linkage at every station with the lift as measured. Nothing is smoothed or linearised.

    The readings are first lined up with the run's part, as they are for a verdict.
    """
    linkage = run.linkage
    if linkage.cam is None or run.part is None:
        raise InputError(f"{linkage.source} has no cam. Add one, as in: cam turn lifts T from (0, 0)")
    inspection = evaluate(trace, run.part)
    angle_deg, turn = inspection.angle_deg, linkage.cam.angle
    run_deg = run.cam_angle_deg
    order = np.argsort(run_deg)
    guess = run.unknowns[order[np.searchsorted(run_deg[order], angle_deg, side="right") - 1]]
    guess[:, turn] += np.radians(signed_angle_deg(angle_deg - np.degrees(guess[:, turn])))

    def outputs_with(lift_mm: FloatArray) -> FloatArray:
        def lift(angle: FloatArray) -> tuple[FloatArray, FloatArray]:
            height_mm = np.interp(np.degrees(angle), angle_deg, lift_mm, period=360)
            return height_mm / MM_PER_UNIT[linkage.unit], np.zeros(angle.size)

        system = System(linkage, lift)
        found = system.correct(guess / system.scale, np.eye(guess.shape[1])[turn])
        for station_deg in angle_deg[~found.solved][:1]:
            raise InputError(
                f"{linkage.source} cannot be assembled with the lift at {station_deg:.1f}° "
                "of this cam. Check the readings' unit, or lengthen the links."
            )
        return output_values(system, found.x)

    errors = outputs_with(inspection.lift_mm) - outputs_with(inspection.nominal.lift)
    outputs = {
        output.name: signed_angle_deg(np.degrees(error)) if output.in_degrees else error
        for output, error in zip(linkage.outputs, errors.T, strict=True)
    }
    lift = (inspection.lift_mm - inspection.nominal.lift) / MM_PER_UNIT[linkage.unit]
    doubts = [finding.message for finding in inspection.findings if finding.blocks_pass]
    if np.abs(inspection.lift_mm - inspection.nominal.lift).max() > _MOST_WEAR * np.ptp(
        inspection.nominal.lift
    ):
        doubts.append(f'These readings are far from "{run.part.name}". Check the part, and their unit.')
    return CarriedError(angle_deg, lift, outputs, (*trace.info.notes, *doubts))
