"""Numbers in brackets, as Python, MATLAB, Maple and JSON print them, as plain lines."""

import re

_ROW = re.compile(r"[\[({] *[-+.\d][-+.\deE]*[,; \t]+[-+.\d][-+.\deE,; \t]*[\])}]")
# It may run on to another line only after a comma. Without one, each line is a row of a matrix.
_LIST = re.compile(r"[\[({]\s*+((?:[-+.\d][-+.\deE]*+(?:,\s*+|[ \t]*+))++)\s*+[\])}]")
_MATRIX = re.compile(r"\s*+(?:\w++ *+= *+)?\[([-+.\deE,;\s]++)\];?\s*")
_NAME = re.compile(r"""([^\W\d][\w ()°/]*?)["']? *:?[=:][\w. (]*$""")
_SHORTEST_LIST = 8
_LONGEST_NAME = 80


def without_brackets(text: str) -> str:
    if lists := _lists_as_rows(text):
        return lists
    if matrix := _MATRIX.fullmatch(text):
        return "\n" * text.count("\n", 0, matrix.start(1)) + re.sub(r"; *\n?", "\n", matrix[1])
    if len(_ROW.findall(text[:5000])) < 3:
        return text
    text = re.sub(r"[\])}][ ,;]*[\[({]", ")\n(", text)
    return re.sub(r"(?m)^[^\n#(\[{]{0,40}[\[({][\[({ ]*(?=[-+.\d][^\n]*$)|[\])}][\])} ,;]*$", "", text)


def _lists_as_rows(text: str) -> str:
    """A row for each long list, after its name, if the text is little but a few such lists."""
    if not any(bracket in text[:5000] for bracket in "[({"):
        return ""
    rows: list[str] = []
    covered = 0
    for found in _LIST.finditer(text):
        numbers = found[1].replace(",", " ").split()
        if len(numbers) < max(_SHORTEST_LIST, 2 * len(rows) + 3):
            return ""
        name = _NAME.search(text[max(0, found.start() - _LONGEST_NAME) : found.start()])
        rows.append("\t".join([name[1] if name else "", *numbers]))
        covered += len(found[0])
    return "\n".join(rows) if 2 * covered > len(text) else ""
