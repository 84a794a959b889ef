"""A nominal that is given as a surface, and not as a motion."""

from typing import Protocol

from camqc.kinematics.contour import Contour
from camqc.kinematics.follower import Follower


class Profile(Protocol):
    """A standard shape or a drawing. It is exact, so unlike a master it adds no doubt to a verdict."""

    @property
    def description(self) -> str: ...

    def contour(self, base_radius_mm: float | None, follower: Follower | None) -> Contour:
        """Raises InputError where these make no cam."""
