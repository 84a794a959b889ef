"""Which of a drawing's outlines is the cam, and where its shaft is. What is not plain is asked."""

import math
import re
from functools import cached_property

import numpy as np

from camqc.errors import InputError, suggest
from camqc.files.drawings.doubt import DrawingDoubt, outline_text, place_text
from camqc.files.drawings.loop import Loop
from camqc.files.drawings.shafts import Shaft, find_shafts, is_near
from camqc.files.drawings.sheet import Sheet
from camqc.files.drawings.strokes import Stroke
from camqc.parts.curves import Arc

_MOST_WEIGHED = 60
_LEAST_SHARE = 0.15  # of the largest cam on the sheet
_MOST_LISTED = 5
_TYPED_CENTRE = 1e-5  # of the outline's size
PITCH_LAYER = re.compile(r"(?i)pitch|roller|(?<![a-z])path")


class Chooser:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self._drawn: dict[Loop, list[Shaft]] = {}
        self._shafts: dict[Loop, list[Shaft]] = {}

    def shafts(self, outline: Loop) -> list[Shaft]:
        """The likeliest first."""
        if outline not in self._shafts:
            self._shafts[outline] = find_shafts(self.sheet, outline)
        return self._shafts[outline]

    def _drawn_shafts(self, outline: Loop) -> list[Shaft]:
        """Those that the drawing marks, and about which the outline would lift a follower."""
        if outline not in self._drawn:
            self._drawn[outline] = [
                each
                for each in self.shafts(outline)
                if each.is_drawn
                and not (outline.is_circle and is_near(each.centre, outline.middle, outline))
                and outline.goes_steadily_round(each.centre)
            ]
        return self._drawn[outline]

    def centre(self, outline: Loop, given: complex | None) -> Shaft:
        name, shafts = self.sheet.name, self.shafts(outline)
        if given is not None:
            if not outline.holds(given):
                cause = f"centre = {place_text(given)} is not inside the outline."
                raise DrawingDoubt(name, "centre", cause, _answers(shafts))
            typed = (each for each in shafts if abs(each.centre - given) < _TYPED_CENTRE * outline.size)
            return next(typed, Shaft(given))
        if self.sheet.is_own:
            bases = (each.middle for each in self.sheet.loops if each.layer == "BASE_CIRCLE")
            return Shaft(next(bases, 0j), is_origin=True)
        drawn = self._drawn_shafts(outline)
        if outline.is_circle and not drawn:
            cause = "the outline is a circle, and no bore or origin off its centre shows where the shaft is."
            raise DrawingDoubt(name, "centre", cause, _answers(shafts))
        if drawn and all(self._outweighs(drawn[0], each, outline) for each in shafts if each is not drawn[0]):
            return drawn[0]
        places = [f"{each.reason} at {place_text(each.centre, 3)}" for each in shafts[:_MOST_LISTED]]
        cause = (
            f"the shaft could be at {' or '.join(places)}."
            if len(places) > 1
            else "neither a bore nor the origin shows where the shaft is."
            + "".join(f" There is {each}." for each in places)
        )
        raise DrawingDoubt(name, "centre", cause, _answers(shafts))

    def _outweighs(self, best: Shaft, other: Shaft, outline: Loop) -> bool:
        if outline.is_circle and is_near(other.centre, outline.middle, outline):
            # A disc with a bore in its middle and a pin hole beside it is no eccentric.
            return not other.bore or best.is_keyed or best.is_origin or other.bore.holds(best.centre)
        if not other.is_drawn:  # any nose is a base circle about its own centre
            return best.weight > 1 or outline.dwell_deg(other.centre) < 170
        if other.is_keyed or other.is_base:
            return best.weight >= other.weight + 1 + other.is_keyed
        return best.weight > other.weight

    @cached_property
    def likely(self) -> list[Loop]:
        """The outlines that could be the cam."""
        sheet = self.sheet
        if sheet.is_own:
            return [each for each in sheet.loops if each.layer == "NOMINAL"][:1]
        solid = [each for each in sheet.loops if not each.is_dashed] or sheet.loops
        curved = [each for each in solid if not each.is_polygon][:_MOST_WEIGHED]
        mounted = [each for each in curved if self._drawn_shafts(each)]
        bores = {self._drawn_shafts(each)[0].bore for each in mounted}
        bores = {each for each in bores if each and (each.is_circle or each.is_keyed)}
        mounted = [each for each in mounted if each not in bores or self._drawn_shafts(each)[0].bore]
        cams = [each for each in mounted if not any(self._serves(each, other) for other in mounted)]
        cams = cams or mounted
        if any(not each.is_circle for each in cams):
            cams = [each for each in cams if not self._is_flange(each)]
            # A letter of a title block has a hole too.
            cams = [
                each for each in cams if each.size > _LEAST_SHARE * cams[0].size or cams[0].encloses(each)
            ]
        shaped = [each for each in curved if not (each.is_circle or each.is_keyed or each in mounted)]
        if cams:  # another cam beside it, which merely has no bore
            least = 0.5 * min(each.size for each in cams)
            rivals = (
                each
                for each in shaped
                if each.size > least and not each.is_pieced and (each.corners < 3 or each.encloses(cams[0]))
            )
            return cams + [each for each in rivals if not any(cam.encloses(each) for cam in cams)]
        dashed = [each for each in sheet.loops if each.is_dashed and not (each.is_circle or each.is_polygon)]
        rest = shaped or dashed or curved or [each for each in solid if each.holds(0j)] or list(solid)
        return [
            each
            for each in rest
            if each.size > 0.3 * rest[0].size and not (each.is_circle and rest[0].encloses(each))
        ]

    def _is_flange(self, loop: Loop) -> bool:
        return loop.is_circle and any(
            each.bore and is_near(each.centre, loop.middle, loop) for each in self.shafts(loop)
        )

    def _serves(self, loop: Loop, cam: Loop) -> bool:
        """Whether it is only a bore, a hole, a construction circle or a region of that cam."""
        own, shaft = self._drawn_shafts(loop)[0], self._drawn_shafts(cam)[0].centre
        is_mutual = cam.is_circle and is_near(cam.middle, own.centre, cam)
        if loop is cam or (is_mutual and (own.bore or not self._drawn_shafts(cam)[0].bore)):
            return False
        if loop.is_circle and is_near(loop.middle, shaft, cam):
            return True
        if not set(loop.strokes).isdisjoint(cam.strokes) or (loop.is_pieced and loop.holds(shaft)):
            return loop.is_keyed if cam.is_circle else cam.corners < loop.corners
        if not cam.encloses(loop):
            return False
        if cam.is_circle:
            return loop.is_keyed or (loop.is_circle and not loop.holds(shaft))
        is_small = np.abs(loop.points - shaft).max() < 0.6 * cam.distance(shaft)
        is_spline = is_small and abs(loop.middle - shaft) < 0.002 * loop.size
        return bool(loop.is_keyed or loop.is_circle or is_spline or not (loop.holds(shaft) or own.bore))

    def outline(self, given: str | complex | None, centre: complex | None) -> Loop:
        sheet, likely = self.sheet, self.likely
        if not sheet.loops:
            self._refuse_open_edge(None)
            raise InputError(
                f"{sheet.name} has no closed outline. Draw the cam's whole edge, with its ends joined."
            )
        if isinstance(given, complex):
            nearest = self._nearest(given)
            if nearest.distance(given) > 0.05 * nearest.size:
                raise self._which(f"no closed outline passes near {place_text(given)}.", likely)
            return nearest
        if given is not None:
            layers = {each.layer for each in sheet.loops}
            on_layer = [each for each in sheet.loops if each.layer.casefold() == given.casefold()]
            if not on_layer:
                raise InputError(
                    f'{sheet.name} has no closed outline on layer "{given}". {suggest(given, sorted(layers))}'
                )
            shaped = [each for each in on_layer if not (each.is_circle or each.is_keyed or each.is_polygon)]
            likely = [each for each in likely if each in on_layer] or shaped or on_layer
        if centre is not None and not sheet.is_own:
            round_it = [each for each in sheet.loops if each.holds(centre) and not each.is_polygon]
            likely = (
                [each for each in likely if each.holds(centre)]
                or (round_it if given is None else [])
                or likely
            )
        if given is None and not sheet.is_own:
            self._refuse_open_edge(likely[0])
        if len(likely) > 1:
            raise self._which(f"{len(likely)} outlines could be the cam.", likely)
        if given is None and likely[0].is_polygon:
            raise self._which("no closed outline is curved like a cam.", likely)
        return likely[0]

    def ask_if_a_path_is_drawn(self, outline: Loop) -> None:
        """Told to take the roller's path, it must not take the surface where the path runs round that."""
        for each in self.sheet.loops[:_MOST_WEIGHED]:
            if each is not outline and each.encloses(outline):
                apart = [
                    outline.distance(at) for at in each.points[:: max(1, each.points.size // 24)].tolist()
                ]
                if np.ptp(apart) < 0.1 * np.mean(apart):
                    raise self._which(
                        "two outlines run side by side, and either could be the path.", [each, outline]
                    )

    def key_for(self, outline: Loop) -> str | complex:
        """Its layer if that tells it apart, since that outlasts a redrawing; else a point on it."""
        on_layer = [each for each in self.sheet.loops if each.layer.casefold() == outline.layer.casefold()]
        if ([each for each in self.likely if each in on_layer] or on_layer) == [outline]:
            return outline.layer
        others = [each for each in self.sheet.loops[:_MOST_WEIGHED] if each is not outline]
        some = outline.points[:: max(1, outline.points.size // 24)].tolist()
        point = max(some, key=lambda at: min((each.distance(at) for each in others), default=0.0))
        digits = max(0, 4 - math.floor(math.log10(outline.size)))
        beside = (point + 0.01 * outline.size * 1j ** (each / 2) for each in range(8))
        keys = [complex(round(each.real, digits), round(each.imag, digits)) for each in (point, *beside)]
        return next((each for each in keys if self._nearest(each) is outline), keys[0])

    def _nearest(self, point: complex) -> Loop:
        """Of regions that share an edge, it is the one on the point's side."""
        distances = {each: each.distance(point) for each in self.sheet.loops}
        least = min(distances.values())
        tied = [each for each, distance in distances.items() if distance <= least + 1e-4 * each.size]
        holding = [each for each in tied if each.holds(point)]
        return holding[-1] if holding else next((each for each in tied if each in self.likely), tied[0])

    def _which(self, cause: str, loops: list[Loop]) -> DrawingDoubt:
        keys = [(self.key_for(each), each.size) for each in loops[:_MOST_LISTED]]
        answers = [f"{outline_text(key)} ({size:.4g} across)" for key, size in keys]
        return DrawingDoubt(self.sheet.name, "outline", cause, answers)

    def _refuse_open_edge(self, chosen: Loop | None) -> None:
        """If the cam's own edge is open, what did close is only its bore, its base circle or the frame."""
        chains = self.sheet.open_chains
        if chain := next((each for each in chains if _is_edge(each, chosen)), None):
            ends = np.array([end for each in chains for end in (each.start, each.end)])
            gaps = {end: float(np.sort(np.abs(ends - end))[1]) for end in (chain.start, chain.end)}
            end = max(gaps, key=gaps.__getitem__)
            raise InputError(
                f"{self.sheet.name}: the outline is not closed. At {place_text(end, 3)} it stops "
                f"{gaps[end]:.3g} short of the next end. Join or trim the curves there in your CAD program."
                + " If those are not the cam, choose it with outline."
                * bool(chosen)
            )


def _is_edge(chain: Stroke, chosen: Loop | None) -> bool:
    points = chain.points
    if chosen is None or points.size < 12:
        return points.size >= 12
    if chosen.is_polygon:
        return chain.size > 0.05 * chosen.size
    if len(chain.curves) == 1 and isinstance(arc := chain.curves[0], Arc) and abs(arc.sweep_rad) < math.pi:
        return False  # as of a dimension that was exploded
    spokes, some = points - chosen.middle, points[:: max(1, points.size // 20)].tolist()
    turned_deg = abs(np.angle(spokes[1:] * spokes[:-1].conj(), deg=True).sum())
    if not any(not chosen.holds(at) and chosen.distance(at) > 0.01 * chosen.size for at in some):
        # What closed may be the roller's path or the blank, with the cam's own edge open inside it.
        is_apart = any(chosen.distance(at) > 0.01 * chosen.size for at in some)
        is_cam_like = chain.size > 0.5 * chosen.size and not (
            chain.is_dashed or Loop((chain,), (True,)).is_circle
        )
        return bool(is_apart and is_cam_like and turned_deg > 330)
    return bool(turned_deg > (100 if chosen.is_circle or chosen.is_keyed else 300))


def _answers(shafts: list[Shaft]) -> list[str]:
    return [place_text(each.centre) for each in shafts[:_MOST_LISTED]] or ["[x, y]"]
