"""Exit statuses, which scripts rely on."""

from enum import IntEnum


class Status(IntEnum):
    DONE = 0
    FAIL = 1
    ERROR = 2
    INCONCLUSIVE = 3

    @classmethod
    def of_verdict(cls, verdict: str) -> "Status":
        return {"pass": cls.DONE, "fail": cls.FAIL, "inconclusive": cls.INCONCLUSIVE}[verdict]
