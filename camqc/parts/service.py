"""What the cam drives in its machine."""

from dataclasses import dataclass

from camqc.errors import InputError


@dataclass(frozen=True)
class Service:
    """Referred to the follower, or to the roller's arc if it swings."""

    mass_kg: float
    preload_n: float
    spring_rate_n_per_mm: float

    def __post_init__(self) -> None:
        if not self.mass_kg > 0:
            raise InputError("mass must be above zero, in kg.")
