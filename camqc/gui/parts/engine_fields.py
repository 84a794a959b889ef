"""The engine that a shaft is for, as a card and the fill from a firing order both ask it."""

from contextlib import suppress
from functools import partial

from PySide6.QtWidgets import QLayout

from camqc.bench.lobe_fill import COMMON_ENGINES
from camqc.errors import InputError
from camqc.files.shaft_file import ENGINE_KEYS, read_engine
from camqc.files.shaft_writer import card_values
from camqc.files.toml_tables import Table
from camqc.files.toml_writer import Values
from camqc.gui.kit.layout import captioned, column
from camqc.gui.parts.page import Page, shared_row
from camqc.gui.parts.shaft_draft import ShaftDraft
from camqc.gui.parts.typed import Reader, typed_cylinders, typed_list
from camqc.parts.card import Card

_DETAILS: dict[str, tuple[str, Reader, str, str]] = {
    "lifter_angle": (
        "Lifter angle, cam °",
        str.strip,
        "0, inline",
        "Between the lifters of the two banks, which need not be the bank angle. "
        "Negative where the cam turns against the crank.",
    ),
    "second_bank": ("Second bank", typed_cylinders, "even cylinders", "The bank without cylinder 1"),
    "cylinders": (
        "On this shaft",
        typed_cylinders,
        "all cylinders",
        "Those with lobes of their own here: one bank's, or 1-2 where opposed cylinders share them",
    ),
    "firing_angles": (
        "Fires at, crank °",
        typed_list,
        "even intervals",
        "For uneven firing: one angle for each in the firing order, as 0 315",
    ),
}


def engine_fields(page: Page[ShaftDraft], values: Values, prefix: str = "") -> QLayout:
    """`prefix` sets the names of the fields apart from those on another page."""
    engines = {"": "Another engine"} | {name: name for name in COMMON_ENGINES}
    engine = page.choice(f"{prefix}Engine", engines, "", partial(_use, values))
    engine.allow_narrow()
    engine.setMaxVisibleItems(len(engines))
    page.keep_current(lambda: engine.set_value(_common_name(values)))
    order = page.entry(f"{prefix}Firing order", values, "firing_order", typed_cylinders, "as 1-3-4-2")
    details = []
    for key, (caption, read, hint, tip) in _DETAILS.items():
        field = page.entry(prefix + caption, values, key, read, hint, tip)
        details.append(captioned(caption, field))
    top = shared_row(captioned("Engine", engine), captioned("Firing order", order))
    return column(top, shared_row(*details), spacing=8)


def _use(values: Values, name: str) -> None:
    if name:
        for key in ENGINE_KEYS:
            values.pop(key, None)
        values |= card_values(Card(engine=COMMON_ENGINES[name]), 1.0)


def _common_name(values: Values) -> str:
    with suppress(InputError):
        engine = read_engine(Table(values, ""))
        return next((name for name, each in COMMON_ENGINES.items() if each == engine), "")
    return ""
