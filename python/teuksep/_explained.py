"""Says which argument of a public call has the wrong type, where the bindings would list their C++ signatures.

The arguments are held against their annotations only once a call has failed, so a good call is only passed on.
"""

from __future__ import annotations

import functools
import inspect
import re
import sys
import traceback
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

import numpy as np

from teuksep._numbers import parts

Public = TypeVar("Public", bound=Callable[..., Any])

_BINDING_ERROR = re.compile("incompatible function arguments|bad_cast")
_ALIASES = {
    "Operand": "Expression | complex",
    "Symbolic": "Expression | Operator",
    "AnyFrame": "Frame | str",
    "Fields": "Field | VectorField | SymmetricField",
    "OfRadius": "Callable",
    "ArrayLike": "Numbers",
    "tuple": "Sequence",
    "Iterable": "Sequence",
}


def _succeeds(convert: Callable[[Any], object], x: object) -> bool:
    try:
        convert(x)
    except (TypeError, ValueError, OverflowError):
        return False
    return True


def _are_numbers(x: object) -> bool:
    return _succeeds(parts, x)


def _is_one(kind: type) -> Callable[[Any], bool]:
    def holds(x: Any) -> bool:
        return not isinstance(x, str | list | tuple) and np.ndim(x) == 0 and _succeeds(kind, x)

    return holds


_KINDS: dict[str, tuple[str, Callable[[Any], bool]]] = {
    "None": ("None", lambda x: x is None),
    "int": ("a whole number", _is_one(float)),
    "float": ("a real number", _is_one(float)),
    "complex": ("a number", _is_one(complex)),
    "str": ("text", lambda x: isinstance(x, str) and _succeeds(str.encode, x)),
    "Numbers": ("a number or an array", _are_numbers),
    "Callable": ("a function", callable),
    "Sequence": ("a sequence", lambda x: isinstance(x, Iterable)),
}


def _kinds(annotation: str) -> list[tuple[str, Callable[[Any], bool]]]:
    """The alternatives of an annotation, each as words and a test. One that is not known lets all pass."""
    while "[" in annotation:
        annotation = re.sub(r"\[[^][]*\]", "", annotation)
    kinds = []
    for name in annotation.split(" | "):
        own = getattr(sys.modules["teuksep"], name, None) or getattr(sys.modules["teuksep.ghp"], name, None)
        if name in _ALIASES:
            kinds += _kinds(_ALIASES[name])
        elif isinstance(own, type):
            kinds.append((f"of the class {name}", _is_of(own)))
        else:
            kinds.append(_KINDS.get(name, (name, lambda x: True)))
    return kinds


def _is_of(kind: type) -> Callable[[Any], bool]:
    return lambda x: isinstance(x, kind)


def _shown(x: object) -> str:
    is_plain = x is None or isinstance(x, str | int | float | complex)
    return f"{x!r:.40}" if is_plain else f"of the class {type(x).__name__}"


def _complaint(function: Callable[..., Any], arguments: tuple[Any, ...], keywords: dict[str, Any]) -> str | None:
    parameters = inspect.signature(function).parameters
    for name, x in (dict(zip(parameters, arguments, strict=False)) | keywords).items():
        if name in parameters and isinstance(annotation := parameters[name].annotation, str):
            kinds = _kinds(annotation)
            if not any(holds(x) for _, holds in kinds):
                return f"{name} must be {' or '.join(words for words, _ in kinds)}, but is {_shown(x)}"
    return None


def _is_ours(error: Exception) -> bool:
    """What a user's own function raises reaches them as it is."""
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    return bool(frame.f_globals.get("__name__", "").partition(".")[0] == "teuksep")


def explained(public: Public) -> Public:
    """For a function, or for a class and then all of its public methods."""
    if isinstance(public, type):
        for name, member in list(vars(public).items()):
            if not name.startswith("_") or (name.endswith("__") and name not in ("__reduce__", "__array_ufunc__")):
                if isinstance(member, classmethod | staticmethod):
                    setattr(public, name, type(member)(explained(member.__func__)))
                elif inspect.isfunction(member):
                    setattr(public, name, explained(member))
        return cast(Public, public)

    @functools.wraps(public)
    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            return public(*arguments, **keywords)
        except (TypeError, AttributeError, RuntimeError) as error:
            is_raw = _BINDING_ERROR.search(str(error)) is not None or str(getattr(error, "name", "")).startswith("_")
            if not (is_raw or isinstance(error, AttributeError)) or not _is_ours(error):
                raise
            complaint = _complaint(public, arguments, keywords)
            if complaint is None and not is_raw:
                raise
            name = public.__qualname__.removesuffix(".__init__")
            complaint = complaint or "an argument holds something of the wrong type: see its docstring"
            raise TypeError(f"in {name}, {complaint}") from None

    return cast(Public, call)
