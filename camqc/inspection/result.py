"""What judging one cam or lobe gives: its checks, its findings and its error curves."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from camqc.analysis.loads import Loads
from camqc.analysis.valve_lift import ValveLift
from camqc.kinematics.motion import BoolArray, FloatArray, Motion
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind, Limit, Rule
from camqc.readings.trace import Trace
from camqc.version import __version__


class Outcome(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    INCONCLUSIVE = "inconclusive"

    @property
    def symbol(self) -> str:
        return {"pass": "✓", "fail": "✗", "inconclusive": "?"}[self.value]


def worst_outcome(outcomes: Iterable[Outcome]) -> Outcome:
    """One failure fails the whole. Nothing to judge is not a pass."""
    seen = set(outcomes)
    if Outcome.FAIL in seen:
        return Outcome.FAIL
    return Outcome.PASS if seen == {Outcome.PASS} else Outcome.INCONCLUSIVE


@dataclass(frozen=True)
class Contribution:
    """One line of a check's budget. The squares of the lines add up to the square of U."""

    source: str
    uncertainty: float
    cure: str


@dataclass(frozen=True)
class Check:
    """One limit against its worst error. Error, limit and U are in `kind.quantity`.

    Against a minimum, the error is the figure itself.
    """

    kind: CheckKind
    outcome: Outcome
    error: float
    limit: Limit
    uncertainty: float
    angle_deg: float | None  # on the part; None for timing and waviness, which have no one place
    zone: str = ""
    order_upr: int | None = None  # for waviness
    advice: str = ""  # what would settle an inconclusive check
    budget: tuple[Contribution, ...] = ()  # of U, largest first

    @property
    def name(self) -> str:
        """Unique within an inspection, and the same from one cam of a part to the next."""
        return f"{self.kind.label}, {self.zone}" if self.zone else self.kind.label

    @property
    def place_text(self) -> str:
        if self.order_upr is not None:
            return f"{self.order_upr} UPR"
        return "" if self.angle_deg is None else f"{round(self.angle_deg, 1) % 360:.1f}°"


@dataclass(frozen=True)
class Finding:
    """Something the readings show besides the checks: a reason not to pass, or a likely cause."""

    code: str
    message: str
    angle_deg: float | None = None
    blocks_pass: bool = False


def verdict_of(checks: Iterable[Check], findings: Iterable[Finding]) -> Outcome:
    blocked = [Outcome.INCONCLUSIVE for finding in findings if finding.blocks_pass]
    return worst_outcome([*(check.outcome for check in checks), *blocked])


@dataclass(frozen=True, eq=False)
class Deviation:
    """Measured minus nominal round the turn, as it was judged. Limits are NaN where there are none."""

    angle_deg: FloatArray
    error: FloatArray
    uncertainty: FloatArray
    lower: FloatArray
    upper: FloatArray

    @property
    def outside(self) -> BoolArray:
        return (self.error < self.lower) | (self.error > self.upper)


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Amplitude (half of peak to peak) of each order of the lift error."""

    order_upr: FloatArray
    amplitude_mm: FloatArray


@dataclass(frozen=True)
class Eccentricity:
    """The once-a-turn wave on the base circle, highest at `angle_deg`."""

    amount_mm: float
    angle_deg: float
    uncertainty_mm: float
    removed: bool


@dataclass(frozen=True)
class Unfiltered:
    """Waviness that the readings show and the filter hides, and the jump speed with it."""

    jump_rpm: float
    low_rpm: float  # the lower end of its 95 % range
    angle_deg: float
    order_upr: int | None  # None where it is of no one order
    cutoff_upr: float  # that would take it in


@dataclass(frozen=True, eq=False)
class InService:
    drawn: Loads | None  # None for a card
    measured: Loads | None  # None where a flank is unread or spoilt, or the set-up was mistaken
    unfiltered: Unfiltered | None = None
    is_coarse: bool = False  # the step cannot show the waviness that matters


@dataclass(frozen=True, eq=False)
class ValveInService:
    """Each is None where that of `InService` would be."""

    drawn: ValveLift | None
    measured: ValveLift | None


@dataclass(frozen=True, eq=False)
class Inspection:
    """A trace judged against a part.

    Angles here are the part's: part angle = rig angle - `phase_deg`, so a positive phase is a late cam.
    Lifts are from the base circle: lift = reading - `zero_mm`. Where the probe was not the part's
    follower, angles and lifts have been converted to the follower's.
    """

    trace: Trace
    part: Part
    verdict: Outcome
    summary: str  # one sentence saying why
    checks: tuple[Check, ...]
    findings: tuple[Finding, ...]

    zero_mm: float
    phase_deg: float
    rule: Rule
    cutoff_upr: float
    step_deg: float
    turns: int
    noise_mm: float  # standard deviation of one station's lift
    resolution_mm: float  # zero where the readings show none
    angle_noise_deg: float
    closure_mm: float | None  # None without a closing reading
    repeatability_mm: float | None  # standard deviation between turns; None from one turn
    eccentricity: Eccentricity | None  # None where the base circle is too short to show it

    angle_deg: FloatArray  # one turn of stations, rising within 0 to 360; repeated turns are averaged
    lift_mm: FloatArray
    nominal: Motion  # at those stations
    deviations: Mapping[CheckKind, Deviation]  # lift, lift change, velocity and acceleration, always
    spectrum: Spectrum

    judged_at: datetime = field(default_factory=lambda: datetime.now().astimezone())
    program_version: str = __version__
    filter_name: str = "Zero-phase Butterworth, order 4"  # stored, so a reprint names the filter then used
    rests_on: tuple[str, ...] = ()  # what the verdict takes on trust, in whole sentences
    service: InService | None = None
    valve: ValveInService | None = None

    @property
    def filter_description(self) -> str:
        return f"{self.filter_name}, 50 % at {self.cutoff_upr:g} UPR. Lift is not filtered."
