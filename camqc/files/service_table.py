"""The [service] table of a part file."""

from camqc.files.toml_tables import Table
from camqc.files.toml_writer import Values, present, tidy
from camqc.parts.service import MATERIALS, STEEL, Material, Service

_NEEDED = ("mass", "preload", "spring_rate")
_MATERIAL_KEYS = tuple(
    f"{body}_{what}" for body in ("cam", "follower") for what in ("material", "modulus", "poisson")
)


def read_service(table: Table, mm_per_unit: float) -> Service:
    table.allow_only((*_NEEDED, "damping", "least_jump_rpm", "width", *_MATERIAL_KEYS))
    table.require(*_NEEDED)
    mass_kg, preload_n, rate, damping = (table.number(key) or 0.0 for key in (*_NEEDED, "damping"))
    width_mm, least_rpm = table.length_mm("width", mm_per_unit), table.rpm("least_jump_rpm")
    cam, follower = _material(table, "cam"), _material(table, "follower")
    with table.located():
        return Service(
            mass_kg,
            preload_n,
            rate,
            damping_n_s_per_m=damping,
            width_mm=width_mm,
            cam_material=cam,
            follower_material=follower,
            least_jump_rpm=least_rpm,
        )


def _material(table: Table, body: str) -> Material:
    """A figure that is given replaces the named material's."""
    named = MATERIALS[table.choice(f"{body}_material", MATERIALS, STEEL.name)]
    modulus_gpa, poisson = table.number(f"{body}_modulus"), table.number(f"{body}_poisson")
    with table.located():
        return Material(
            named.modulus_gpa if modulus_gpa is None else modulus_gpa,
            named.poisson if poisson is None else poisson,
        )


def service_values(service: Service, mm_per_unit: float) -> Values:
    return (
        present(
            mass=tidy(service.mass_kg),
            preload=tidy(service.preload_n),
            spring_rate=tidy(service.spring_rate_n_per_mm),
            damping=tidy(service.damping_n_s_per_m) or None,
            least_jump_rpm=service.least_jump_rpm and tidy(service.least_jump_rpm),
            width=service.width_mm and tidy(service.width_mm / mm_per_unit),
        )
        | _material_values(service.cam_material, "cam")
        | _material_values(service.follower_material, "follower")
    )


def _material_values(material: Material, body: str) -> Values:
    if material.name:
        return {} if material == STEEL else {f"{body}_material": material.name}
    return {f"{body}_modulus": tidy(material.modulus_gpa), f"{body}_poisson": tidy(material.poisson)}
