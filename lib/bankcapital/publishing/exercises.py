"""A chapter's exercises and their solutions."""

import re

from bankcapital.publishing.chapters import Chapter, read_page

_MARK = re.compile(r"^```\{solution-(?:start\} (\S+)|end\})$", re.M)


def solutions(chapter: Chapter) -> dict[str, str]:
    """For each exercise's label, a script that sets ``answer``: the setup, then the solution."""
    scripts: dict[str, str] = {}
    setup = label = ""
    for cell in read_page(chapter.path).cells:
        if cell.cell_type == "markdown":
            label = [label, *_MARK.findall(cell.source)][-1]
        elif "setup" in cell.metadata.get("tags", []):
            setup = cell.source
        elif label:
            scripts[label] = f"{scripts.get(label, setup)}\n{cell.source}"
    return scripts
