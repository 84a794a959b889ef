import numpy as np
import pytest

from camqc.bench.lobe_fill import COMMON_ENGINES, filled_angles_deg
from camqc.bench.typed_card import TypedCard
from camqc.errors import InputError
from camqc.parts.card import Card, CardValve
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from tests.cams import cam

# Their noses lie at 75° and at 60°.
PARTS = {"intake": cam("polynomial-345", (75, 0, 75, 210)), "exhaust": cam("cycloidal", (50, 20, 50, 240))}


def filled(engine, parts=PARTS, lobes=1, keyway=None):
    columns = dict.fromkeys(parts, CardValve(lobes=lobes))
    card = Card(engine=COMMON_ENGINES[engine], separation_deg=110, **columns)
    return filled_angles_deg(card, parts, keyway)


@pytest.mark.parametrize(
    ("engine", "peaks_deg"),
    [
        ("Inline 4, 1-3-4-2", [0, 270, 90, 180]),
        ("Inline 6, 1-5-3-6-2-4", [0, 240, 120, 300, 60, 180]),
        ("90° V8, 1-8-4-3-6-5-7-2", [0, 45, 135, 180, 225, 270, 270, 135]),
        ("90° V8, 1-8-7-2-6-5-4-3", [0, 225, 315, 0, 225, 270, 90, 135]),
        ("Flat 4 with shared lobes (VW), 1-4-3-2", [0, 270]),
    ],
)
def test_the_noses_lie_where_the_firing_order_puts_them(engine, peaks_deg):
    angles = filled(engine)
    for valve, nose_deg, earlier_deg in (("intake", 75, 0), ("exhaust", 60, 110)):
        noses_deg = [(deg + nose_deg - 75) % 360 for role, deg in angles.items() if role.valve == valve]
        assert noses_deg == pytest.approx((np.array(peaks_deg) - earlier_deg) % 360)


def test_an_exhaust_shaft_with_two_valves_a_cylinder_from_its_keyway():
    angles = filled("Inline 3, 1-3-2", {"exhaust": PARTS["exhaust"]}, lobes=2, keyway=100)
    assert list(angles.values()) == [40, 40, 280, 280, 160, 160]
    assert [role.name for role in angles][:2] == ["CYL1-EXH1", "CYL1-EXH2"]


def test_a_round_part_places_no_lobe():
    with pytest.raises(InputError, match="has no lift"):
        filled("Single cylinder", {"intake": Part("Round", (Segment("dwell", 360),))})


def test_what_follows_from_a_half_typed_card():
    intake = {"opens": "9,5", "closes": "48.5", "lift": "0.345", "rocker_ratio": "1.6"}
    follows = TypedCard.of({"intake": intake, "exhaust": {"opens": "47.5", "closes": "-"}}).follows
    assert (follows["intake duration"], follows["intake centreline"]) == (238, 109.5)  # Web Cam 81-651
    assert follows["intake valve_lift"] == pytest.approx(0.552) and "overlap" not in follows  # Ford Z303
    misprint = TypedCard.of({"advance": 0, "intake": {"opens": 23, "closes": 76, "duration": 270}})
    assert misprint.disputed == {"intake opens", "intake closes", "intake duration"}
