"""Find the step that gives the truest acceleration for a part and a gauge, by simulating many turns.

examples:
  camqc study --part cam.toml --noise 0.0254
  camqc study --part cam.toml --noise 0.002 --resolution 0.01 --runs 50 --seed 3 --vary lift
  camqc study --part cam.toml --noise 0.005 --steps 3 5 10 --auto --json

Errors are percentages of the true peak. The same seed gives the same figures.
"""

import argparse
import json
from collections.abc import Iterable
from pathlib import Path

from camqc.cli.lab.options import add_gauge_options
from camqc.cli.options import positive_number
from camqc.cli.printout import print_table, printable
from camqc.cli.status import Status
from camqc.files.part_file import load_cam
from camqc.kinematics.derive import METHODS
from camqc.lab.study.effects import FACTORS, study_effect
from camqc.lab.study.report import best_step_text, caveats, effect_summary, setting_text, study_json
from camqc.lab.study.steps import RUNS, STEPS_DEG, StepStudy, step_study
from camqc.lab.study.suggestion import suggest_step
from camqc.lab.trials import AUTO_RUNS, ORDERS
from camqc.lab.wording import percent_text
from camqc.units import DisplayUnits


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--part", required=True, type=Path, metavar="P", help="part file")
    add_gauge_options(parser, noise_mm=None)
    add(
        "--steps",
        nargs="+",
        type=positive_number,
        default=STEPS_DEG,
        metavar="DEG",
        help="to try (default: 15, from 0.05 to 20)",
    )
    add("--runs", type=int, default=RUNS, metavar="N", help=f"turns at each step (default: {RUNS})")
    add("--auto", action="store_true", help=f"study the auto method too, on {AUTO_RUNS} turns")
    add("--vary", choices=FACTORS, help="also show how the best step moves with this")
    add("--json", action="store_true", help="print every figure as JSON")


def run(args: argparse.Namespace) -> Status:
    part = load_cam(args.part)
    study = step_study(
        part,
        args.noise,
        resolution_mm=args.resolution,
        steps_deg=args.steps,
        methods=METHODS if args.auto else ("raw", "adjusted"),
        runs=args.runs,
        seed=args.seed,
    )
    effects = study_effect(study, args.vary) if args.vary else {}
    suggestion = suggest_step(part, args.noise, args.resolution)
    if args.json:
        print(json.dumps(study_json(study, suggestion, effects), indent=2, allow_nan=False))
        return Status.DONE
    print(printable(setting_text(study, DisplayUnits())))
    for quantity in ORDERS:
        print(f"\nError in {quantity}, % of its peak")
        table = list(_error_table(study, quantity))
        print_table(table, right=range(len(table[0])))
    if effects:
        print()
        print_table([["", "best step", "RMS error"], *effect_summary(effects)], right=(1, 2))
    print(f"\nBest step: {study.best_step_deg():g}°.", best_step_text(study), *caveats(study))
    print("To inspect this part:", suggestion.reason)
    return Status.DONE


def _error_table(study: StepStudy, quantity: str) -> Iterable[list[str]]:
    yield ["step", *(f"{method} {measure}" for measure in ("RMS", "at peak") for method in study.methods)]
    curves = [study.curve(method, quantity, each) for each in ("rms", "at_peak") for method in study.methods]
    for step_deg, *percents in zip(study.steps_deg, *curves, strict=True):
        yield [f"{step_deg:g}°", *map(percent_text, percents)]
