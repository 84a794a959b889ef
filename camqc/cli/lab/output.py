"""Every subcommand prints its table as CSV, and its remarks apart from that."""

import sys

from camqc.cli.options import tell
from camqc.cli.status import Status
from camqc.files.spreadsheet import csv_text
from camqc.lab.tables import Rows


def print_csv(rows: Rows, *remarks: str) -> Status:
    sys.stdout.write(csv_text(rows))
    sys.stdout.flush()  # so that on a terminal the remarks come last, where they are seen
    for remark in remarks:
        tell(remark)
    return Status.DONE
