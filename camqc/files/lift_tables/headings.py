"""What a heading or a title says about a column, in the languages that shops write them in."""

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache

from camqc.files.tables.cells import UNIT_MARK

MM_PER_LENGTH = {"mm": 1.0, "um": 1e-3, "m": 1e3, "in": 25.4, "cm": 10.0, "thou": 0.0254, "nm": 1e-6}


class Role(Enum):
    ANGLE = auto()
    INDEX = auto()
    TIME = auto()
    LIFT = auto()
    NOMINAL = auto()
    RADIUS = auto()
    X = auto()
    Y = auto()
    OTHER = auto()  # known to be none of the above
    UNKNOWN = auto()


def _any_of(words: str, anywhere: str = "") -> re.Pattern[str]:
    """`words` must stand alone; `anywhere` may be part of a compound, as in Nockenwinkel or 凸轮转角."""
    alone = rf"(?<![^\W\d])(?:{'|'.join(words.split())})(?![^\W\d])"
    return re.compile("|".join(([alone] if words else []) + anywhere.split()))


_LENGTHS = {
    "um": _any_of("[uμ]m micro(?:ns?|met(?:er|re)s?) mikro(?:n|meter) мкм", "微米"),
    "mm": _any_of(r"mm mill?imet\w+ мм", "毫米"),
    "cm": _any_of(r"cm centimet\w+ см"),
    "nm": _any_of("nm"),
    "thou": _any_of("thou mils? thousandths?"),
    # "in" and "m" are also a word and a letter, so they count only where a unit would stand.
    "in": _any_of(
        r"inch(?:es)? zoll pouces? pollici pulg(?:adas?)? pol(?:egadas?)? дюим\w*",
        r'(?<![^\W\d])in\.?(?=\s*(?:[)\],;]|$)) [(\[]["″”][)\]] ^[^"]*(?<!\d)["″”]$',
    ),
    "m": _any_of("met(?:er|re|ro|ri)s?", r"(?<![^\W])[mм](?=\s*(?:[)\],;]|$))"),
}
_FRACTION = re.compile(r"(?<![\d.,])(?:0?[.,](0*)1|1\s*/\s*1(0+))\s*(?=[a-zμ\"]+\s*(?:[)\]]|$))")
_ODD_SCALE = _any_of(
    "counts? volts? mv adc div(?:isions?)? px pixels?", r"[x×*]\s*10 10\s*\^ \de-\d [(\[]v[)\]]"
)
_PER_SOMETHING = re.compile(
    r"(?<![a-z])(?:[mcuμ]?m|in|inch|deg|rad|°)\s*(?:/|per )\s*(?:deg|rad|s|°|min|grad)"
)

_CRANK = _any_of(
    "ca kw пкв [ab]tdc", "crank kurbel vilebrequin ciguenal manovella virabrequim колен 曲轴 クランク"
)
_RADIANS = _any_of(r"rad radians? radiant[ie]s? radianes рад", "弧度")
_DEGREES = _any_of(
    r"deg degs degrees? degres? grad[io]?s? graus? graden grader stopnie град\w*", r"° (?<![^\W\d])度"
)
_ANGLE = _any_of(
    r"ang angles? angular angulos? angol[oi] theta phi θ φ α alpha hoek kat uhel szog aci kulma rotation cad",
    "winkel vinkel угол кут 角 각도 camangle crankangle",
)
_ROLES = {
    Role.OTHER: _any_of(
        r"vel\w* acc acc?el\w* jerk speed rpm err\w* dev\w* diff\w* delta tol\w* limit upper lower temp "
        r"temperatur\w* pressure curvature force torque slope vitesse ecart fehler uncertainty sigma std z "
        r"marker flag status",
        "geschwindigkeit beschleunigung abweichung скорост ускорен 速度",
    ),
    Role.TIME: _any_of(
        r"time\w* date zeit datum temps tiempo tempo sec seconds? ms время", r"^t\b [(\[]s[)\]] 时间 時間"
    ),
    Role.NOMINAL: _any_of(r"nom nomin\w* theor\w* teoric\w* design target master expected ideal", "soll"),
    Role.RADIUS: _any_of("radius radial radio rayon raggio raio rho радиус", r"^r(?![\w]) 半径"),
    Role.X: _any_of("x"),
    Role.Y: _any_of("y"),
    Role.INDEX: _any_of(
        "",
        r"^(?:index|idx|station|step|sample|point|row|id|i|n|no|nr|num|number|schritt|punkt|#|n°)"
        r"\W*(?:no|nr|number|index)?\W*$ "
        r"^(?:reading|meas\w*)\W*(?:no|nr|number|#)\W*$ ^unnamed",
    ),
    Role.LIFT: _any_of(
        r"disp\w* height rise reading dial indicator gauge follower stroke travel measured actual lobe "
        r"intake inlet exhaust int exh levee deplacement alzata alzada spostamento desplazamiento elevac\w* "
        r"levant\w* deslocamento wznios skok zdvih lyft подъем\w* ход перемещение",
        r"lift hub einlass auslass messwert ^(?:s|h|weg|ist)(?![\w]) 升程 位移 リフト 変位 리프트",
    ),
}
_LOBE_LABEL = re.compile(
    r"(?:lobe|cam|came|camma|leva|nocken?|valve|cyl(?:inder)?|zylinder|serial|part)\W*(?:no|nr|number|name|id)?\W*"
)
_TURN_COUNT = _any_of("turns? revs? revolutions? pass cycle repeat trial umdrehung")
_ODD_ANGLE_UNIT = _any_of("gons? mrad revs? revolutions? turns counts? ticks? pulses? arcmin", "%")
_NUMBER_WITH_UNIT = re.compile(r"\d[\d.,]*\s*(?:[a-zμм]+|[\"”°])")
_UNIT_WORD = re.compile(rf"[(\[]?{UNIT_MARK}(?:/\S+)?[)\]]?", re.VERBOSE)
_ABOUT_VALUES = re.compile(r"unit|einheit|dimension|values|werte|ma(?:ss|ß)e")
# As above, but for the number of a lobe, as in "Lobe 2 mm".
_SIZE_WITH_UNIT = re.compile(rf"(?<![\w.,])(?<!lobe )(?<!lift )(?<!run ){_NUMBER_WITH_UNIT.pattern}")


@lru_cache(maxsize=256)
def _plain(text: str) -> str:
    """Lower case, without accents, and with spaces between the words of lift_mm or liftMm."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", re.sub("[º˚]", "°", text[:300].replace("″", '"')))
    bare = "".join(each for each in unicodedata.normalize("NFKD", text) if not "\u0300" <= each <= "\u036f")
    return unicodedata.normalize("NFC", bare).lower().strip()


def role(heading: str) -> Role:
    text = _plain(heading)
    if _PER_SOMETHING.search(text) or _ROLES[Role.OTHER].search(text):
        return Role.OTHER
    if _ROLES[Role.INDEX].search(text):
        return Role.INDEX
    length = length_unit(heading)
    if not length and (angle_kind(heading) or _ANGLE.search(text)):
        return Role.ANGLE
    for candidate, pattern in _ROLES.items():
        if pattern.search(text):
            return candidate
    return Role.LIFT if length else Role.UNKNOWN


def says_lift(heading: str) -> bool:
    return bool(_ROLES[Role.LIFT].search(_plain(heading)))


def labels_lobes(heading: str) -> bool:
    """Whether a column with this heading says which lobe each row belongs to."""
    return bool(_LOBE_LABEL.fullmatch(_plain(heading)))


def counts_turns(heading: str) -> bool:
    return bool(_TURN_COUNT.search(_plain(heading)))


def length_unit(text: str) -> str | None:
    """A key of MM_PER_LENGTH. The unit of a size, as in "Lift with 8 mm roller", does not count."""
    plain = _SIZE_WITH_UNIT.sub("", _FRACTION.sub("", _plain(text)))
    return next((unit for unit, pattern in _LENGTHS.items() if pattern.search(plain)), None)


def has_odd_angle_unit(heading: str) -> bool:
    return bool(_ODD_ANGLE_UNIT.search(_plain(heading)))


def unit_fraction(heading: str) -> float | None:
    """0.01 for "Lift (1/100 mm)" or "Lift (0.01 mm)", 1 for most headings, None for an unknown scale."""
    text = _plain(heading)
    if found := _FRACTION.search(text):
        return 0.1 ** (len(found[2]) if found[2] else len(found[1]) + 1)
    return None if _ODD_SCALE.search(text) else 1.0


def angle_kind(text: str) -> str | None:
    """One of crank, rad and deg. Degrees that are not called crank degrees may still be."""
    plain = _plain(text)
    if _RADIANS.search(plain):
        return "rad"
    return "crank" if _CRANK.search(plain) else "deg" if _DEGREES.search(plain) else None


def says_cam(heading: str) -> bool:
    return bool(re.search(r"cam|nocken|\bnw\b|leva|кулач|凸轮|カム", _plain(heading)))


def title_length_units(title: Iterable[str]) -> set[str]:
    """Units that lines of text give for the table."""
    units = set()
    for line in title:
        if _is_unit_row(line):
            units |= {length_unit(f"({word})") for word in line.split() if "/" not in word}
        elif _ABOUT_VALUES.search(_plain(line)) or says_lift(line):
            clauses = re.split(r"[,;]|(?<=[)\]])", _NUMBER_WITH_UNIT.sub("", _plain(line)))
            units |= {length_unit(clause) for clause in clauses if not _PER_SOMETHING.search(clause)}
    return {unit for unit in units if unit}


def _is_unit_row(line: str) -> bool:
    """In spaced text, a row with units for only some columns cannot be dealt out, and is left as a title."""
    return all(_UNIT_WORD.fullmatch(word) for word in line.split())


def title_angle_kind(title: Iterable[str]) -> str | None:
    """Crank or rad, if the lines say so and do not speak of cam degrees as well."""
    text = "\n".join(_NUMBER_WITH_UNIT.sub("", _plain(line)) for line in title)
    if re.search(r"(?m)^crank\b|crank\w*\W*(?:angle|deg)|deg\w*\W*crank|kurbelwinkel|°\s*(?:kw|ca)\b", text):
        return None if re.search(r"cam\w*\W*(?:angle|deg)|nockenwinkel", text) else "crank"
    return "rad" if re.search(r"(?m)\bradians\b|[(\[]rad[)\]]|^rad\b", text) else None
