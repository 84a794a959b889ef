"""The auto estimator beside adjustment calculus, Savitzky-Golay, the GCV spline and PyNumDiff.

Savitzky-Golay and PyNumDiff need settings, and get the best on a grid, judged against the truth.
Times are of the processor, so that other work on the machine counts for less.
"""

import argparse
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.interpolate import make_smoothing_spline
from scipy.signal import savgol_filter

from benchmarks.derivative_cases import (
    BENCH,
    CAMS_WITH_DWELLS,
    ECCENTRIC_CIRCLE,
    ENGINE_LOBE,
    EXACT,
    THREE_LOBES,
    WANDER,
    Case,
    Gauge,
    cam,
    draw,
    draw_held_out,
    draw_lobes,
    draw_random,
)
from camqc.kinematics.derive import derive
from camqc.kinematics.motion import Estimate, FloatArray

Method = Callable[[Case], FloatArray]
_SLOW_PEER_DRAWS = 2


def ours(case: Case, method: str = "auto") -> FloatArray:
    return derive(case.readings, case.step_rad, method).acceleration


def savitzky_golay(case: Case, window_deg: float, degree: int) -> FloatArray:
    window = int(window_deg * case.readings.size / 360) | 1
    return savgol_filter(case.readings, window, degree, deriv=2, mode="wrap") / case.step_rad**2


def gcv_spline(case: Case, overlap: int = 0) -> FloatArray:
    """`overlap` readings are repeated at each end, as these peers know nothing of a closed turn."""
    readings = np.pad(case.readings, overlap, "wrap")
    at = np.arange(readings.size) * case.step_rad
    return make_smoothing_spline(at, readings)(at, 2)[overlap:][: case.readings.size]


def rts(case: Case, order: int, log_ratio: float, overlap: int = 0) -> FloatArray:
    with warnings.catch_warnings(action="ignore"):  # about optional solvers that are not used here
        from pynumdiff import rtsdiff  # here, so that --no-peers runs without it

    velocity = rtsdiff(np.pad(case.readings, overlap, "wrap"), case.step_rad, order, log_ratio)[1]
    return np.gradient(velocity, case.step_rad)[overlap:][: case.readings.size]


def miss(method: Method, cases: list[Case]) -> float:
    return float(np.sqrt(np.mean([case.miss(method(case)) ** 2 for case in cases])))


def estimates_of(cases: list[Case]) -> list[Estimate]:
    return [derive(case.readings, case.step_rad) for case in cases]


def misses_of(cases: list[Case], estimates: list[Estimate]) -> FloatArray:
    return np.array([case.miss(found.acceleration) for case, found in zip(cases, estimates, strict=True)])


def coverage(cases: list[Case], estimates: list[Estimate]) -> FloatArray:
    """The share of stations at which the band holds the truth, for lift up to jerk."""
    inside = [
        [
            np.mean(abs(getattr(found, name) - curve) <= getattr(found.band, name))
            for name, curve in vars(case.truth).items()
        ]
        for found, case in zip(estimates, cases, strict=True)
    ]
    return np.mean(inside, axis=0)


def peer_misses(cases: list[Case]) -> list[float]:
    few, overlap = cases[:_SLOW_PEER_DRAWS], cases[0].readings.size // 8
    windows = [
        partial(savitzky_golay, window_deg=w, degree=d) for w in np.geomspace(15, 300, 16) for d in (2, 4)
    ]
    smoothers = [
        partial(rts, order=order, log_ratio=centre + shift, overlap=overlap)
        for order, centre in ((2, 5.0), (3, 7.5))
        for shift in (-3, -1, -0.5, 0, 0.5, 1)
    ]
    return [
        miss(partial(ours, method="adjusted"), cases),
        miss(min(windows, key=partial(miss, cases=few)), cases),
        miss(partial(gcv_spline, overlap=overlap), few),
        miss(min(smoothers, key=partial(miss, cases=few[:1])), few),
    ]


def report_errors(rng: np.random.Generator, draws: int, peers: bool) -> None:
    names = ["adjusted", "Sav-Golay", "GCV", "PyNumDiff"] * peers + ["oracle", "auto", "ratio"]
    print("RMS acceleration error, % of peak; then % of stations in the band, lift to jerk")
    print(f"{'':26}" + "".join(f"{name:>10}" for name in names))
    ratios = []
    for name, strokes in (CAMS_WITH_DWELLS | {"eccentric circle": ECCENTRIC_CIRCLE}).items():
        for step_deg in (1, 0.1):
            cases = [draw(strokes, step_deg, rng) for _ in range(draws)]
            misses = [*(peer_misses(cases) if peers else []), miss(Case.oracle, cases), miss(ours, cases)]
            ratio = misses[-1] / misses[-2]
            ratios += [ratio] * (name in CAMS_WITH_DWELLS)
            inside = 100 * coverage(cases, estimates_of(cases))
            figures = "".join(f"{100 * each:10.2f}" for each in misses)
            print(
                f"{name:20}{step_deg:5}°{figures}{ratio:10.2f}   {inside.round(1)}",
                flush=True,
            )
    print(f"auto / oracle on the cams with dwells, geometric mean: {np.exp(np.mean(np.log(ratios))):.2f}")
    families = {
        "random cams": partial(draw_random, wavy=False),
        "random cams with waviness": partial(draw_random, wavy=True),
        "cams of held-out laws, with waviness": draw_held_out,
    }
    for name, draw_one in families.items():
        cases = [draw_one(rng) for _ in range(10 * draws)]
        estimates = estimates_of(cases)
        ratios = misses_of(cases, estimates) / [case.miss(case.oracle()) for case in cases]
        print(
            f"{len(cases)} {name}: {np.exp(np.mean(np.log(ratios))):.2f}, "
            f"95 % below {np.quantile(ratios, 0.95):.2f}; "
            f"in the band {(100 * coverage(cases, estimates)).round(1)}; "
            f"wander seen in {np.mean([bool(found.wander) for found in estimates]):.1%}"
        )


def report_wander(rng: np.random.Generator, draws: int) -> None:
    cycloidal = CAMS_WITH_DWELLS["cycloidal"]
    rows = {
        "cycloidal, wander alone": (cycloidal, WANDER),
        "cycloidal, bench": (cycloidal, BENCH),
        "3-4-5, bench": (CAMS_WITH_DWELLS["3-4-5"], BENCH),
        "modified trapezoid, bench": (CAMS_WITH_DWELLS["modified trapezoid"], BENCH),
        "harmonic, bench": (cam("harmonic"), BENCH),
        "engine lobe, bench": (ENGINE_LOBE, BENCH),
        "three lobes, bench": (THREE_LOBES, BENCH),
        "cycloidal, scatter 2 µm": (cycloidal, Gauge(0.002, 0.002)),
        "cycloidal, keeps 0.6": (cycloidal, Gauge(0.001, 0.002, 0.6)),
        "cycloidal, 5 µm, keeps 0.98": (cycloidal, Gauge(0.001, 0.005, 0.98)),
        "cycloidal, 10 µm, 10 µm digit": (cycloidal, Gauge(0.003, 0.01, 0.9, 0.01)),
    }
    print("\nWander: acceleration error, % of peak; % in the band; turns with wander seen; median µm found")
    for name, (strokes, gauge) in rows.items():
        for step_deg in (1, 0.25):
            cases = [draw(strokes, step_deg, rng, gauge=gauge) for _ in range(draws)]
            estimates = estimates_of(cases)
            noise_um, wander_um = 1000 * np.array([(found.noise, found.wander) for found in estimates]).T
            print(
                f"{name:30}{step_deg:5}°{100 * np.sqrt(np.mean(misses_of(cases, estimates) ** 2)):7.2f}   "
                f"{(100 * coverage(cases, estimates)).round()}{np.mean(wander_um > 0):6.0%}   "
                f"noise {np.median(noise_um):.1f}, wander {np.median(wander_um):.1f}",
                flush=True,
            )


def report_coarse_tables(rng: np.random.Generator, draws: int) -> None:
    print("\nTwo to five lobes: miss of the table, % of lift; acceleration error, % of peak; % in the band")
    for name, gauge in {"exact": EXACT, "read to 0.01 mm": Gauge(0.005, digit_mm=0.01)}.items():
        for step_deg in (15, 10, 5):
            cases = [draw_lobes(step_deg, rng, gauge) for _ in range(5 * draws)]
            estimates = estimates_of(cases)
            off = [
                100 * np.abs(found.lift - case.readings).max() / np.ptp(case.readings)
                for found, case in zip(estimates, cases, strict=True)
            ]
            print(
                f"{name:16}{step_deg:3}°   median {np.median(off):.2f}, worst {max(off):.2f}   "
                f"auto {100 * np.sqrt(np.mean(misses_of(cases, estimates) ** 2)):.0f}, "
                f"raw {100 * miss(partial(ours, method='raw'), cases):.0f}   "
                f"{(100 * coverage(cases, estimates)).round()}",
                flush=True,
            )


def milliseconds(method: Method, case: Case) -> float:
    method(case)
    runs, start = 0, time.process_time()
    while (spent := time.process_time() - start) < 0.5:
        method(case)
        runs += 1
    return 1000 * spent / runs


def report_times(rng: np.random.Generator) -> None:
    methods: dict[str, Method] = {
        "adjusted": partial(ours, method="adjusted"),
        "Sav-Golay": partial(savitzky_golay, window_deg=45, degree=4),
        "GCV": gcv_spline,
        "PyNumDiff": partial(rts, order=3, log_ratio=7.5),
        "auto": ours,
    }
    print(f"\n{'ms, one call':14}" + "".join(f"{name:>10}" for name in [*methods, "GCV/auto"]))
    for points in (360, 3600):
        case = draw(CAMS_WITH_DWELLS["cycloidal"], 360 / points, rng)
        spent = {name: milliseconds(method, case) for name, method in methods.items()}
        print(
            f"{points:<14}"
            + "".join(f"{each:10.1f}" for each in [*spent.values(), spent["GCV"] / spent["auto"]])
        )
    for points in (360, 3600):
        case = draw(CAMS_WITH_DWELLS["cycloidal"], 360 / points, rng, gauge=BENCH)
        print(f"auto on {points} points with wander: {milliseconds(ours, case):.1f} ms")
    longer = milliseconds(ours, draw(CAMS_WITH_DWELLS["cycloidal"], 0.01, rng))
    print(f"auto on 36000 points: {longer:.1f} ms, {longer / spent['auto']:.1f} times that on 3600")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=40, help="simulated turns for each figure")
    parser.add_argument("--no-peers", action="store_true", help="errors of auto and the oracle alone")
    parser.add_argument(
        "--only", choices=["white", "wander", "coarse", "times"], help="one part of the report"
    )
    args = parser.parse_args()
    parts: dict[str, Callable[[np.random.Generator], None]] = {
        "white": partial(report_errors, draws=args.draws, peers=not args.no_peers),
        "wander": partial(report_wander, draws=args.draws),
        "coarse": partial(report_coarse_tables, draws=args.draws),
    }
    if args.only or not args.no_peers:
        parts["times"] = report_times
    for name in [args.only] if args.only else parts:
        parts[name](np.random.default_rng(1958))


if __name__ == "__main__":
    main()
