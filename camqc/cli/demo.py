"""Open the window and measure an example cam on the simulated rig.

examples:
  camqc demo                          a good cam, which passes
  camqc demo --defect dent            a dented one, which fails
  camqc demo --shaft                  a V8 with one worn lobe, led through lobe by lobe
  camqc demo --screenshot demo.png    save the finished window and exit; needs no display

The status is 0 whichever the verdict.
"""

import argparse
from pathlib import Path

from camqc.cli.status import Status
from camqc.errors import needing_qt
from camqc.rig.simulator.cam import DEFECTS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--defect", choices=list(DEFECTS), help="give the cam this defect")
    parser.add_argument("--shaft", action="store_true", help="a V8's camshaft, of which one lobe has it")
    parser.add_argument("--screenshot", type=Path, metavar="PNG", help="save the finished window and exit")


def run(args: argparse.Namespace) -> Status:
    with needing_qt():
        from camqc.gui.app import start_qt
        from camqc.gui.demo import photograph_demo, run_demo

    start_qt(needs_display=args.screenshot is None)
    if args.screenshot is None:
        run_demo(args.defect, shaft=args.shaft)
    else:
        record = photograph_demo(args.defect, args.screenshot, shaft=args.shaft)
        from camqc.cli.printout import print_record

        print_record(record)
        print(f"\nA picture of the window is in {args.screenshot}.")
    return Status.DONE
