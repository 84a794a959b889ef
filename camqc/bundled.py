"""Example parts, rigs, readings and icons that ship with the program."""

from pathlib import Path

_SHAPES = ("eccentric", "tangent", "convex-arc", "concave-arc")
_IN_MACHINES = ("swinging-roller", "swinging-flat", "finger-follower", "from-drawing", "jump-speed")


def resource(*names: str) -> Path:
    """A path under resources/, which is inside the package in a wheel and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    inside = package / "resources"
    return (inside if inside.is_dir() else package.parent / "resources").joinpath(*names)


def example_parts() -> list[Path]:
    """The motion laws first, then the teaching shapes, then cams in their machines."""
    later = [resource("parts", f"{name}.toml") for name in (*_SHAPES, *_IN_MACHINES)]
    return [*sorted(set(resource("parts").glob("*.toml")) - set(later)), *later]


def example_shafts() -> list[Path]:
    """Without the parts of their lobes, which lie beside them."""
    paths = sorted(resource("shafts").glob("*.toml"))
    return [path for path in paths if not path.stem.endswith(("-intake", "-exhaust"))]


DEMO_PART = resource("parts", "cycloidal.toml")
DEMO_SHAFT = resource("shafts", "v8.toml")
