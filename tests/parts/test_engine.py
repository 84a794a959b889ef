import pytest

from camqc.errors import InputError
from camqc.parts.engine import Engine, Role, name_key, role_of


@pytest.mark.parametrize(
    ("engine", "peaks_deg"),
    [
        (Engine((1, 3, 4, 2)), [0, 270, 90, 180]),
        (Engine((3, 4, 2, 1)), [0, 270, 90, 180]),
        (Engine((1, 5, 3, 6, 2, 4)), [0, 240, 120, 300, 60, 180]),
        (Engine((1, 8, 4, 3, 6, 5, 7, 2), lifter_angle_deg=90), [0, 45, 135, 180, 225, 270, 270, 135]),
        (Engine((1, 8, 7, 2, 6, 5, 4, 3), lifter_angle_deg=90), [0, 225, 315, 0, 225, 270, 90, 135]),
        # Opposite cylinders of a flat four share their lobes.
        (Engine((1, 4, 3, 2), lifter_angle_deg=180, second_bank=(3, 4)), [0, 270, 0, 270]),
        (Engine((1, 4, 3, 2), cylinders=(1, 2)), [0, 270]),
        # A 45° twin on one crankpin fires at 0° and 405°: 202.5° of the cam, less the 45° to its lifter.
        (Engine((1, 2), firing_angles_deg=(0, 405), lifter_angle_deg=45), [0, 157.5]),
        (Engine((1, 2), firing_angles_deg=(0, 405), lifter_angle_deg=-45), [0, 247.5]),
    ],
)
def test_a_firing_order_places_the_intake_lobes(engine, peaks_deg):
    assert list(engine.intake_angles_deg().values()) == pytest.approx(peaks_deg)


@pytest.mark.parametrize(
    ("order", "more", "message"),
    [
        ((1, 3, 3, 2), {}, "each cylinder once"),
        ((1, 2), {"firing_angles_deg": (0,)}, "needs 2 crank angles"),
        ((1, 2), {"cylinders": (3,)}, "cylinder 3"),
        ((1, 2), {"second_bank": (1,)}, "without cylinder 1"),
        ((1, 2), {"lifter_angle_deg": 270}, "up to 180"),
    ],
)
def test_an_engine_that_cannot_be_is_refused(order, more, message):
    with pytest.raises(InputError, match=message):
        Engine(order, **more)


@pytest.mark.parametrize(
    ("name", "role"),
    [
        ("CYL2-EXH1", Role(2, "exhaust")),
        ("cyl 12 int 2 (mm)", Role(12, "intake", 2)),
        ("Inlet", Role(1, "intake")),
        ("3 Ex", Role(3, "exhaust")),
        ("Fuel pump (in)", None),
        ("intake to exhaust", None),
    ],
)
def test_a_name_says_which_valve_a_lobe_works(name, role):
    assert role_of(name) == role


def test_names_match_whatever_their_case_punctuation_or_unit():
    assert name_key("CYL1-INT1") == name_key("cyl1_int1_mm") == name_key("Cyl 1 Int 1 [in]")
    assert name_key("Lobe (front)") != name_key("Lobe (rear)")
    assert name_key("CYL1-INT11") != name_key("CYL11-INT1")
