"""What is asked when a drawing could mean more than one cam."""

from camqc.errors import InputError


class DrawingDoubt(InputError):
    """`key` under [master] settles it. `cause` is the message without that cure."""

    def __init__(self, name: str, key: str, cause: str, answers: list[str]) -> None:
        self.key, self.cause, self.answers = key, cause, answers
        self.listed, self.keys = " or ".join(answers), " or ".join(f"{key} = {each}" for each in answers)
        super().__init__(f"{name}: {cause} Under [master], write {self.keys}.")


def place_text(point: complex, digits: int = 6) -> str:
    x, y = (f"{each:z.{digits}f}".rstrip("0").rstrip(".") for each in (point.real, point.imag))
    return f"[{x}, {y}]"


def outline_text(key: str | complex) -> str:
    return place_text(key) if isinstance(key, complex) else f'"{key}"'
