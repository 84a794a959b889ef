"""The rows of lobes that the form "Fill from firing order" stands for. No Qt here."""

from camqc.bench.lobe_fill import filled_angles_deg
from camqc.errors import InputError
from camqc.files.shaft_file import ENGINE_KEYS, read_card
from camqc.files.toml_tables import Table
from camqc.files.toml_writer import Values, present
from camqc.gui.parts.shaft_rows import key_of
from camqc.parts.engine import VALVES, name_key
from camqc.units import MM_PER_UNIT

KEYS_OF_A_CARD = (*ENGINE_KEYS, "lobe_separation")


def filled_rows(
    fill: Values, old: list[Values], height: object, unit: str, *, from_keyway: bool
) -> list[Values]:
    """A lobe keeps the position of its namesake in the `old` rows. `height` is the checking lift as typed."""
    parts = {valve: fill[valve]["part"] for valve in VALVES if "part" in fill[valve]}
    if not parts:
        raise InputError("Choose or make the part of the intake lobes, of the exhaust lobes, or of both.")
    if len(parts) > 1 and "lobe_separation" not in fill:
        raise InputError("Give the lobe separation, in cam degrees.")
    if from_keyway and "centreline" not in fill:
        raise InputError("Give the cam degrees from the keyway to the first lobe's centreline.")
    values = {key: fill[key] for key in KEYS_OF_A_CARD if key in fill} | present(height=height)
    values |= {valve: present(lobes=fill[valve].get("lobes")) for valve in parts}
    angles_deg = filled_angles_deg(
        read_card(Table(values, ""), MM_PER_UNIT[unit]),
        {valve: each.part for valve, each in parts.items()},
        Table(fill, "").number("centreline") if from_keyway else None,
    )
    positions = {key_of(row): row.get("position") for row in old}
    return [
        present(
            name=role.name, part=parts[role.valve], angle=deg, position=positions.get(name_key(role.name))
        )
        for role, deg in angles_deg.items()
    ]
