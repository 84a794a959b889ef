"""What a camshaft should be: each lobe's nominal, limits and angle, and its bearing journals."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

from camqc.errors import InputError, suggest
from camqc.kinematics.follower import Follower, Lever
from camqc.parts.bearings import BearingJournal, Mounting, journal_names
from camqc.parts.card import SKETCH_NOSE_DEG, Card
from camqc.parts.departure import Departure
from camqc.parts.engine import name_key, role_of, without_unit
from camqc.parts.master import MasterShaft
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.parts.service import Service
from camqc.parts.tolerance import Limit, Tolerance
from camqc.units import DisplayUnits

MOST_LOBES = 200


@dataclass(frozen=True)
class ShaftLimits:
    """Those that only a shaft has. None is no limit."""

    _: KW_ONLY
    lobe_angle_deg: Limit | None = None  # cam degrees
    separation_deg: Limit | None = None  # cam degrees, from a cylinder's exhaust to its intake
    centreline_deg: Limit | None = None  # crank degrees
    events_deg: Limit | None = None  # crank degrees, on each opening and closing
    journal_runout_mm: Limit | None = None
    roundness_mm: Limit | None = None
    bend_mm: Limit | None = None
    diameter_mm: Limit | None = None

    @property
    def places_lobes(self) -> bool:
        """Whether every lobe's angle has a limit. A separation ties a lobe only to its partner."""
        return bool(self.lobe_angle_deg or self.centreline_deg or self.events_deg)


@dataclass(frozen=True)
class ListedLobe:
    """As the part file has it. Without a part, its nominal and angle come from the master or the card."""

    name: str
    part: Part | None = None
    angle_deg: float | None = None
    _: KW_ONLY
    position_mm: float | None = None  # along the shaft
    file: str = ""  # of the part


class Lobe(NamedTuple):
    """Ready to judge: the part bears the shaft's name, and has its limits where it sets none itself."""

    part: Part
    angle_deg: float | None  # by which its 0° comes after the first lobe's, or after the datum
    position_mm: float | None


@dataclass(frozen=True)
class Shaft:
    """What it has in common with `Part`, but for its name, unit and speed, serves each lobe that has none."""

    name: str
    listed: tuple[ListedLobe, ...] = ()
    _: KW_ONLY
    number: str = ""
    revision: str = ""
    departures: tuple[Departure, ...] = ()
    master: MasterShaft | None = None
    card: Card | None = None
    listed_journals: tuple[BearingJournal, ...] = ()
    mounting: Mounting = field(default_factory=Mounting)
    tolerance: Tolerance = field(default_factory=Tolerance)
    limits: ShaftLimits = field(default_factory=ShaftLimits)
    unit: Literal["mm", "in"] = "mm"
    speed_rpm: float = 1000.0
    base_radius_mm: float | None = None
    follower: Follower | None = None
    valve: Lever | None = None
    service: Service | None = None
    height_mm: float | None = None
    datum_deg: float | None = None  # the rig angle at which the keyway or dowel faces the probe

    def __post_init__(self) -> None:
        if len(self.listed) + len(self.listed_journals) > MOST_LOBES:
            raise InputError(
                f"a shaft can have {MOST_LOBES} lobes and journals. Split it into several parts."
            )
        keys = self._listed_keys
        if not all(key.strip() for key in keys):
            raise InputError("every lobe and journal needs a name, as in its readings.")
        if repeated := [key for key in keys if keys.count(key) > 1]:
            raise InputError(f'two lobes or journals are named like "{repeated[0]}". Rename one.')
        if not self.lobes:
            raise InputError(
                "a shaft needs lobes: a [[lobe]] for each, a [master], or a [card] with figures."
            )
        if both := [name for name in self.journals if name in self.lobes]:
            raise InputError(f'"{both[0]}" is both a lobe and a journal. Rename one.')
        self._check_angles()
        self._check_journals()

    @cached_property
    def lobes(self) -> Mapping[str, Lobe]:
        """Listed ones first. Angles count from the first."""
        implied = {name_key(each.name): each for each in self._implied_lobes()}
        lobes = []
        for each in self.listed:
            other = implied.pop(name_key(each.name), None)
            if each.part is None and other is None:
                raise InputError(f'the lobe "{each.name}" has no nominal. Give it a part.')
            if each.part is None and other:
                each = replace(
                    each,
                    part=other.part,
                    angle_deg=other.angle_deg if each.angle_deg is None else each.angle_deg,
                )
            lobes.append(each)
        lobes += implied.values()
        if lobes[:1] and lobes[0].angle_deg is None and self.datum_deg is None:
            lobes[0] = replace(lobes[0], angle_deg=0.0)
        return {each.name: self._placed(each) for each in lobes}

    @cached_property
    def journals(self) -> Mapping[str, BearingJournal]:
        """Listed ones, and whatever else is round in the master."""
        listed = self._listed_keys
        unlisted = [
            name
            for name in journal_names(self.master.traces if self.master else {})
            if name_key(name) not in listed
        ]
        return {
            each.name: each
            for each in (*self.listed_journals, *(BearingJournal(without_unit(name)) for name in unlisted))
        }

    @cached_property
    def journal_part(self) -> Part:
        tolerance = Tolerance(
            runout_mm=self.limits.journal_runout_mm,
            rule=self.tolerance.rule,
            calibrated_rig=self.tolerance.calibrated_rig,
        )
        return Part(segments=(Segment("dwell", 360),), tolerance=tolerance, **self._handed_down)

    @cached_property
    def parts(self) -> Mapping[str, Part]:
        """Of every journal and lobe, along the shaft if all their positions are known."""
        parts = dict.fromkeys(self.journals, self.journal_part) | {
            name: each.part for name, each in self.lobes.items()
        }
        if None in (positions := {name: self.position_mm(name) for name in parts}).values():
            return parts
        return {name: parts[name] for name in sorted(parts, key=lambda name: positions[name] or 0.0)}

    @property
    def datum_journals(self) -> tuple[str, ...]:
        """Two, or none."""
        if (named := self.mounting.datum_journals) is not None:
            return named
        names = [name for name in self.parts if name in self.journals]
        return (names[0], names[-1]) if len(names) > 1 else ()

    @property
    def checking_height_mm(self) -> float | None:
        return (self.card and self.card.height_mm) or self.height_mm

    @property
    def display_units(self) -> DisplayUnits:
        return DisplayUnits(self.unit, speed_rpm=self.speed_rpm)

    def position_mm(self, name: str) -> float | None:
        return self.journals[name].position_mm if name in self.journals else self.lobes[name].position_mm

    def own_name(self, name: str) -> str | None:
        """The shaft's name for a lobe or journal that a file calls so."""
        return self._names_by_key.get(name_key(name))

    def words(self, name: str) -> str:
        """As an operator would say it."""
        if name in self.journals:
            return name if "journal" in name.casefold() else f"journal {name}"
        return role.words if (role := role_of(name)) and role.name == name else name

    def removing_eccentricity(self, removed: bool) -> "Shaft":
        listed = tuple(
            replace(each, part=each.part and each.part.removing_eccentricity(removed)) for each in self.listed
        )
        return replace(self, listed=listed, tolerance=replace(self.tolerance, remove_eccentricity=removed))

    @property
    def _handed_down(self) -> dict[str, Any]:
        """What every lobe and journal takes from the shaft, whatever its own part says."""
        names = ("name", "number", "revision", "departures", "unit", "speed_rpm")
        return {name: getattr(self, name) for name in names}

    @property
    def _listed_keys(self) -> list[str]:
        names = [each.name for each in self.listed] + [each.name for each in self.listed_journals]
        return [name_key(name) for name in names]

    @cached_property
    def _names_by_key(self) -> dict[str, str]:
        return {name_key(name): name for name in self.parts}

    def _implied_lobes(self) -> Iterator[ListedLobe]:
        if self.master:
            journals = {name_key(name) for name in self.journals}
            for name, master in self.master.masters.items():
                if name_key(name) not in journals:
                    yield ListedLobe(
                        without_unit(name), Part(self.name, master=master), -master.trace.info.shaft_zero_deg
                    )
        # Beside valves' lobes with parts of their own, a card only says how the engine uses them.
        elif (
            (card := self.card)
            and card.valves
            and not any(each.part and role_of(each.name) for each in self.listed)
        ):
            first_deg = 0.0 if self.datum_deg is None else card.from_keyway_deg() - SKETCH_NOSE_DEG
            parts = {
                valve: Part(self.name, card.sketch(valve), height_mm=card.height_mm, is_sketch=True)
                for valve in card.valves
            }
            for role, angle_deg in card.lobe_angles_deg().items():
                yield ListedLobe(role.name, parts[role.valve], (first_deg + angle_deg) % 360.0)

    def _placed(self, lobe: ListedLobe) -> Lobe:
        part = lobe.part
        assert part is not None
        tolerance = part.tolerance.over(self.tolerance)
        datum_deg = part.datum_deg if self.datum_deg is None else self.datum_deg
        needs_datum = tolerance.timing_deg or tolerance.form_at_datum
        try:
            placed = replace(
                part,
                **self._handed_down,
                tolerance=tolerance,
                base_radius_mm=part.base_radius_mm or self.base_radius_mm,
                follower=part.follower or self.follower,
                valve=part.valve or self.valve,
                service=part.service.over(self.service) if part.service else self.service,
                height_mm=part.height_mm or self.checking_height_mm,
                datum_deg=datum_deg + (lobe.angle_deg or 0.0)
                if needs_datum and datum_deg is not None
                else None,
            )
        except InputError as error:
            raise (InputError(f'in the lobe "{lobe.name}", {error}') if lobe.file else error) from None
        return Lobe(placed, lobe.angle_deg, lobe.position_mm)

    def _check_angles(self) -> None:
        limits = self.limits
        is_limited = limits.places_lobes or limits.separation_deg
        for name, lobe in self.lobes.items():
            if is_limited and lobe.angle_deg is None:
                raise InputError(
                    f'the lobe "{name}" has no angle, though there is a limit on angles. Give it one.'
                )
            if limits.events_deg and lobe.part.height_mm is None:
                raise InputError(
                    "a limit on events needs a height: the lift at which a lobe opens and closes."
                )
        if limits.separation_deg and not self.cylinder_pairs:
            raise InputError(
                "a limit on lobe_separation needs an intake and an exhaust lobe of one cylinder. "
                "Name them like CYL1-INT1 and CYL1-EXH1."
            )

    @cached_property
    def cylinder_pairs(self) -> Mapping[str, str]:
        """For each exhaust lobe, the intake lobe that its separation is measured from."""
        names = {role: name for name in self.lobes if (role := role_of(name))}
        intakes = {
            name: role._replace(valve="intake") for role, name in names.items() if role.valve == "exhaust"
        }
        found = {
            name: names.get(role) or names.get(role._replace(number=1)) for name, role in intakes.items()
        }
        return {name: intake for name, intake in found.items() if intake}

    def _check_journals(self) -> None:
        mounting, limits, datums = self.mounting, self.limits, self.datum_journals
        for name in filter(None, (*datums, mounting.size_from)):
            if name not in self.journals:
                cure = suggest(name, self.journals) if self.journals else "Add a [[journal]] of that name."
                raise InputError(f'[mounting] names "{name}", which is no journal. {cure}')
        if (
            datums
            and (first_mm := self.position_mm(datums[0])) is not None
            and first_mm == self.position_mm(datums[1])
        ):
            raise InputError("the two datum journals have the same position. Correct one.")
        if mounting.v_angle_deg and not datums:
            raise InputError(
                "on V-blocks, the two journals in the Vs are the datum. List each as a [[journal]]."
            )
        if mounting.size_from and not self.journals[mounting.size_from].diameter_mm:
            raise InputError(f'size_from needs the diameter of the journal "{mounting.size_from}". Add it.')
        if (limits.journal_runout_mm or limits.roundness_mm) and not self.journals:
            raise InputError("there is a limit on journals, but no journal. List each as a [[journal]].")
        if limits.bend_mm and not (datums and len(self.journals) > 2):
            raise InputError("a limit on bend needs two datum journals, and a third to show it.")
        if limits.diameter_mm and not any(each.diameter_mm for each in self.journals.values()):
            raise InputError("there is a limit on diameter, but no journal gives its diameter. Add that.")


AnyPart = Part | Shaft


def shaft_of(part: AnyPart | None) -> Shaft | None:
    return part if isinstance(part, Shaft) else None
