"""What the cam drives in its machine."""

from dataclasses import KW_ONLY, dataclass, replace

from camqc.errors import InputError


@dataclass(frozen=True)
class Material:
    modulus_gpa: float
    poisson: float

    def __post_init__(self) -> None:
        if not 0.01 <= self.modulus_gpa <= 1300:
            raise InputError("a modulus is in GPa, from 0.01 to 1300. That of steel is 210.")
        if not 0 <= self.poisson <= 0.5:
            raise InputError("Poisson's ratio must be from 0 to 0.5. That of steel is 0.3.")

    @property
    def name(self) -> str:
        """Empty for one that is known only by its figures."""
        return next((name for name, material in MATERIALS.items() if material == self), "")


# Typical figures. Stress goes with the root of the modulus, so a grade's own differ by a few per cent.
MATERIALS = {
    "steel": Material(210.0, 0.3),
    "chilled-iron": Material(180.0, 0.27),
    "ductile-iron": Material(170.0, 0.28),
    "grey-iron": Material(110.0, 0.26),
    "bronze": Material(110.0, 0.34),
    "aluminium": Material(70.0, 0.33),
    "acetal": Material(3.0, 0.35),
}
STEEL = MATERIALS["steel"]
_LEAST_LIMIT_RPM = 20  # less is a misread 3.500, and would pass any cam


@dataclass(frozen=True)
class Service:
    """Referred to the follower, or to the roller's arc if it swings."""

    mass_kg: float
    preload_n: float  # on the base circle
    spring_rate_n_per_mm: float
    _: KW_ONLY
    damping_n_s_per_m: float = 0.0
    width_mm: float | None = None  # of the line of contact; without it there is no stress
    cam_material: Material = STEEL
    follower_material: Material = STEEL
    least_jump_rpm: float | None = None

    def __post_init__(self) -> None:
        if not 0 < self.mass_kg < 1e9:
            raise InputError("mass must be above zero, in kg.")
        for key, size, unit in (
            ("preload", self.preload_n, "N"),
            ("spring_rate", self.spring_rate_n_per_mm, "N/mm"),
            ("damping", self.damping_n_s_per_m, "N·s/m"),
        ):
            if not 0 <= size < 1e12:
                raise InputError(f"{key} must be zero or more, in {unit}.")
        if not (self.preload_n or self.spring_rate_n_per_mm):
            raise InputError(
                "nothing holds the follower on the cam. Give a preload or a spring_rate; a follower's own "
                "weight is a preload of 9.81 N a kg."
            )
        if self.width_mm is not None and not 0 < self.width_mm < 1e6:
            raise InputError("width, over which cam and follower touch, must be above zero.")
        if self.least_jump_rpm is not None and not _LEAST_LIMIT_RPM <= self.least_jump_rpm < 1e7:
            raise InputError(
                f"least_jump_rpm must be {_LEAST_LIMIT_RPM} or more. Write thousands with no separator, as "
                "3500. To leave it unchecked, remove the line."
            )

    def over(self, general: "Service | None") -> "Service":
        """A lobe's own figures must not take its shaft's limit away."""
        return (
            replace(self, least_jump_rpm=self.least_jump_rpm or general.least_jump_rpm) if general else self
        )

    @property
    def contact_modulus_mpa(self) -> float:
        pair = (self.cam_material, self.follower_material)
        return 1000 / sum((1 - each.poisson**2) / each.modulus_gpa for each in pair)
