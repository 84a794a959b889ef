import numpy as np
import pytest

from camqc.errors import InputError
from camqc.parts.card import Card, CardAngle, CardValve
from camqc.parts.part import Part

# Events; durations; centrelines; separation, advance and overlap.
PUBLISHED = {
    "Web Cam 81-651": ((9.5, 48.5, 47.5, 18.5), (238, 246), (109.5, 104.5), (107, -2.5, 28)),
    "Piper BP285": ((33, 63, 71, 25), (276, 276), (105, 113), (109, 4, 58)),
    "Piper BP270": ((28, 66, 66, 28), (274, 274), (109, 109), (109, 0, 56)),
    "Piper's example": ((23, 67, 67, 23), (270, 270), (112, 112), (112, 0, 46)),
}


@pytest.mark.parametrize(("events", "durations", "centrelines", "others"), PUBLISHED.values(), ids=PUBLISHED)
def test_either_half_of_a_published_card_gives_the_other(events, durations, centrelines, others):
    by_events = Card(
        intake=CardValve(opens_deg=events[0], closes_deg=events[1]),
        exhaust=CardValve(opens_deg=events[2], closes_deg=events[3]),
    )
    by_durations = Card(
        intake=CardValve(duration_deg=durations[0]),
        exhaust=CardValve(duration_deg=durations[1]),
        separation_deg=others[0],
        advance_deg=others[1],
    )
    expected = [*durations, others[0], *centrelines, others[1], *events, others[2]]
    assert by_events.angles_deg == by_durations.angles_deg == dict(zip(CardAngle, expected, strict=True))


def test_a_misprinted_event_is_caught_with_the_figures_that_disagree():
    with pytest.raises(
        InputError, match="intake closes is 76, but intake duration 270 and intake opens 23 make it 67"
    ):
        Card(intake=CardValve(duration_deg=270, opens_deg=23, closes_deg=76))


def test_a_card_may_round_to_whole_degrees():
    card = Card(intake=CardValve(duration_deg=271, opens_deg=23, closes_deg=67))
    assert card.angles_deg[CardAngle.INTAKE_DURATION] == 271


def test_events_need_a_centreline():
    card = Card(intake=CardValve(duration_deg=224), exhaust=CardValve(duration_deg=230), separation_deg=110)
    assert card.angles_deg[CardAngle.OVERLAP] == 7
    assert CardAngle.INTAKE_OPENS not in card.angles_deg


def test_valve_lift_is_held_against_the_rocker_ratio():
    assert CardValve(valve_lift_mm=0.552 * 25.4, rocker_ratio=1.6).lobe_lift_mm == pytest.approx(0.345 * 25.4)
    assert CardValve(lift_mm=8, rocker_ratio=1.5, lash_mm=0.4, valve_lift_mm=11.6).lobe_lift_mm == 8
    with pytest.raises(InputError, match="valve_lift is not lift times rocker_ratio"):
        CardValve(lift_mm=8, rocker_ratio=1.5, valve_lift_mm=12.8)


def test_the_sketch_of_a_card_has_its_lift_and_duration():
    """An 8 mm 3-4-5 lobe, 75° up and down, stays above 1.27 mm for 210.99 crank degrees."""
    segments = Card(height_mm=1.27, intake=CardValve(duration_deg=210.99, lift_mm=8)).sketch("intake")
    assert segments[1].span_deg == pytest.approx(75, abs=0.005)
    assert Part("Sketch", segments).motion(np.array([180.0])).lift == pytest.approx(8)
