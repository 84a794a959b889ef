"""One module a driver. Any module here is found by its name; there is no list to edit."""

import pkgutil
from importlib import import_module

from camqc.errors import InputError, suggest
from camqc.rig.driver import Driver
from camqc.rig.options import Role

MANUAL = "manual"  # the angle source that has no port: an operator with a degree wheel


def all_drivers() -> dict[str, Driver]:
    return {name: _load(name) for name in _module_names()}


def driver_names(role: Role) -> list[str]:
    names = [name for name, driver in all_drivers().items() if role in driver.options]
    return [*names, MANUAL] if role == "angle" else names


def find_driver(name: str, role: Role) -> Driver:
    if name in _module_names() and role in (driver := _load(name)).options:
        return driver
    what = "an indicator driver" if role == "indicator" else "an angle driver"
    raise InputError(f'"{name}" is not {what}. {suggest(name, driver_names(role))}')


def _module_names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__))


def _load(name: str) -> Driver:
    driver: Driver = import_module(f"{__name__}.{name}").DRIVER
    return driver
