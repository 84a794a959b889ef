"""Published cam cards, and lopsided lobes built to them without any of camqc's own arithmetic."""

from typing import NamedTuple

import numpy as np

from camqc.readings.trace import Trace, TraceInfo

HEIGHT_MM = 1.27


class Published(NamedTuple):
    """Crank degrees, but for the separation, and named as in the JSON."""

    intake_opens: float
    intake_closes: float
    exhaust_opens: float
    exhaust_closes: float
    intake_duration: float
    exhaust_duration: float
    intake_centreline: float
    exhaust_centreline: float
    lobe_separation: float
    advance: float
    overlap: float


CARDS = {
    "Web Cam 81-651": Published(9.5, 48.5, 47.5, 18.5, 238, 246, 109.5, 104.5, 107, -2.5, 28),
    "Piper BP285": Published(33, 63, 71, 25, 276, 276, 105, 113, 109, 4, 58),
    "Piper BP270": Published(28, 66, 66, 28, 274, 274, 109, 109, 109, 0, 56),
    "Piper's example": Published(23, 67, 67, 23, 270, 270, 112, 112, 112, 0, 46),
}


def lobe_mm(crank_deg, opens_deg, closes_deg, lift_mm=9.144, nose_share=0.46):
    """Each flank is a cosine to the fourth, stretched to cross the height at its event."""
    nose_deg = opens_deg + nose_share * (closes_deg - opens_deg)
    from_nose = (crank_deg - nose_deg + 360) % 720 - 360
    at_height = np.arccos((HEIGHT_MM / lift_mm) ** 0.25)
    turned = at_height * np.abs(
        from_nose / np.where(from_nose < 0, opens_deg - nose_deg, closes_deg - nose_deg)
    )
    return lift_mm * np.cos(np.minimum(turned, np.pi / 2)) ** 4


def ground_to(card, intake_peaks_deg=(0,), *, fires_deg=41.0, step=1.0, noise=0.004, gauge=0.01, seed=0):
    """Cylinder 1 fires at the rig angle `fires_deg`, and the others come so many cam degrees later."""
    events = {
        "INT": (360 - card.intake_opens, 540 + card.intake_closes),
        "EXH": (180 - card.exhaust_opens, 360 + card.exhaust_closes),
    }
    angle_deg, random, traces = np.arange(0, 360, step), np.random.default_rng(seed), {}
    for cylinder, later_deg in enumerate(intake_peaks_deg, 1):
        for valve, ends in events.items():
            lift_mm = lobe_mm(2 * (angle_deg - fires_deg - later_deg), *ends) + 1.5
            lift_mm += random.normal(0, noise, angle_deg.size)
            name = f"CYL{cylinder}-{valve}1"
            traces[name] = Trace(angle_deg, np.round(lift_mm / gauge) * gauge, info=TraceInfo(lobe=name))
    return traces
