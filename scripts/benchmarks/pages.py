"""The pages in results/. Each campaign writes one section of one page."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from .lab import RESULTS, Lab, replace_file

ANCHOR = re.compile(r'^<a id="([\w-]+)"></a>\n\n', re.MULTILINE)


@dataclass(frozen=True)
class Page:
    name: str
    title: str
    #: By name, in the order of their sections. Each returns a title and paragraphs.
    campaigns: dict[str, Callable[[Lab], list[str]]]

    def sections(self) -> dict[str, str]:
        path = RESULTS / f"{self.name}.md"
        _, *parts = ANCHOR.split(path.read_text(encoding="utf-8") if path.exists() else "")
        return {name: text.strip() for name, text in zip(parts[::2], parts[1::2], strict=True)}

    def replace(self, campaign: str, blocks: list[str]) -> None:
        text = re.sub(r"^#", "##", "\n\n".join(blocks), flags=re.MULTILINE)
        known = self.sections() | {campaign: text}
        sections = {name: known[name] for name in self.campaigns if name in known}
        titles = {name: own.partition("\n")[0].lstrip("# ") for name, own in sections.items()}
        contents = "\n".join(f"- [{title}](#{name})" for name, title in titles.items())
        page = [f"# {self.title}", *[contents] * (len(sections) > 1)]
        page += [f'<a id="{name}"></a>\n\n{own}' for name, own in sections.items()]
        replace_file(RESULTS / f"{self.name}.md", "\n\n".join(page) + "\n")
