"""Lets the server take a member of an enumeration that is newer than its copy of the protocol."""

from enum import Enum
from typing import Any


def accept_unknown_members(converter: Any) -> None:
    """An unknown member stays a plain number or string, which equals no member that we know."""

    def member(value: object, kind: type[Enum]) -> object:
        try:
            return kind(value)
        except ValueError:
            if isinstance(value, int | str):
                return value
            raise

    converter.register_structure_hook(Enum, member)
    # These enumerations are also `int` or `str`, whose hooks would be chosen first.
    for base in (int, str):
        for kind in base.__subclasses__():
            if issubclass(kind, Enum) and kind.__module__ == "lsprotocol.types":
                converter.register_structure_hook(kind, member)
