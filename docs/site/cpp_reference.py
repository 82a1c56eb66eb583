"""The C++ reference, as Markdown. Doxygen finds the public names, and the headers' own comments describe them.

A name is public unless it lies in `detail`, is private, or takes or returns a type of `detail`. Its comment is the
`///` lines above it, or the `///<` after it. A comment that ends in a colon holds for all declarations down to the next
blank line. An operator with none shares that of the operator before, and an overload that of an earlier one.
"""

from __future__ import annotations

import re
import subprocess
import textwrap
import xml.etree.ElementTree as ET
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = {
    "core": "Numbers, errors and the black hole",
    "harmonics": "Spherical harmonics and 3j symbols",
    "spheroidal": "Spheroidal harmonics",
    "fourier": "Fourier series",
    "ghp": "The GHP algebra",
    "teukolsky": "Tensors and the catalogue",
    "pipeline": "Inputs, plans and results",
    "radial": "Radial solutions and the sourced equation",
    "orbits": "Orbits and particles",
    "self_force": "Fields of particles, and punctures",
    "ringdown": "Ringdown",
    "io": "Files",
    "mpi": "MPI",
}
DOXYFILE = """
INPUT = include
RECURSIVE = YES
EXCLUDE_PATTERNS = *-inl.hpp
EXCLUDE_SYMBOLS = teuksep::detail teuksep::detail::* boost::* std::* Eigen::*
EXTRACT_ALL = YES
GENERATE_HTML = NO
GENERATE_LATEX = NO
GENERATE_XML = YES
XML_PROGRAMLISTING = NO
QUIET = YES
"""
NEEDS_NO_COMMENT = re.compile(r"= (default|delete)|^using (Value|Series|X) =")


@dataclass
class Entry:
    """One or more declarations that share a comment."""

    names: list[str]
    header: Path
    line: int
    signatures: list[str]
    comment: str
    is_data: bool
    members: list[Entry] = field(default_factory=list)


@cache
def lines_of(header: Path) -> list[str]:
    return header.read_text().splitlines()


def code_of(line: str) -> str:
    return line.partition("//")[0].strip()


def first_line(lines: list[str], line: int) -> int:
    """A declaration begins after a comment, a blank line, or the end of the statement before."""
    while (
        (above := code_of(lines[line - 1]))
        and not above.startswith("#")
        and not above.endswith((";", "{", "}", "public:"))
    ):
        line -= 1
    return line - (above.startswith("requires") and above.endswith("}")) * 2


def declaration(lines: list[str], first: int, kind: str) -> tuple[str, int]:
    """Its text without a body, and the line on which that ends."""
    text, depth = "", 0
    indent = len(lines[first]) - len(lines[first].lstrip())
    for number in range(first, len(lines)):
        code = lines[number][indent:] if kind == "enum" else lines[number].partition("//")[0].rstrip()[indent:]
        for k, c in enumerate(code):
            has_body = kind in ("function", "friend", "class", "struct") and not code.lstrip().startswith("requires")
            starts_body = has_body and (c == "{" or (c == ":" and (text + code[:k]).rstrip().endswith(")")))
            if depth == 0 and (c == ";" or starts_body) and "//" not in code[:k]:
                return (text + code[:k]).rstrip() + ";", number
            depth += (c in "({") - (c in ")}")
        text += code + "\n"
    raise ValueError(f"a declaration has no end: {lines[first]}")


def comment_of(lines: list[str], first: int, last: int) -> str:
    above = first
    while lines[above - 1].lstrip().startswith("///"):
        above -= 1
    own = [x.lstrip()[3:].removeprefix(" ") for x in lines[above:first]]
    return "\n".join(own) or lines[last].partition("///<")[2].strip()


@cache
def helper_names() -> set[str]:
    """The concepts, traits and alias templates, which can stand in a public signature."""
    text = "".join(x.read_text() for x in ROOT.glob("include/**/*.hpp"))
    return set(re.findall(r">\n(?:concept|using|inline constexpr bool) (\w+) =", text))


def for_users(signature: str) -> str:
    """Without what only the compiler needs. An index is an int that refuses fractions."""
    signature = re.sub(r"\[\[nodiscard.*?\]\] |\binline |\bfriend ", "", signature)
    signature = re.sub(r"detail::WholeNumber", "int", signature)
    signature = re.sub(r"detail::(\w+)", lambda x: x[1] if x[1] in helper_names() else x[0], signature)
    signature = re.sub(r"std::type_identity_t<((?:[^<>]|<(?:[^<>]|<(?:[^<>]|<[^<>]*>)*>)*>)*)>", r"\1", signature)
    return re.sub(r"\n {4,}(?!requires)", "\n    ", signature)


def continues(previous: Entry | None, name: str, header: Path, line: int) -> bool:
    """Whether a declaration with no comment belongs to the entry before."""
    if previous is None or previous.header != header:
        return False
    if name.startswith("operator") and previous.names[0].rpartition("::")[2].startswith("operator"):
        return True
    return previous.comment.endswith(":") and all(lines_of(header)[previous.line : line])


def entries_of(nodes: list[tuple[str, ET.Element]]) -> Iterator[tuple[Entry, ET.Element]]:
    """Those of one scope, in the order of the source."""

    def place(node: ET.Element) -> tuple[Path, int]:
        location = node.find("location")
        assert location is not None
        return ROOT / location.attrib["file"], int(location.attrib["line"]) - 1

    previous: Entry | None = None
    known: dict[tuple[Path, str], Entry] = {}
    for name, node in sorted(nodes, key=lambda x: place(x[1])):
        (header, line), kind = place(node), node.attrib["kind"]
        lines = lines_of(header)
        first = first_line(lines, line)
        signature, last = declaration(lines, first, kind)
        signature, comment = for_users(signature), comment_of(lines, first, last)
        if node.tag == "compounddef" or kind in ("variable", "typedef"):  # its base, or its value
            signature = re.sub(r"(?s)( =\s[^;=]*| : [^;]*|(?<=\w)\{[^;]*)(detail::|field_at).*", ";", signature)
        is_hidden = (
            "detail::" in signature or re.match(r"(?s)(template <.*>\s*)?class \w+;", signature) and kind == "friend"
        )
        if is_hidden or (not comment and NEEDS_NO_COMMENT.search(signature)):
            continue
        if previous and (previous.header, previous.line) == (header, first):  # as in `Real t, r;`
            previous.names.append(name)
            continue
        shared = (
            None if comment else previous if continues(previous, name, header, first) else known.get((header, name))
        )
        if shared and node.tag != "compounddef":
            shared.names += [name] * (name not in shared.names)
            shared.signatures.append(signature)
            continue
        previous = known[header, name] = Entry([name], header, first, [signature], comment, kind == "variable")
        yield previous, node


def name_of(node: ET.Element) -> str:
    return node.findtext("name") or node.findtext("compoundname") or ""


def public_entries(work: Path) -> list[Entry]:
    """Those of the namespaces, each with its members."""
    settings = f"{DOXYFILE}\nOUTPUT_DIRECTORY = {work}"
    subprocess.run(["doxygen", "-"], input=settings, text=True, cwd=ROOT, check=True, capture_output=True)
    roots = [
        ET.parse(x).getroot()[0]
        for kind in ("namespace", "class", "struct", "concept")
        for x in work.glob(f"xml/{kind}*.xml")
    ]
    compounds = {x.attrib["id"]: x for x in roots}
    concepts = [x for x in roots if x.attrib["kind"] == "concept"]

    def scope(compound: ET.Element, prefix: str) -> list[Entry]:
        inner = [x.attrib["refid"] for x in compound.findall("innerclass") if x.get("prot", "public") == "public"]
        nodes = [compounds[x] for x in inner if x in compounds]
        nodes += [x for x in concepts if name_of(x).rpartition("::")[0] == name_of(compound)]
        nodes += [x for x in compound.iter("memberdef") if x.get("prot") == "public"]
        named = [(name_of(x).rpartition("::")[2], x) for x in nodes]
        found = list(entries_of(named))
        for entry, node in found:
            entry.names = [prefix + x for x in entry.names]
            if node.tag == "compounddef" and node.attrib["kind"] != "concept":
                entry.members = scope(node, entry.names[0] + "::")
        return [entry for entry, _ in found]

    names = {name_of(x): x for x in roots if x.attrib["kind"] == "namespace"}
    public = {name: x for name, x in names.items() if name.startswith("teuksep") and "detail" not in name}
    return [entry for name, x in sorted(public.items()) for entry in scope(x, (name + "::").removeprefix("teuksep::"))]


def undocumented(entries: list[Entry]) -> Iterator[str]:
    for x in entries:
        if not x.comment:
            yield f"{x.header.relative_to(ROOT)}:{x.line + 1}: {x.names[0]} has no comment"
        yield from undocumented(x.members)


def prose(comment: str) -> str:
    """A comment is plain text, but for `code`, and indented lines, which are formulas."""
    blocks = []
    for formula, text in re.findall(
        r"((?:^ {4}.*\n)+)|((?:^(?! {4}).*\n)+)", re.sub(r":\Z", ".", comment) + "\n", re.M
    ):
        escaped = re.sub(r"(`[^`]*`)|([*_<>|\[\]$\\#]|^[-+])", lambda x: x[1] or "\\" + x[2], text, flags=re.M)
        blocks.append(f"```text\n{formula}```" if formula else escaped.strip())
    return "\n\n".join(blocks)


def with_data(signature: str, data: list[Entry]) -> str:
    """A struct with its data members in their order, which a designated initialiser must keep."""
    lines = []
    for x in data:
        comment = x.comment.splitlines()
        if len(x.signatures) == len(comment) == 1 and len(x.signatures[0] + comment[0]) < 76:
            lines.append(f"{x.signatures[0]}  // {comment[0]}")
        else:
            lines += [f"// {y}" for y in textwrap.wrap(x.comment, 76)] + x.signatures
    return signature.removesuffix(";") + " {\n" + textwrap.indent("\n".join(lines), "  ") + "\n};"


def section(entry: Entry, level: int) -> str:
    title = ", ".join(f"`{x if k == 0 else x.rpartition('::')[2]}`" for k, x in enumerate(entry.names))
    signatures = "\n".join(entry.signatures)
    if data := [x for x in entry.members if x.is_data]:
        signatures = with_data(signatures, data)
    heading = f"({label(entry)})=\n{'#' * level} {title}"
    parts = [heading, f"```cpp\n{signatures}\n```", prose(entry.comment)]
    return "\n\n".join(parts + [section(x, level + 1) for x in entry.members if not x.is_data])


def label(entry: Entry) -> str:
    return f"cpp-{entry.header.parent.name}-{entry.header.stem}-{entry.line}"


def pages(entries: list[Entry]) -> Iterator[tuple[str, str]]:
    """The name and the text of each."""
    by_layer: dict[str, list[Entry]] = {layer: [] for layer in PAGES}
    for x in sorted(entries, key=lambda x: (len(x.header.parts), x.header, x.line)):
        folder = x.header.relative_to(ROOT / "include/teuksep").parts[0]
        by_layer["core" if folder == "version.hpp" else folder].append(x)
    for layer, title in PAGES.items():
        header = "teuksep" if layer == "core" else layer
        start = f"# C++: {title}\n\nInclude `<teuksep/{header}.hpp>`. All names are in the namespace `teuksep`."
        yield layer, "\n\n".join([start, *(section(x, 2) for x in by_layer[layer])]) + "\n"
