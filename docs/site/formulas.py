"""Renders formulas when the site is built, so that it needs no script and no network.

A displayed formula is LaTeX, and becomes MathML. Within a sentence the pages write f_lm and e^(−iωt), which read well
as plain text, and here become subscripts and superscripts.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

GROUP = r"\((?:[^()]|\([^()]*\))*\)"
LETTERS = r"[A-Za-z0-9α-ω\u0304]+"
SCRIPT = re.compile(rf"(?<=[^\s(_^])(?:\^({GROUP}|−?{LETTERS})|_([−+]?{LETTERS}(?:,−m)?))|\b(s)(?=[YS]_)")


def mathml(latex: str, display: str) -> str:
    text: str = convert(latex, display=display)
    if unknown := re.search(r">(\\[a-zA-Z]+)<", text):
        raise ExtensionError(f"the formula {latex!r} has the unknown command {unknown[1]}")
    # Browsers draw a bar so thin that a conjugate could be missed, and leave no space around a function.
    text = re.sub(
        r"<mover>((?:(?!<mover>).)*?)<mo [^>]*>&#x0(?:00AF|2015);</mo></mover>", r'<mrow class="bar">\1</mrow>', text
    )
    return re.sub(r"<mi>(sin|cos|ln)</mi>", r'<mi class="function">\1</mi>', text)


def visit_inline(writer: Any, node: nodes.math) -> None:
    writer.body.append(mathml(node.astext(), "inline"))
    raise nodes.SkipNode


def visit_block(writer: Any, node: nodes.math_block) -> None:
    writer.body.append(f'<div class="math-block">{mathml(node.astext(), "block")}</div>')
    raise nodes.SkipNode


def with_scripts(text: str) -> Iterator[nodes.Node]:
    end = 0
    for match in SCRIPT.finditer(text):
        yield nodes.Text(text[end : match.start()])
        if raised := match[1]:
            yield nodes.superscript(text=raised[1:-1] if raised.startswith("(") else raised)
        else:
            yield nodes.subscript(text=match[2] or match[3])
        end = match.end()
    yield nodes.Text(text[end:])


def raise_and_lower(app: Sphinx, tree: nodes.document) -> None:
    """Not in the reference, whose comments are full of names such as rho_power."""
    if app.env.docname.startswith("reference/"):
        return
    for text in list(tree.findall(nodes.Text)):
        if isinstance(text.parent, nodes.paragraph | nodes.strong | nodes.emphasis) and SCRIPT.search(text):
            text.parent.replace(text, list(with_scripts(text)))


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_html_math_renderer("mathml", (visit_inline, None), (visit_block, None))
    app.connect("doctree-read", raise_and_lower)
    return {"parallel_read_safe": True}
