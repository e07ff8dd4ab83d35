"""The example studies that come with the program."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from firerisk.project.files import SUFFIX

FIRST_EXAMPLE = "published_hall"


@dataclass(frozen=True)
class Example:
    """An example's file, its title and the first sentence of its note."""

    path: Path
    title: str
    summary: str


def example_folder() -> Path:
    """Return the folder of the examples: inside the package once installed, at the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    shipped = package / "example_projects"
    return shipped if shipped.is_dir() else package.parents[1] / "projects"


@cache
def examples() -> list[Example]:
    """Return the examples, the introductory one first."""
    found = []
    for path in sorted(example_folder().glob(f"*{SUFFIX}"), key=lambda p: (p.stem != FIRST_EXAMPLE, p.stem)):
        # Only the lines before the first table, since the start page waits for this.
        content = tomllib.loads(path.read_text(encoding="utf-8").partition("\n[")[0])
        summary = re.split(r"\. (?=[A-Z])", " ".join(content.get("note", "").split()))[0].rstrip(".")
        found.append(Example(path, content["title"], f"{summary}." if summary else path.name))
    return found
