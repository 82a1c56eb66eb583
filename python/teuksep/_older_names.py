"""Keywords that have been renamed, and still work."""

import functools
from collections.abc import Callable
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


def older_keywords(**newer: str) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """Each keyword here is an older name of the one that it is given."""

    def decorate(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
        @functools.wraps(function)
        def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
            for old in newer.keys() & keywords.keys():
                if newer[old] in keywords:
                    raise TypeError(f"{old} is the older name of {newer[old]}, so give only one of them")
                keywords[newer[old]] = keywords.pop(old)
            return function(*arguments, **keywords)

        return call

    return decorate
