"""How much the readings scatter, judged from the readings themselves."""

import math
from dataclasses import dataclass

import numpy as np

from camqc.kinematics.differences import NOISE_STENCIL, apply_stencil
from camqc.kinematics.lowpass import colouring, through, variance_through
from camqc.kinematics.motion import FloatArray
from camqc.parts.master import Master
from camqc.readings.trace import Trace
from camqc.readings.turn import Turn

_STATIONS_PER_FREEDOM = 2.6  # neighbouring differences share readings
_GAUGE_STEPS_MM = sorted(
    [0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0005, 0.0002, 0.0001]
    + [25.4 * inch for inch in (0.001, 0.0005, 0.0001, 0.00005, 0.00001)],
    reverse=True,
)
_NEIGHBOURS = 8

WANDER_ALIKE_DEG = 19.0  # noise that keeps 0.9 of itself over 1°, as a stand's shaking and an oil film do
WANDER_FREEDOM = 25.0
# Here wander stands above independent noise, and smooth form errors have died away.
_WANDER_ORDER_UPR = 20.0
_FEWEST_TO_SHOW_WANDER = 110
_WANDER_BY_CHANCE = 1.42  # times what independent noise should give there
# Or three times the noise. More than that is a rough cam, and must not excuse itself.
_MOST_WANDER_MM = 0.004


@dataclass(frozen=True)
class Noise:
    """Standard deviations at one station, after any repeated turns are averaged."""

    lift_mm: float
    white_mm: float  # the part of it that the stations show by themselves, from one to the next
    angle_deg: float
    resolution_mm: float
    freedom: float  # degrees of freedom of the estimate
    wander_mm: float = 0.0  # besides `lift_mm`: it runs on over many stations

    def variance(self, slope_mm_per_deg: FloatArray) -> FloatArray:
        return self.lift_mm**2 + (self.angle_deg * slope_mm_per_deg) ** 2

    @property
    def is_rounding(self) -> bool:
        """Whether the gauge's last digit makes most of it, so that more readings would not help."""
        return self.resolution_mm**2 / 12 > self.lift_mm**2 / 2

    @property
    def stairs_mm(self) -> float:
        """Amplitude of the wave that such rounding makes of a gentle slope: a sawtooth's, with margin."""
        return 1.25 * self.resolution_mm / math.pi if self.is_rounding else 0.0


def estimate_noise(
    trace: Trace, turn: Turn, deviation_mm: FloatArray, slope_mm_per_deg: FloatArray, master: Master | None
) -> Noise:
    """Noise in the deviation from nominal, never less than what is known of the rig."""
    info = trace.info
    resolution_mm = max(info.resolution_mm or 0.0, resolution_of(trace.measured_only().lift_mm))
    rounding_mm = resolution_mm / math.sqrt(12)
    rough = apply_stencil(
        _without_chatter(deviation_mm, max(1, deviation_mm.size // 16)), NOISE_STENCIL, periodic=True
    )
    lift_mm, angle_deg = _robust_rms(rough, rounding_mm), 0.0

    # Scatter that grows with slope is error in the angle.
    steepness = np.abs(slope_mm_per_deg)
    level, steep = steepness <= np.quantile(steepness, 0.4), steepness > steepness.max() / 2
    if min(level.sum(), steep.sum()) >= 8:
        level_mm, steep_mm = _robust_rms(rough[level], rounding_mm), _robust_rms(rough[steep], rounding_mm)
        chance = math.sqrt(_STATIONS_PER_FREEDOM / 2 * (1 / level.sum() + 1 / steep.sum()))
        if steep_mm > level_mm * math.exp(3 * chance):
            lift_mm = level_mm
            angle_deg = math.sqrt((steep_mm**2 - level_mm**2) / np.mean(steepness[steep] ** 2))

    wander_mm = _wander_mm(deviation_mm, lift_mm**2 + (angle_deg * slope_mm_per_deg) ** 2, turn, master)
    one_turn_mm = max(info.rig_noise_mm or 0.0, turn.repeatability_mm or 0.0)
    # Both figures include the wander, which must not be counted twice.
    known_mm = math.sqrt(max(one_turn_mm**2 / turn.turns - wander_mm**2, 0.0))
    return Noise(
        max(lift_mm, known_mm),
        lift_mm,
        max(angle_deg, (info.angle_resolution_deg or 0.0) / math.sqrt(12)),
        resolution_mm,
        deviation_mm.size / _STATIONS_PER_FREEDOM,
        wander_mm,
    )


def white_noise_mm(lift_mm: FloatArray) -> float:
    """Of readings along a dwell."""
    return _robust_rms(np.convolve(lift_mm, NOISE_STENCIL, "valid"), 0.0)


def resolution_of(lift_mm: FloatArray) -> float:
    """The coarsest usual gauge step on which every reading lies, whatever the zero; 0 if there is none."""
    heights = np.unique(lift_mm) - lift_mm.min()
    if heights.size < 2:
        return 0.0
    for step_mm in _GAUGE_STEPS_MM:
        counts = heights / step_mm
        if counts[-1] > 0.5 and np.abs(counts - np.rint(counts)).max() < 0.01:
            return step_mm
    return 0.0


def standing_orders(amplitude: FloatArray, lowest_upr: int) -> list[int]:
    """Up to three orders that stand far above their neighbours in a spectrum, strongest first."""
    strongest = lowest_upr + np.argsort(amplitude[lowest_upr:])[::-1][:12]
    found = []
    for order in strongest.tolist():
        below = amplitude[max(1, order - _NEIGHBOURS) : order]
        around = np.concatenate([below, amplitude[order + 1 : order + _NEIGHBOURS + 1]])
        # Against the second highest: a symmetrical cam's own errors skip orders, and two waves may be
        # neighbours.
        if around.size >= _NEIGHBOURS and amplitude[order] > 3 * np.sort(around)[-2]:
            found.append(order)
    return found[:3]


def _wander_mm(deviation_mm: FloatArray, variance: FloatArray, turn: Turn, master: Master | None) -> float:
    """From a band of orders, leaving out the few places where a dent stands in it."""
    count = deviation_mm.size
    if count < _FEWEST_TO_SHOW_WANDER:
        return 0.0
    ratio = np.arange(count // 2 + 1) / min(_WANDER_ORDER_UPR * count * turn.step_deg / 360, count / 8)
    band = ratio**4 * np.exp(-2 * np.minimum(ratio**2, 100.0))
    expected = variance_through(variance, band) + 1e-20
    if master:
        alike = colouring(count, master.turn.step_deg / turn.step_deg)
        expected += variance_through(np.full(count, (master.estimate.noise or 0.0) ** 2), band * alike)
    seen_mm = through(_without_chatter(deviation_mm, 5), band)
    shares = np.abs(seen_mm) / np.sqrt(expected)
    times = float(np.median(shares)) / 0.6745
    for _ in range(2):  # the RMS within 2.5 σ, which for normal noise is 0.955 σ
        times = math.sqrt(np.mean(shares[shares <= 2.5 * times] ** 2)) / 0.955
    if times < _WANDER_BY_CHANCE:
        return 0.0
    per_variance = variance_through(
        np.ones(count), band * colouring(count, WANDER_ALIKE_DEG / turn.step_deg)
    )[0]
    wander_mm = math.sqrt((times**2 - 1) * float(np.median(expected)) / per_variance)
    if turn.repeatability_mm is not None and not master:  # what repeats from turn to turn is not noise
        return min(wander_mm, turn.repeatability_mm / math.sqrt(turn.turns))
    return min(wander_mm, max(_MOST_WANDER_MM, 3 * math.sqrt(variance.min())))


def _without_chatter(deviation_mm: FloatArray, lowest_upr: int) -> FloatArray:
    """Fine waviness is form. Taken for noise, it would widen U and excuse itself."""
    spectrum = np.fft.rfft(deviation_mm)
    spectrum[standing_orders(np.abs(spectrum), lowest_upr)] = 0
    return np.fft.irfft(spectrum, deviation_mm.size)


def _robust_rms(values: FloatArray, least: float) -> float:
    """RMS of all but the wild values, which are dents and specks."""
    sizes = np.abs(values)
    rms = max(least, float(np.median(sizes)) / 0.6745)
    for _ in range(3):
        rms = max(least, math.sqrt(np.mean(sizes[sizes <= 4.5 * rms] ** 2)))
    return rms
