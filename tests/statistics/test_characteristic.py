import pytest

from camqc.inspection.evaluate import evaluate
from camqc.kinematics.lowpass import Filter
from camqc.parts.tolerance import Limit, LocalLimits, Zone
from camqc.statistics.characteristic import Characteristic, basis, charted_value
from tests.cams import USUAL_LIMITS, bump, cam, check, readings


def charted(name, part, error=None):
    inspection = evaluate(readings(part, error, noise=1e-5, step=1), part)
    found = check(inspection, name)
    what = Characteristic.of(found.name, found.kind, found.limit)
    return charted_value(inspection, found), what.limit, basis(inspection, found)


@pytest.mark.parametrize("height", [0.02, -0.02])
def test_a_bump_and_a_dent_are_equally_near_the_limit(height):
    value, limit, _ = charted("Lift", cam(), bump(height, 130))
    assert (value, limit) == (pytest.approx(0.02, abs=3e-4), Limit.at_most(0.025))


@pytest.mark.parametrize(
    ("height", "within"), [(0.028, True), (0.032, False), (-0.008, True), (-0.012, False)]
)
def test_an_uneven_band_is_charted_from_its_middle(height, within):
    value, limit, _ = charted("Lift", cam(limits={"lift_mm": Limit(-0.01, 0.03)}), bump(height, 130))
    assert (value <= limit.upper) == within


def test_a_zone_is_charted_by_its_own_worst_error():
    part = cam(zones=(Zone("nose", 90, 180, LocalLimits(lift_mm=Limit.either_side(0.05))),))
    assert charted("Lift, nose", part, bump(0.04, 130))[0] == pytest.approx(0.04, abs=1e-3)
    assert charted("Lift", part, bump(0.04, 130))[0] < 0.002


def test_peak_lift_keeps_its_sign_and_both_limits():
    part = cam(limits={"peak_lift_mm": 0.05})
    value, limit, _ = charted("Peak lift", part, lambda angle: -0.003 * part.motion(angle).lift)
    assert value < -0.01
    assert limit == Limit.either_side(0.05)


def test_only_a_change_of_meaning_starts_a_new_basis():
    usual = {name: charted(name, cam())[2] for name in ("Lift", "Velocity")}
    refiltered = cam(limits={"lift_mm": 0.05, "velocity_percent": 5, "cutoff_upr": 15})
    assert charted("Lift", refiltered)[2] == usual["Lift"]
    assert charted("Velocity", refiltered)[2] != usual["Velocity"]
    assert charted("Lift", cam("harmonic"))[2] != usual["Lift"]
    gaussian = cam(limits=USUAL_LIMITS | {"filter": Filter.GAUSSIAN})
    assert [charted(name, gaussian)[2] == usual[name] for name in usual] == [True, False]
    assert (
        charted("Lift", cam(limits=USUAL_LIMITS | {"form_at_datum": True}, datum_deg=0))[2] != usual["Lift"]
    )
