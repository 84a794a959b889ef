"""How far the true motion may lie from a fit, 19 times in 20."""

import numpy as np

from camqc.kinematics.auto.fit import Fit
from camqc.kinematics.motion import FloatArray

_DEVIATIONS = 1.96
# The posterior takes the learnt stiffness as known, so it is too narrow wherever the curve is busy.
# These shares, for lift up to jerk, bring simulated cams to 95 %.
_WIDENING = (0.1, 0.35, 0.55, 0.8)
# What may pass unseen between readings, over the finest detail that they show, with the step as the unit.
# These were set on simulated tables of several lobes.
_UNSEEN = (0.0, 5.0, 13.0, 45.0)
_DETAIL_ORDER, _DETAIL_REACH = 6, 3
_STEP_WITHOUT_DETAIL = 0.5  # knots; between closer readings the spline cannot zigzag


def half_widths(fit: Fit, t: FloatArray, possible_noise: float) -> list[FloatArray]:
    """For lift and its derivatives. They change slowly, so are worked out at the knots only.

    `possible_noise` is noise that the readings may hold although the fit has followed them.
    """
    knots = fit.basis.at(np.linspace(0.0, 1.0, fit.basis.intervals + 1))
    step = np.interp(knots.t, fit.basis.t, np.gradient(fit.basis.t))
    detail = _finest_detail(fit, knots.t, step)
    bands = []
    for derivative, (widening, unseen) in enumerate(zip(_WIDENING, _UNSEEN, strict=True)):
        deviation = fit.deviation(derivative, knots)
        activity = np.minimum(deviation / deviation.mean(), 1.0)
        from_noise = _DEVIATIONS * deviation * (1 + widening * activity)
        bands.append(np.interp(t, knots.t, np.hypot(from_noise, unseen * detail / step**derivative)))
    return [np.hypot(bands[0], _DEVIATIONS * possible_noise), *bands[1:]]


def _finest_detail(fit: Fit, t: FloatArray, step: FloatArray) -> FloatArray:
    """The height of the spline's zigzag from one reading to the next, near each place.

    Where there is any, the cam has motion that is finer still, and the table is too coarse to show it.
    """
    if step.max() * fit.basis.intervals < _STEP_WITHOUT_DETAIL:
        return np.zeros(t.size)
    reach = _DETAIL_ORDER // 2 + _DETAIL_REACH
    if not fit.basis.closed:
        step = np.minimum(step, 0.5 / reach)
        t = np.clip(t, reach * step, 1 - reach * step)
    around = t + np.arange(-reach, reach + 1)[:, None] * step
    around = around % 1.0 if fit.basis.closed else np.clip(around, 0.0, 1.0)
    lift = fit.spline(0, fit.basis.at(around.ravel())).reshape(around.shape)
    return np.asarray(np.abs(np.diff(lift, _DETAIL_ORDER, axis=0)).max(axis=0) / 2**_DETAIL_ORDER)
