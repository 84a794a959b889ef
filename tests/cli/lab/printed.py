"""The table that a subcommand printed."""

import csv

import numpy as np


def table(ran):
    assert ran.status == 0, ran.err
    headings, *rows = csv.reader(ran.out.splitlines())
    return dict(zip(headings, zip(*rows, strict=True), strict=True))


def numbers(cells):
    return np.array([float(cell or "nan") for cell in cells])
