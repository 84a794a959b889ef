"""Example parts, rigs, readings and icons that ship with the program."""

from pathlib import Path


def resource(*names: str) -> Path:
    """A path under resources/, which is inside the package in a wheel and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    inside = package / "resources"
    return (inside if inside.is_dir() else package.parent / "resources").joinpath(*names)


def example_parts() -> list[Path]:
    return sorted(resource("parts").glob("*.toml"))


def example_shafts() -> list[Path]:
    """Without the parts of their lobes, which lie beside them."""
    paths = sorted(resource("shafts").glob("*.toml"))
    return [path for path in paths if not path.stem.endswith(("-intake", "-exhaust"))]


DEMO_PART = resource("parts", "cycloidal.toml")
DEMO_SHAFT = resource("shafts", "v8.toml")
