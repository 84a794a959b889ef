"""Which batch someone means. Apart from `batch.py`, so that it loads without SQLAlchemy."""

from collections.abc import Sequence

from camqc.errors import InputError
from camqc.history.search import Entry, Search


def batch_shown(search: Search, chosen: Sequence[Entry]) -> str:
    if search.batch:
        return search.batch
    batches = sorted({each.batch.casefold(): each.batch for each in chosen}.values())
    if len(batches) == 1 and batches[0]:
        return batches[0]
    problem = "These are not of one batch." if any(batches) else "No batch is chosen."
    raise InputError(f"{problem} Type the batch into its search field, or select one of its inspections.")
