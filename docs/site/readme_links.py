"""Checks what Sphinx does not see: the links of the README, and the pages that comments and docstrings name."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def anchors(page: Path) -> list[str]:
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings]


def broken() -> Iterator[str]:
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", (ROOT / "README.md").read_text()):
        target = ROOT / (path or "README.md")
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield f"README.md links to {path}#{anchor}, which does not exist"
    for pattern in ("include/**/*.hpp", "examples/**/*.?pp", "python/**/*.?pp", "python/**/*.py"):
        for source in ROOT.glob(pattern):
            for page in re.findall(r"docs/[\w/]+\.md", source.read_text()):
                if not (ROOT / page).exists():
                    yield f"{source.relative_to(ROOT)} names {page}, which does not exist"


if __name__ == "__main__":
    sys.exit("\n".join(broken()) or None)
