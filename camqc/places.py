"""Where the user's own data lives."""

import os
from pathlib import Path


def data_folder() -> Path:
    """Holds history, settings, unsaved readings and the log. `CAMQC_HOME` moves it. It may not exist yet."""
    if chosen := os.environ.get("CAMQC_HOME"):
        return Path(chosen).expanduser()
    from platformdirs import user_data_path

    return user_data_path("camqc", appauthor=False)
