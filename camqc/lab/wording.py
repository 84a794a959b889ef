"""Numbers, units and names as the Lab shows them."""

import math

import numpy as np

from camqc.readings.trace import Trace
from camqc.units import DisplayUnits, Quantity


def with_minus(number: str) -> str:
    """A hyphen is too short to be seen from the back of a room."""
    return number.replace("-", "−")


def percent_text(percent: float) -> str:
    """Two or three figures, from 0.012 to 1 600 000."""
    if math.isnan(percent):
        return "–"
    if percent >= 99.5:
        return f"{float(f'{percent:.3g}'):,.0f}".replace(",", " " if percent >= 9995 else "")
    return f"{percent:.{0 if percent >= 9.95 else 1 if percent >= 0.995 else 2}f}"


def short_length(length_mm: float, units: DisplayUnits) -> str:
    """Three figures at most, and never an exponent."""
    length = round(length_mm * units.scale(Quantity.LENGTH), 9)
    return f"{np.format_float_positional(length, 3, fractional=False, trim='-')} {units.length}"


def rate_unit(unit: str, order: int) -> str:
    """Such as m/s²."""
    if not order:
        return "degrees" if unit == "deg" else unit
    return f"{'°' if unit == 'deg' else unit or 'units'}/s{' ²³⁴'[order - 1].strip()}"


def typical(values: np.ndarray) -> float:
    """A large size among the values, which a spike does not sway."""
    known = np.abs(values[np.isfinite(values)])
    return float(np.quantile(known, 0.9)) if known.size else 0.0


def to_scale(value: float, scale: float) -> str:
    """With four figures of `scale` at most, so that a changing value keeps its width."""
    if not math.isfinite(value):
        return "–"
    scale = max(scale, abs(value))
    decimals = 3 - math.floor(math.log10(scale)) if 1e-12 < scale < math.inf else 3
    plain = decimals < 8 and abs(value) < 1e6
    return with_minus(f"{value:z.{max(0, decimals)}f}" if plain else f"{value:z.1e}")


def turn_name(trace: Trace) -> str:
    info = trace.info
    return " ".join(filter(None, (info.serial or info.source, info.lobe))) or "The measured turn"
