"""The library's exceptions and its warning."""

import inspect
import re
import warnings


class TeuksepError(Exception):
    """The base of all our exceptions."""


class InvalidInput(TeuksepError, ValueError):
    """An argument breaks a rule or a limit. The message names the value and the rule."""


class NotConverged(TeuksepError, RuntimeError):
    """The arguments are valid, but no answer that can be trusted was reached."""


class Cancelled(TeuksepError, RuntimeError):
    """A progress callback returned False."""


class FileError(TeuksepError, OSError):
    """A file does not hold what it should. The message names the file and the dataset."""


class AccuracyWarning(UserWarning):
    """The result has fewer digits than one would expect. The message names the cure."""


def in_python_terms(message: str | bytes) -> str:
    """A message of the C++ library, with its names spelled as they are here."""
    text = message.decode(errors="replace") if isinstance(message, bytes) else message
    for pattern, spelling in (
        (r"^teuksep: ", ""),
        (r"Options::(\w+)", r"the option \1"),
        (r"Basis::(\w+)", r'basis="\1"'),
        (r"Products::(\w+)", r'products="\1"'),
        (r"(?<=\w)::(?=\w)", "."),
        (r"(a )?wider Real", 'more digits (precision="dd" has 32)'),
        (r"range of Real", "range of a double"),
        (r"digits of Real", "digits of the precision"),
        (r"in Real and", 'with precision="dd" and'),
        (r"see its (frequencies|labels)\(\)", "see its m, omega, k and n"),
    ):
        text = re.sub(pattern, spelling, text)
    return text


def warn(message: str) -> None:
    """Warns at the user's line."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "teuksep":
        level, frame = level + 1, frame.f_back
    warnings.warn(in_python_terms(message), AccuracyWarning, stacklevel=level)


def warn_unused(reason: str, **is_given: bool) -> None:
    """Names the arguments that were given and have no effect."""
    if names := [name for name, given in is_given.items() if given]:
        warn(f"{', '.join(names)} {'has' if len(names) == 1 else 'have'} no effect {reason}")


def require_class(name: str, x: object, kind: type) -> None:
    if not isinstance(x, kind):
        raise TypeError(f"{name} must be of the class {kind.__name__}, not {type(x).__name__}")


def choice(name: str, word: str, words: tuple[str, ...]) -> int:
    """The number of a word in the C++ enumeration that has these words."""
    if not isinstance(word, str) or word not in words:
        raise InvalidInput(f"{name} = {word!r} must be one of {', '.join(words)}")
    return words.index(word)
