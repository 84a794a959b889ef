"""What can go wrong with the database."""

from camqc.errors import CamqcError


class HistoryError(CamqcError):
    """A database or a stored record cannot be used. The message never holds a password."""
