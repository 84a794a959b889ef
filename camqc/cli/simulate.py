"""Serve a simulated rig until stopped with Ctrl-C, and print its rig file on standard output.

  camqc simulate --part cam.toml --defect dent > rig.toml
  camqc measure --rig rig.toml --step 1 --out cam.csv --part cam.toml      (in another terminal)

With no motor, a simulated operator turns the cam on by --step at a time.

On a shaft, the operator also moves the gauge wherever camqc measure or the window asks. To rehearse mishaps,
type these, each on a line:

  NAME        put the gauge on that lobe or journal, and leave it there for the next turn
  slip DEG    let the shaft slip in its drive
  off, on     drop the cable, and plug it in again; the count restarts

--bench gives the rig a real bench's errors, and one --seed is one bench. To rehearse a calibration, keep the
seed and clamp the cam anew with --start and --flip.
"""

import argparse
import signal
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from queue import Empty
from zlib import crc32

from camqc.cli.options import number, positive_number, tell
from camqc.cli.signals import ending_like_ctrl_c
from camqc.cli.status import Status
from camqc.cli.terminal import Lines
from camqc.errors import InputError
from camqc.files.part_file import load_part
from camqc.files.rig_file import rig_to_text
from camqc.parts.shaft import Shaft
from camqc.rig.drivers import driver_names
from camqc.rig.simulator.benches import BENCHES, IDEAL, draw_bench
from camqc.rig.simulator.cam import DEFECTS, Defect
from camqc.rig.simulator.far_end import Loopback, far_end
from camqc.rig.simulator.simulation import Simulation
from camqc.units import parse_number

_LISTEN_S = 0.02


def add_arguments(parser: argparse.ArgumentParser) -> None:
    cam = parser.add_argument_group("the cam")
    cam.add_argument("--part", type=Path, required=True, metavar="P", help="part file of the cam or shaft")
    cam.add_argument(
        "--start", type=number, default=0.0, metavar="DEG", help="cam angle at the rig's 0° (default 0)"
    )
    cam.add_argument("--flip", action="store_true", help="clamp the cam end for end")
    cam.add_argument("--defect", choices=list(DEFECTS), help="what is wrong with it (default nothing)")
    cam.add_argument("--size", type=number, metavar="MM", help="of the defect (default enough to fail)")
    cam.add_argument("--at", type=number, metavar="DEG", help=f"its cam angle (default {Defect.angle_deg:g})")
    cam.add_argument("--lobe", default="", metavar="NAME", help="the lobe or journal of a shaft that has it")
    rig = parser.add_argument_group("the rig")
    rig.add_argument(
        "--bench", choices=list(BENCHES), default=IDEAL, help="whose errors it has (default ideal)"
    )
    rig.add_argument(
        "--indicator", choices=driver_names("indicator"), default="camqc", help="(default camqc)"
    )
    rig.add_argument("--angle", choices=driver_names("angle"), default="camqc", help="(default camqc)")
    rig.add_argument("--by-hand", action="store_true", help="leave out the camqc rig's motor")
    rig.add_argument(
        "--step",
        type=positive_number,
        default=1.0,
        metavar="DEG",
        help="of the simulated operator (default 1)",
    )
    rig.add_argument(
        "--noise", type=number, default=0.001, metavar="MM", help="standard deviation (default 0.001)"
    )
    rig.add_argument(
        "--resolution",
        type=positive_number,
        metavar="MM",
        help="of the gauge (default 0.001; 0.01 on the hand bench)",
    )
    rig.add_argument(
        "--seed", type=int, default=0, metavar="N", help="of the bench and its noise (default 0)"
    )
    rig.add_argument(
        "--turn-time",
        type=positive_number,
        metavar="S",
        help="seconds for a turn (default as fast as it goes)",
    )
    rig.add_argument("--socket", action="store_true", help="serve on 127.0.0.1, not on a pseudo-terminal")


def run(args: argparse.Namespace) -> Status:
    if not (0 <= args.noise <= 10 and (args.resolution is None or 1e-5 <= args.resolution <= 10)):
        raise InputError("Give --noise from 0 to 10 mm, and --resolution from 0.00001 to 10 mm.")
    defect = Defect(args.defect, args.size, lobe=args.lobe) if args.defect else None
    if defect is None and (args.size is not None or args.at is not None or args.lobe):
        raise InputError("--size, --at and --lobe describe a defect. Add --defect.")
    part = load_part(args.part)
    if args.lobe and not isinstance(part, Shaft):
        raise InputError(f"--lobe is for a shaft, and {args.part} is one cam. Leave it out.")
    if defect and args.at is not None:
        defect = replace(defect, angle_deg=args.at)
    seed = args.seed
    if args.bench != IDEAL:  # noise that came back with each clamping would pass for the rig's own error
        seed = crc32(f"{args.seed} {args.start} {args.flip}".encode())
    simulation = Simulation(
        part,
        defect=defect,
        start_deg=args.start,
        noise_mm=args.noise,
        resolution_mm=args.resolution,
        seed=seed,
        bench=draw_bench(args.bench, args.seed, noise_seed=seed),
        flipped=args.flip,
        turn_s=args.turn_time or 0.0,
        indicator=args.indicator,
        angle=args.angle,
        by_hand=args.by_hand,
        step_deg=args.step,
        new_end=Loopback if args.socket else far_end,
    )
    with simulation, suppress(KeyboardInterrupt), ending_like_ctrl_c():
        sys.stdout.write(rig_to_text(simulation.rig))
        sys.stdout.flush()
        if sys.stderr.isatty():
            tell("Serving the simulated rig. Press Ctrl-C to stop.")
        if simulation.shaft:
            _listen(simulation)
        while True:
            time.sleep(1)
    return Status.DONE


def _listen(simulation: Simulation) -> None:
    """Until standard input ends."""
    if sys.platform != "win32":  # or reading a terminal from the background would suspend the rig
        signal.signal(signal.SIGTTIN, signal.SIG_IGN)
    lines = Lines()
    while True:
        try:
            if not (line := lines.take()):
                return
            _obey(simulation, line.strip())
        except Empty:
            time.sleep(_LISTEN_S)
        except InputError as error:
            tell(str(error))


def _obey(simulation: Simulation, line: str) -> None:
    assert simulation.shaft
    match line.lower().split():
        case []:
            return
        case ["off"]:
            simulation.switch_off()
        case ["on"]:
            simulation.switch_on()
        case ["slip", by]:
            simulation.shaft.slipped_deg += parse_number(by)
        case _:
            simulation.shaft.misplace_gauge(line)
    tell(f"Done: {line}")
