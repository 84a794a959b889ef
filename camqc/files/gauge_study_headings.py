"""What the headings of a gauge study mean, in the languages that shops write them in."""

import re
import unicodedata
from enum import Enum


class Role(Enum):
    PART = (
        "part parts piece pieces sample item specimen cam serial teil teile prufling pieza pezzo peca detal"
    )
    OPERATOR = (
        "operator operators op oper appraiser inspector tester technician person prufer pruefer bediener "
        "operateur operador operario operatore evaluador avaliador"
    )
    TRIAL = (
        "trial trials repeat repetition replicate replication rep run try round versuch durchgang "
        "wiederholung essai ensayo intento repeticion prova ripetizione repeticao"
    )
    VALUE = (
        "value values measurement measurements measure measured reading readings result response data y "
        "wert messwert messung valeur mesure valor medida medicion medicao valore misura"
    )
    # Worked out by the sheet, or kept beside the measurements.
    OTHER = (
        "mean average avg ave range total sum min max sd stdev xbar mittelwert spannweite moyenne etendue "
        "media promedio rango date time datum no nr n row index order runorder stdorder note notes comment "
        "remark remarks unit tolerance reference nominal"
    )


_ROLES = {word: role for role in Role for word in role.value.split()}
_COUNTERS = {"no", "nr", "n", "num", "number", "id", "name", "index"}


def role_of(heading: str) -> Role | None:
    """ "Part no." and "Messwert [mm]" have one. "Trial 2" is a column of measurements, and has none."""
    words = _words(heading)
    named = [word for word in words if word not in _COUNTERS] or words
    roles = [_ROLES.get(word) for word in named]
    if Role.OTHER in roles and (len(roles) == 1 or Role.VALUE not in roles or roles[0] is Role.OTHER):
        return Role.OTHER
    if any(word.isdigit() for word in words):
        return None
    if Role.VALUE in roles:
        return Role.VALUE if named == words else Role.TRIAL  # "Reading no." counts the readings
    return roles[0] if len(set(roles)) == 1 else None


def operator_of(heading: str) -> str | None:
    """Who took a numbered column: "A" of "A2", "" of "Trial 2" or "2". None if it is not numbered."""
    found = re.fullmatch(r"(.*?)[\W_]*\d+\W*", _without_unit(heading))
    if not found:
        return None
    stem = found[1]
    if role_of(stem) is Role.OPERATOR:
        return None
    last = re.search(r"[^\W\d_]+$", stem)
    if last and role_of(last[0]) in (Role.TRIAL, Role.VALUE):
        stem = stem[: last.start()]
    return stem.strip(" _-,.")


def _without_unit(heading: str) -> str:
    return re.sub(r"[(\[].*?[)\]]|[\s_,/]+(?:mm|µm|um|in)$", "", heading).strip()


def _words(heading: str) -> list[str]:
    plain = "".join(
        each
        for each in unicodedata.normalize("NFD", _without_unit(heading))
        if not unicodedata.combining(each)
    )
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=ID|No|Nr|Num|Name)", " ", plain).lower())
