"""Times as video programs print them: as clock readings, and rounded."""

import re

import numpy as np

from camqc.kinematics.motion import FloatArray

# Kinovea parts the fraction of a second with a colon too: 0:00:01:50 is 1.5 s.
_CLOCK = re.compile(r'(?m)^[ "]{0,9}(-?)(?:(\d{1,3}):)?(\d\d?):(\d\d)(?:[:.](\d{1,9}))?"?(?=[\s,;])')
_COARSEST_ROUNDING = 0.65  # of a step: 60 frames a second, printed to hundredths
_MOST_SLOTS_A_ROW = 4


def with_seconds(text: str) -> str:
    """The text, with each clock reading that starts a line turned into seconds."""

    def seconds(found: re.Match[str]) -> str:
        sign, hours, minutes, whole, fraction = found.groups("0")
        return f"{sign}{(int(hours) * 60 + int(minutes)) * 60 + int(whole)}.{fraction}"

    return _CLOCK.sub(seconds, text)


def even_times(printed: FloatArray) -> tuple[FloatArray, np.ndarray, str]:
    """Equal steps that would print as these times, the step that each row falls on, and a note.

    Steps of 1/30 s printed to hundredths are off by up to a third, which would ruin every difference.
    Times that no equal steps explain are returned as they are.
    """
    rows = np.arange(printed.size)
    if printed.size < 4:
        return printed, rows, ""
    gaps = np.diff(printed)
    usual = gaps[gaps < 1.6 * np.median(gaps)].mean()
    with_skips = np.append(0, np.cumsum(np.clip(np.rint(gaps / usual), 1, 1e9))).astype(np.intp)
    rounding = _last_digit(printed)
    for slots in (with_skips, rows):
        if slots[-1] > _MOST_SLOTS_A_ROW * printed.size:
            continue
        fitted = float(np.polyfit(slots, printed - printed[0], 1)[0])
        leeway = max(1e-3 * fitted, rounding * 1.001 if rounding < _COARSEST_ROUNDING * fitted else 0.0)
        rate = max(1, round(1 / fitted))
        # A camera's rate is most likely a whole number, or television's 1000/1001 of one.
        for step in (1 / rate, 1.001 / rate, fitted):
            if np.ptp(printed - slots * step) <= leeway and np.ptp(gaps) > 1e-9 * fitted:
                moved = np.ptp(printed - slots * step) > 0.01 * step
                note = f"The times are rounded, and were taken as equal steps of 1/{1 / step:.5g} s."
                return printed[0] + np.arange(slots[-1] + 1) * step, slots, note if moved else ""
    return printed, rows, ""


def _last_digit(values: FloatArray) -> float:
    for decimals in range(7):
        scaled = values * 10**decimals
        if np.abs(scaled - np.rint(scaled)).max() < 1e-4:
            return 10.0**-decimals
    return 0.0
