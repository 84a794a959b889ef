"""List the serial ports, find the driver for one, or watch a rig. Nothing is moved, zeroed or set.

camqc ports
camqc ports --probe COM3
camqc ports --watch rig.toml --bytes
"""

import argparse
import math
import sys
from contextlib import suppress
from pathlib import Path

from camqc.cli.options import tell
from camqc.cli.status import Status
from camqc.errors import RigError
from camqc.rig.port import Traffic, list_ports


def add_arguments(parser: argparse.ArgumentParser) -> None:
    action = parser.add_mutually_exclusive_group()
    action.add_argument(
        "--probe",
        dest="unknown_port",
        metavar="PORT",
        help="find the driver for this port, with read-only requests",
    )
    action.add_argument("--watch", type=Path, metavar="RIG", help="show a rig's angle and lift until Ctrl-C")
    parser.add_argument("--bytes", action="store_true", help="also show every byte sent (>) and received (<)")


def run(args: argparse.Namespace) -> Status:
    if args.unknown_port:
        _find_driver(args.unknown_port, show_bytes=args.bytes)
    elif args.watch:
        _watch(args.watch, show_bytes=args.bytes)
    elif ports := list_ports():
        width = max(len(port.device) for port in ports)
        for port in ports:
            print(f"{port.device:<{width}}  {port.description}")
    else:
        tell("There are no serial ports. Plug in the gauge's cable; it may need its maker's USB driver.")
    return Status.DONE


def _find_driver(port: str, *, show_bytes: bool) -> None:
    from camqc.rig.driver_search import find_driver
    from camqc.rig.drivers import all_drivers

    name = find_driver(port, log=_print_traffic if show_bytes else None)
    if name is None:
        raise RigError(
            f"No device that camqc knows answers on {port}. Check that it is on and awake. If it is set to "
            'an unusual speed, give baud in the rig file; for another make, use the "ascii" driver.'
        )
    driver = all_drivers()[name]
    print(f'{port}: {driver.title}. Use driver = "{name}" under [{"] or [".join(driver.options)}].')


def _watch(path: Path, *, show_bytes: bool) -> None:
    from camqc.bench.live import LiveView
    from camqc.files.rig_file import load_rig
    from camqc.readings.trace import Reading

    in_place = sys.stdout.isatty() and not show_bytes

    def show(reading: Reading) -> None:
        angle = "" if math.isnan(reading.angle_deg) else f"{reading.angle_deg:z9.2f}°"
        print(f"{angle}{reading.lift_mm:z11.4f} mm", end="\r" if in_place else "\n", flush=True)

    problem = ""
    with suppress(KeyboardInterrupt):
        problem = LiveView(load_rig(path), _print_traffic if show_bytes else None).run(show)
    if in_place:
        print()
    if problem:
        raise RigError(problem)


def _print_traffic(traffic: Traffic) -> None:
    print(traffic, flush=True)
