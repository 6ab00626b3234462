"""What every public function does on the way in and out."""

import functools
import os
import sys
import warnings
from collections.abc import Callable, Iterable
from typing import Any, ParamSpec, Self, TypeAlias, TypeVar

from ._native import Error

Path: TypeAlias = str | os.PathLike[str]
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Value = TypeVar("Value")


def checked(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Makes an `Error` of a value that Rust's types cannot hold, such as a negative count."""

    @functools.wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        try:
            return function(*arguments, **keywords)
        except OverflowError as error:
            raise Error(f"{function.__name__}: a count or an index is negative or too large") from error
        except ValueError as error:
            raise Error(f"{function.__name__}: {error}") from error

    return call


def warn(notes: Iterable[str]) -> None:
    """Passes on what the command would print as notes, in the name of the package's caller."""
    for note in notes:
        level, frame = 1, sys._getframe()
        while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(note, stacklevel=level)


def expect(what: str, value: Value, *kinds: type) -> Value:
    """The value, or a `TypeError` if it is of none of these kinds."""
    if not isinstance(value, kinds):
        raise TypeError(f"expected {what}, not {type(value).__name__}")
    return value


class Wrapper:
    """The Python form of one of the library's values."""

    __slots__ = ("_core",)
    _core: Any

    @classmethod
    def _of(cls, native: object) -> Self:
        wrapper = cls.__new__(cls)
        wrapper._core = native
        return wrapper
