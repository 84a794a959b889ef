"""The [service] table of a part file."""

from camqc.files.toml_tables import Table
from camqc.files.toml_writer import Values, tidy
from camqc.parts.service import Service

_FIELDS = {"mass": "mass_kg", "preload": "preload_n", "spring_rate": "spring_rate_n_per_mm"}


def read_service(table: Table, mm_per_unit: float) -> Service:
    table.allow_only(_FIELDS)
    table.require(*_FIELDS)
    numbers = {field: table.number(key) or 0.0 for key, field in _FIELDS.items()}
    with table.located():
        return Service(**numbers)


def service_values(service: Service, mm_per_unit: float) -> Values:
    return {key: tidy(getattr(service, field)) for key, field in _FIELDS.items()}
