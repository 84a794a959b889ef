"""What each kind of line adds to a linkage."""

from camqc.errors import InputError, suggest
from camqc.lab.linkage.expressions import BUILT_IN, Expressions, Value
from camqc.lab.linkage.formulas import LARGEST_NUMBER, Varying
from camqc.lab.linkage.model import Cam, Drive, Equation, Linkage, Output, Sweep
from camqc.lab.linkage.words import Words

MOST = {"unknowns": 60, "equations": 80, "points": 60, "outputs": 12, "values in a sweep": 12, "shapes": 200}
_USAGE = {
    "let": "let rod = 1.5",
    "sweep": "sweep tilt = 0°, 10°, 20°",
    "point": "point O = (0, 0), or point A near (1, 2)",
    "unknown": "unknown turn near 0",
    "cam": "cam turn lifts T from (0, 0)",
    "link": "link A B = 1.5",
    "body": "body coupler A B P",
    "slider": "slider B",
    "trace": "trace P",
    "drive": "drive A at 2, or drive turn at 60 rpm for 5",
    "output": "output stroke = B.x, or output swing in deg = angle(Q, B)",
}
KEYWORDS = (*_USAGE, "format", "name", "unit", "near", "lifts", "from", "at", "for", "in")


class Statements:
    def __init__(self, source: str, text: str, settings: dict[str, float]) -> None:
        self._expressions = Expressions()
        self.linkage = Linkage(source, text, settings, self._expressions.formulas)
        self.constants: set[str] = set()
        self._drivable: dict[str, tuple[int, ...]] = {}
        self._words, self._number, self._cure = Words(""), 0, ""

    def read(self, line: str, number: int) -> None:
        self._words, self._number = Words(line), number
        keyword = self._words.accept(*_USAGE)
        self._cure = f"Write it like: {_USAGE.get(keyword, 'distance(A, B) = 2 * crank')}"
        readers = {
            "let": self._let,
            "sweep": self._sweep,
            "point": self._point,
            "unknown": self._unknown,
            "cam": self._cam,
            "link": self._link,
            "body": self._body,
            "slider": lambda: self.linkage.sliders.extend(self._points(1)),
            "trace": lambda: self.linkage.traced.extend(self._points(1)),
            "drive": self._drive,
            "output": self._output,
        }
        readers.get(keyword, self._equation)()
        if self._words.peek():
            self._words.refuse("the end of the line", f"Put * between factors. {self._cure}")
        self._check_size()

    def _let(self) -> None:
        name = self._new_name()
        value = self._after("=")
        if len(value) == 1 and isinstance(value[0], float):
            value = (self._set(name, value[0]),)
        self._expressions.names[name] = value

    def _sweep(self) -> None:
        if self.linkage.sweep:
            raise InputError("only one freedom is swept at a time. Make this one a constant, with let.")
        name, values = self._new_name(), dict[str, float]()
        self._words.expect("=", self._cure)
        while not values or self._words.accept(","):
            start = self._words.place
            (value,) = self._numbers(self._expressions.read(self._words), 1)
            values[self._words.since(start)[:20]] = value
        self._expressions.names[name] = (self._set(name, next(iter(values.values()))),)
        self.linkage.sweep = Sweep(name, values)

    def _point(self) -> None:
        name = self._new_name()
        if self._words.peek() == "near":
            self._add_point(name, self._new_unknowns(name, self._numbers(self._after("near"), 2, 3)))
        else:
            self._add_point(name, self._after("="))

    def _unknown(self) -> None:
        name = self._new_name()
        self._expressions.names[name] = self._new_unknowns(name, self._numbers(self._after("near"), 1))

    def _cam(self) -> None:
        if self.linkage.cam:
            raise InputError("a linkage has one cam. Remove this one.")
        angle = self._new_name()
        self._expressions.names[angle] = turn = self._new_unknowns(angle, (0.0,))
        self._words.expect("lifts", self._cure)
        follower = self._new_name()
        rest = self._numbers(self._after("from"), 2)
        lift = self.linkage.formulas.apply("lift", *turn)
        self._add_point(follower, self._expressions.combine("+", rest, (0.0, lift)))
        self.linkage.cam = Cam(self._drivable[angle][0], follower, rest)

    def _link(self) -> None:
        ends = self._points(2)
        if len(ends) > 2:
            raise InputError(f"a link joins two points. {self._cure}")
        self.linkage.links.append(ends)
        if self._words.peek():
            length = self._after("=")
            self._equate((self._expressions.distance(*(self.linkage.points[end] for end in ends)),), length)

    def _body(self) -> None:
        name = self._words.name(self._cure)
        if name in self.linkage.points or name in self.linkage.bodies:
            raise InputError(f"a body needs a name of its own before its points. {self._cure}")
        self.linkage.bodies[name] = self._points(2)

    def _drive(self) -> None:
        name = self._words.name(self._cure)
        if self.linkage.drive.name:
            raise InputError("a linkage has one drive. For a second freedom, add a path equation or a sweep.")
        if name not in self._drivable:
            raise InputError(
                f'"{name}" cannot drive. Name an unknown, or a point that was given with "near".'
            )
        speed, seconds = (
            self._numbers(self._after(word), 1)[0] if self._words.peek() == word else None
            for word in ("at", "for")
        )
        if (speed is not None and abs(speed) < 1e-9) or (seconds is not None and seconds < 1e-9):
            raise InputError(f"the drive needs a speed other than zero, and a time above zero. {self._cure}")
        self.linkage.drive = Drive(name, self._drivable[name], speed, seconds)

    def _output(self) -> None:
        name = self._words.name(self._cure)
        if in_degrees := bool(self._words.accept("in")):
            self._words.expect("deg", self._cure)
        value = self._after("=")
        if len(value) > 1 or name in [output.name for output in self.linkage.outputs]:
            raise InputError(f"an output is one number, with a name of its own. {self._cure}")
        self.linkage.outputs.append(Output(name, value[0], in_degrees))

    def _equation(self) -> None:
        first = self._words.peek()
        if self._words.at_name() and first not in self._expressions.names and first not in BUILT_IN:
            self._words.take()
            if self._words.at_name():
                raise InputError(f'"{first}" is not a statement. {suggest(first, [*_USAGE, "name", "unit"])}')
            if self._words.peek() == "=":
                raise InputError(
                    f'"{first}" is not defined above this line. To define it, write: let {first} = ...'
                )
            self._words.place = 0
        self._equate(self._expressions.read(self._words), self._after("="))

    def _equate(self, left: Value, right: Value) -> None:
        misses = self._expressions.combine("-", left, right)
        if not any(isinstance(miss, Varying) for miss in misses):
            raise InputError('nothing in this equation can move. Remove it, or give a point with "near".')
        self.linkage.equations += [Equation(miss, self._number) for miss in misses]

    def _after(self, word: str) -> Value:
        self._words.expect(word, self._cure)
        return self._expressions.read(self._words)

    def _numbers(self, value: Value, *counts: int) -> tuple[float, ...]:
        numbers = tuple(term for term in value if isinstance(term, float) and abs(term) <= LARGEST_NUMBER)
        if len(numbers) != len(value) or len(numbers) not in counts:
            wanted = "one number" if counts == (1,) else "a point"
            raise InputError(
                f"{wanted} is needed here, of ordinary size and with no unknown in it. {self._cure}"
            )
        return numbers

    def _set(self, name: str, value: float) -> float:
        self.constants.add(name)
        return self._numbers((float(self.linkage.settings.get(name, value)),), 1)[0]

    def _new_name(self) -> str:
        name = self._words.name(self._cure)
        if name in KEYWORDS or name in BUILT_IN or name in self._expressions.names:
            raise InputError(f'the name "{name}" is taken. Choose another.')
        return name

    def _new_unknowns(self, name: str, guess: tuple[float, ...]) -> Value:
        first = len(self.linkage.guess)
        self.linkage.guess += guess
        self._drivable[name] = tuple(range(first, first + len(guess)))
        if len(guess) == 1:
            self.linkage.scalars.add(first)
        return tuple(self.linkage.formulas.new_unknown() for _ in guess)

    def _add_point(self, name: str, point: Value) -> None:
        if len(point) == 1 or any(len(other) != len(point) for other in self.linkage.points.values()):
            raise InputError(
                "every point has two coordinates, or every point has three. Make this one match."
            )
        self._expressions.names[name] = self.linkage.points[name] = point

    def _points(self, fewest: int) -> tuple[str, ...]:
        names: list[str] = []
        while len(names) < fewest or self._words.at_name():
            name = self._words.name(self._cure)
            if name not in self.linkage.points or name in names:
                raise InputError(
                    f'"{name}" must be a point defined above this line, named once. {self._cure}'
                )
            names.append(name)
            self._words.accept(",")
        return tuple(names)

    def _check_size(self) -> None:
        linkage = self.linkage
        shapes = [*linkage.links, *linkage.bodies, *linkage.sliders, *linkage.traced]
        swept = linkage.sweep.values if linkage.sweep else ()
        lists = (linkage.guess, linkage.equations, linkage.points, linkage.outputs, swept, shapes)
        for (what, most), items in zip(MOST.items(), lists, strict=True):
            if len(items) > most:
                raise InputError(f"there are over {most} {what}. Use fewer.")
