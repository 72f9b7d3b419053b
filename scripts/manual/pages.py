"""The manual's pages, the places in them that a command fills, and their links."""

import re
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PICTURES = ROOT / "docs" / "pictures"

SLOT = re.compile(r"<!-- table (\w+) -->\n.*?<!-- end -->", re.DOTALL)


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def read(page: Path) -> str:
    return page.read_text(encoding="utf-8")


def slots() -> dict[str, Path]:
    """The page of each table."""
    return {name: page for page in pages() for name in SLOT.findall(read(page))}


def fill(page: Path, name: str, content: str) -> None:
    filled = f"<!-- table {name} -->\n\n{content}\n\n<!-- end -->"
    draft = page.with_suffix(".new")
    draft.write_text(SLOT.sub(lambda slot: filled if slot[1] == name else slot[0], read(page)), encoding="utf-8")
    draft.replace(page)


def prose(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", read(page), flags=re.DOTALL | re.MULTILINE)


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links() -> Iterator[str]:
    for page in pages():
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                yield f"{page.relative_to(ROOT)}: the link {link} leads nowhere"
