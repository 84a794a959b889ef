"""What a reader asks when a file could mean more than one thing."""

import re
from typing import Literal

from camqc.errors import InputError

Setting = Literal["unit", "angle", "lobe"]


class AmbiguityError(InputError):
    """The file is sound, but `setting` must be given. `cause` is the message without its flags."""

    def __init__(self, source: str, setting: Setting, cause: str, cure: str) -> None:
        super().__init__(f"{source}: {cause} {cure}")
        self.setting = setting
        self.cause = cause
        self.cure = cure


def without_flag(note: str) -> str:
    """A reader's note for someone who is not at a command line."""
    return re.sub(r"; --\w+ [^;]*$", ".", note)
