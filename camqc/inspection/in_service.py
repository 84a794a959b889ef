"""What this cam will do in its machine, and whether it jumps too soon."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from camqc.analysis.drive import Drives, nominal_drives
from camqc.analysis.loads import NEVER_RPM, Worst, jump_rpm, least, loads, nominal_loads, velocity_steps_deg
from camqc.analysis.valve_lift import nominal_valve_lift, valve_lift
from camqc.inspection.advice import step_for_cutoff, step_to_settle
from camqc.inspection.decision import Uncertainty, decide
from camqc.inspection.error_curves import USUAL_CUTOFF_UPR, ErrorCurves
from camqc.inspection.figure_checks import unmeasured
from camqc.inspection.measured_motion import BEYOND_CHANCE, MeasuredMotion, with_every_doubt
from camqc.inspection.result import Check, Finding, InService, Outcome, Unfiltered, ValveInService
from camqc.parts.service import Service
from camqc.parts.tolerance import CheckKind, Limit, Rule
from camqc.readings.turn import STEP_SLACK
from camqc.units import rpm_text

_WORTH_SAYING = 0.01  # of the speed
_CLEAR_OF_THE_FILTER = 1.5  # a cut-off this far above an order passes 96 % of it
_UNREAD = "Part of the turn is unread, spoilt or misread. Measure it again."
_NO_PRELOAD = "With no preload, the least ripple on the base circle lifts the follower. Give the preload."


class Running:
    """Nothing is said of this cam unless `is_read`: no U covers a curve drawn across a missing flank."""

    def __init__(self, curves: ErrorCurves, *, is_read: bool) -> None:
        self._curves, self._part, self._is_read = curves, curves.comparison.part, is_read

    @cached_property
    def service(self) -> InService | None:
        if self._part.service is None:
            return None
        drawn = nominal_loads(self._part.stated)
        if not self._is_read:
            return InService(drawn, None)
        return InService(drawn, loads(self._part, self._drives), self._unfiltered, bool(self._finer_step))

    @property
    def valve(self) -> ValveInService | None:
        if self._part.valve is None:
            return None
        measured = valve_lift(self._part, self._drives) if self._is_read else None
        return ValveInService(nominal_valve_lift(self._part.stated), measured)

    def checks(self) -> list[Check]:
        service, found = self._part.service, self.service
        if not (service and found and service.least_jump_rpm):
            return []
        limit = Limit.at_least(service.least_jump_rpm)
        if found.measured is None:
            return [unmeasured(CheckKind.JUMP_SPEED, limit, _UNREAD)]
        jump = found.measured.jump_rpm
        uncertainty = self._uncertainty(service, jump)
        decision = decide(np.array([min(jump.value, NEVER_RPM)]), limit, uncertainty)
        outcome, advice = decision.outcome, ""
        if outcome is not Outcome.FAIL and (advice := self._reason_not_to_pass(found, limit)):
            outcome = Outcome.INCONCLUSIVE
        elif outcome is Outcome.INCONCLUSIVE:
            advice = step_to_settle(decision, self._curves.comparison) if service.preload_n else _NO_PRELOAD
        at_deg = jump.angle_deg if math.isfinite(jump.value) else None
        check = Check(CheckKind.JUMP_SPEED, outcome, jump.value, limit, decision.uncertainty, at_deg)
        return [replace(check, advice=advice, budget=decision.budget)]

    def findings(self) -> Iterator[Finding]:
        if not ((found := self.service) and found.measured):
            return
        jump, speed_rpm = found.measured.jump_rpm, self._part.speed_rpm
        if hidden := found.unfiltered:
            what = f"Waviness of order {hidden.order_upr}" if hidden.order_upr else "A ripple or a dent"
            or_less = "" if hidden.order_upr else " or less"  # the wider filter may still blunt it
            yield Finding(
                "jump_filtered",
                f"{what}, which the cut-off of {self._curves.cutoff_upr:g} UPR hides or weakens, would "
                f"make a rigid follower jump at about {rpm_text(hidden.jump_rpm)} rpm{or_less}.",
                None if hidden.order_upr else hidden.angle_deg,
            )
        if jump.value < speed_rpm:
            message = f"The follower leaves the cam at the part's own speed of {speed_rpm:,.6g} rpm."
            yield Finding("jumps_at_speed", message, jump.angle_deg)

    def rests_on(self) -> list[str]:
        service = self._part.service
        if not (service and service.least_jump_rpm):
            return []
        return [
            f"The jump speed is a rigid follower's, at {self._curves.cutoff_upr:g} UPR. Finer flaws lower it."
        ]

    @cached_property
    def _motion(self) -> MeasuredMotion:
        """A cut-off that nobody agreed on must not take out a wave that the readings show."""
        is_agreed = self._part.tolerance.cutoff_upr is not None
        return MeasuredMotion(
            with_every_doubt(self._curves), self._curves.cutoff_upr, with_waves=not is_agreed
        )

    @cached_property
    def _filtered(self) -> Drives:
        return self._motion.drives()._replace(
            drawn=None if self._part.is_sketch else nominal_drives(self._part)
        )

    @cached_property
    def _drives(self) -> Drives:
        """What the filter takes from a wave widens the range, where it is too little to be named."""
        drives = self._filtered
        if self._unfiltered or not self._motion.hides_waves:
            return drives
        return drives._replace(
            at_one_place=drives.at_one_place + self._motion.with_shown_orders().at_one_place
        )

    @cached_property
    def _unfiltered(self) -> Unfiltered | None:
        if self._part.service is None or velocity_steps_deg(self._part, -1):
            return None
        motion, speed = self._motion, partial(jump_rpm, self._part.service)
        filtered, _, at = least(speed, self._filtered)
        found, below_rpm = None, (1 - _WORTH_SAYING) * filtered.value
        if motion.hides_waves:
            # The same noise is in both figures, so they are compared as they stand.
            plain_rpm = float(speed(self._filtered.likely).min())
            wavy = least(speed, motion.with_shown_orders()).worst
            if wavy.value < min(below_rpm, (1 - _WORTH_SAYING) * plain_rpm):
                order_upr = int(motion.shown_orders_upr[0])
                found = Unfiltered(
                    wavy.value, wavy.low, wavy.angle_deg, order_upr, _CLEAR_OF_THE_FILTER * order_upr
                )
                below_rpm = (1 - _WORTH_SAYING) * wavy.value
        for wider in motion.less_filtered():
            drives = wider.drives(BEYOND_CHANCE)
            rough, here_rpm = least(speed, drives).worst, float(speed(drives.likely)[at])
            # Where it jumps first is one place, so a flaw needs to stand out less there than anywhere.
            reach_rpm = max(float(speed(each)[at]) for each in drives.at_one_place) - here_rpm
            if (sure_rpm := min(rough.high, here_rpm + BEYOND_CHANCE * reach_rpm)) < below_rpm:
                if sure_rpm < rough.high:
                    rough = Worst(
                        here_rpm, float(drives.likely.angle_deg[at]), here_rpm - reach_rpm, sure_rpm
                    )
                found = Unfiltered(rough.value, rough.low, rough.angle_deg, None, wider.cutoff_upr)
                below_rpm = sure_rpm
        return found

    @cached_property
    def _finer_step(self) -> str:
        """Empty where the step is fine enough."""
        curves, tolerance, comparison = self._curves, self._part.tolerance, self._curves.comparison
        # A cut-off that only a coarse step has lowered hides just what makes a follower jump.
        if (needed_upr := tolerance.cutoff_upr or USUAL_CUTOFF_UPR) > curves.supported_upr:
            return step_for_cutoff(needed_upr, tolerance.filter)
        if (
            tolerance.widest_step_deg
            and comparison.turn.widest_step_deg > STEP_SLACK * tolerance.widest_step_deg
        ):
            return f"Use a step of {tolerance.widest_step_deg:g}° or less."
        return ""

    def _reason_not_to_pass(self, found: InService, limit: Limit) -> str:
        curves, tolerance, comparison = self._curves, self._part.tolerance, self._curves.comparison
        if comparison.turn.gaps or not comparison.trace.info.complete:
            return "Part of the turn is unread. Measure the whole turn."
        if self._finer_step:
            return self._finer_step
        if (hidden := found.unfiltered) and hidden.low_rpm < limit.lower:
            upr = math.floor(hidden.cutoff_upr)
            finer = f" {step_for_cutoff(upr, tolerance.filter)}" * (upr > curves.supported_upr)
            return f"What the filter hides may break the limit. Set cutoff_upr = {upr} to judge it.{finer}"
        return ""

    def _uncertainty(self, service: Service, jump: Worst) -> Uncertainty:
        """Each side of the interval, shared out as the sources share the acceleration's U where it is set."""
        of_acceleration = self._motion.uncertainties[2]
        _, low_at, high_at = least(partial(jump_rpm, service), self._drives)
        value, low, high = (min(rpm, NEVER_RPM) for rpm in (jump.value, jump.low, jump.high))
        is_guarded = self._part.tolerance.rule is Rule.GUARDED
        faults = {line.source.name for line in self._curves.budget.lines if line.source.is_fault}
        counts = np.array([[is_guarded or name in faults] for name, _ in of_acceleration.sources])

        def shared(squares: np.ndarray, side_rpm: float) -> np.ndarray:
            squares = squares + 1e-30
            return np.asarray(squares / squares.sum() * side_rpm**2 * counts)

        return Uncertainty(
            of_acceleration.sources,
            shared(of_acceleration.to_pass_squares[:, [low_at]], value - low),
            shared(of_acceleration.to_fail_squares[:, [high_at]], high - value),
        )
