"""`camqc history --batch B --certificate FILE.pdf`."""

import argparse

from camqc.cli.options import tell
from camqc.cli.printout import print_paragraph
from camqc.cli.status import Status
from camqc.errors import InputError
from camqc.history.history import History
from camqc.history.search import Search

_NARROWING = ("id", "search", "revision", "verdict", "since", "until", "simulated", "last")


def write_certificate(history: History, search: Search, args: argparse.Namespace) -> Status:
    """Its status is the batch's verdict, so that a script does not ship on a certificate that says no."""
    from camqc.history.batch import batch_certificate
    from camqc.reports.outputs import save_certificate

    if not search.batch:
        raise InputError("--certificate is for one batch. Add --batch and its name.")
    if given := [each for each in _NARROWING if getattr(args, each, None)]:
        flags = ", ".join("the id" if each == "id" else f"--{each}" for each in given)
        tell(f"A certificate covers its whole batch, so this was not used: {flags}.")
    certificate = batch_certificate(history, search.batch, search.part)
    if warning := save_certificate(certificate, args.certificate, args.paper):
        tell(warning)
    print_paragraph(" ".join([f"{certificate.headline}.", certificate.summary, *certificate.marks]))
    tell(f"Wrote the certificate to {args.certificate}.")
    return Status.of_verdict(certificate.verdict)
