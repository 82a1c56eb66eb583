"""Writes the pages of the reference into docs/reference, and takes the site's contents from the lists in index.md."""

from __future__ import annotations

import inspect
import re
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import cpp_reference
from sphinx.application import Sphinx
from sphinx.ext.autodoc.mock import mock
from sphinx.util import logging

LOGGER = logging.getLogger(__name__)
PYTHON_PREFACE = """
The examples assume ``import numpy as np``, ``import teuksep as ts`` and ``from teuksep import ghp``. In a signature,
``Numbers`` is a number, an array or decimal text. ``Result`` is a number or an array, and in 32 digits a
``DoubleDouble``. ``OfRadius`` is a function of r, and ``AnyFrame`` a ``Frame`` or the name of its coordinates.
"""
SMALL_SCOPES = ("limits::", "version::", "ghp::leg::")  # whose names mean other things elsewhere
CPP_LABELS: dict[str, str] = {}  # by name, once the reference is written
# Each page has the public names of these private modules.
PYTHON_PAGES = {
    "Numbers, errors and the black hole": ("_background", "_numbers", "_errors", "_kernels"),
    "Harmonics and Fourier series": ("_harmonics", "_spheroidal", "_expansions"),
    "The GHP algebra": ("ghp/_expressions", "ghp/_vocabulary", "ghp/_normal_forms"),
    "Tensors and the catalogue": ("ghp/_tensors", "ghp/_catalogue", "ghp/_generic"),
    "Inputs, plans and results": (
        "_inputs",
        "_pipeline",
        "_options",
        "_modes",
        "_charts",
        "_separated_form",
        "_input_files",
    ),
    "Radial solutions and the sourced equation": ("_radial", "_solution"),
    "Orbits and particles": ("_orbits",),
    "Fields of particles, and punctures": ("_self_force", "_puncture"),
    "Ringdown": ("_ringdown", "_shifts"),
}


def python_pages() -> Iterator[tuple[str, str]]:
    with mock(["teuksep._native"]):
        import teuksep
    left = {f"{x.__name__}.{name}" for x in (teuksep, teuksep.ghp) for name in x.__all__} - {"teuksep.ghp"}
    for topic, files in PYTHON_PAGES.items():
        title = f"Python: {topic}"
        parts = [
            f"{title}\n{'=' * len(title)}",
            PYTHON_PREFACE,
        ]
        for file in files:
            module = teuksep.ghp if file.startswith("ghp/") else teuksep
            parts.append(f".. currentmodule:: {module.__name__}")
            source = (Path(teuksep.__file__).parent / f"{file}.py").read_text()
            for name in re.findall(r"^(?:def |class )?(\w+)", source, re.MULTILINE):
                if f"{module.__name__}.{name}" in left:
                    left.remove(f"{module.__name__}.{name}")
                    parts.append(directive(name, getattr(module, name)))
        yield files[0].replace("/", "").lstrip("_"), "\n\n".join(parts) + "\n"
    for name in sorted(left):
        LOGGER.warning("%s is on no page of the reference", name)


def directive(name: str, x: object) -> str:
    if not x.__doc__ or x.__doc__ == type(x).__doc__:
        LOGGER.warning("%s has no docstring", name)
    if inspect.isclass(x):
        ignored = "tuple, dict, int, BaseException, Expression, Tensor"  # the bases whose members are not repeated
        return f".. autoclass:: {name}\n   :members:\n   :special-members: __call__\n   :inherited-members: {ignored}"
    return f".. autofunction:: {name}" if inspect.isfunction(x) else f".. py:data:: {name}\n\n   {x.__doc__}"


def toctree(pages: list[str], option: str) -> str:
    return "\n".join(["```{toctree}", option, "", *pages, "```", ""])


def labels_by_name(entries: list[cpp_reference.Entry]) -> dict[str, str]:
    """A member goes by its full name, and by its own if no other class has that."""
    members = [(name, x) for entry in entries for x in entry.members if not x.is_data for name in x.names]
    owners = Counter(name.rpartition("::")[2] for name in {name for name, _ in members})
    named = [(name.rpartition("::")[2], x) for x in entries for name in x.names if not name.startswith(SMALL_SCOPES)]
    named += members + [(own, x) for name, x in members if owners[own := name.rpartition("::")[2]] == 1]
    return {name: cpp_reference.label(x) for name, x in reversed(named)}


def write_reference(app: Sphinx) -> None:
    folder = Path(app.srcdir) / "reference"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    with tempfile.TemporaryDirectory() as work:
        entries = cpp_reference.public_entries(Path(work))
    CPP_LABELS.update(labels_by_name(entries))
    for complaint in cpp_reference.undocumented(entries):
        LOGGER.warning(complaint)
    for language, title, suffix, pages in (
        ("cpp", "C++ reference", "md", dict(cpp_reference.pages(entries))),
        ("python", "Python reference", "rst", dict(python_pages())),
    ):
        for name, text in pages.items():
            (folder / f"{language}_{name}.{suffix}").write_text(text)
        names = [f"{language}_{x}" for x in pages]
        (folder / f"{language}.md").write_text(f"# {title}\n\n" + toctree(names, ":maxdepth: 1"))


def add_contents(app: Sphinx, page: str, source: list[str]) -> None:
    """Each section of index.md is a part of the menu, with the pages that its list links to."""
    if page != "index":
        return
    for title, text in re.findall(r"^## (.*)\n((?:(?!## ).*\n)*)", source[0], re.MULTILINE):
        pages = re.findall(r"^- \[.*?\]\((.*?)\.md\)", text, re.MULTILINE)
        generated = ["reference/cpp", "reference/python"] if title == "Reference" else []
        source[0] += "\n" + toctree(generated + pages, f":hidden:\n:caption: {title}")
    links = "the [C++ reference](reference/cpp.md) and the [Python reference](reference/python.md)"
    source[0] = source[0].replace("the C++ reference and the Python reference", links)


def link_to_signatures(app: Sphinx, page: str, source: list[str]) -> None:
    """Code in a sentence or a table that starts with a C++ name leads to that name's entry."""

    def linked(match: re.Match[str]) -> str:
        name = match["name"] or ""
        is_distinct = name in CPP_LABELS and (name[0].isupper() or "_" in name or match["rest"].startswith(("(", "<")))
        return f"[{match[0]}](#{CPP_LABELS[name]})" if is_distinct else match[0]

    if not page.startswith("reference/") and page != "python":
        untouched = r"(?s:```.*?```)|^(?:#|    ).*|\[[^]\n]*\]\("
        code = r"`(?P<name>\w+(?:::\w+)?)?(?P<rest>[^`\n]*)`"
        source[0] = re.sub(f"{untouched}|{code}", linked, source[0], flags=re.MULTILINE)


def skip_fields(app: Sphinx, what: str, name: str, member: object, skip: bool, options: object) -> bool | None:
    """The section Attributes describes those."""
    is_method = inspect.isroutine(member) and type(member).__name__ != "_tuplegetter"
    return True if what == "class" and not (is_method or isinstance(member, property | cached_property)) else None


def as_restructured_text(app: Sphinx, what: str, name: str, member: object, options: object, lines: list[str]) -> None:
    """A docstring is plain text, and may describe several attributes in one line."""
    text, mark, example = "\n".join(lines).partition("\nExample:")
    text = re.sub(r"(`[^`]*`)|([|*])", lambda x: x[1] or "\\" + x[2], text)
    text = re.sub(
        r"^    (\w+(?:, \w+)+): (.*)",
        lambda x: "\n".join(f"    {one}: {x[2]}" for one in x[1].split(", ")),
        text,
        flags=re.MULTILINE,
    )
    lines[:] = (text + mark + example).split("\n")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", write_reference)
    app.connect("source-read", add_contents)
    app.connect("source-read", link_to_signatures)
    app.connect("autodoc-process-docstring", as_restructured_text, priority=100)
    app.connect("autodoc-skip-member", skip_fields)
    return {"parallel_read_safe": True}
