"""Lists the sizes in a tree's documents that their parser renders as text, but no reader saw.

usage: python benchmarks/unread.py TREE

The documents are parsed whole, by the parsers as they come, with none of kibilint's additions.
"""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from docutils import core, nodes
from markdown_it import MarkdownIt

from kibilint import readers
from kibilint.engine.prefilter import prefilter
from kibilint.readers.formats import default_type_of
from kibilint.units.labels import Topic

SIZE = re.compile(r"(?<![\w.])[0-9][0-9.,]*\s*([kKMGT]i?B)(?![\w-])")
PREFILTER = prefilter(Topic.DATA)
QUIET = {"report_level": 5, "halt_level": 5, "file_insertion_enabled": False, "raw_enabled": False}


def rendered(text: str, file_type: str) -> Iterator[str]:
    """The text of each paragraph, heading and cell, without its code."""
    if file_type == "markdown":
        for token in MarkdownIt("commonmark").enable("table").parse(text):
            parts = token.children or ()
            yield "".join(each.content if each.type == "text" else " " for each in parts)
        return
    for block in core.publish_doctree(text, settings_overrides=QUIET).findall(nodes.TextElement):
        is_prose = isinstance(block, nodes.paragraph | nodes.title | nodes.term | nodes.line)
        if is_prose and not isinstance(block.parent, nodes.system_message):
            parts = block.findall(nodes.Text)
            code = nodes.literal | nodes.problematic | nodes.title_reference
            yield "".join(" " if isinstance(each.parent, code) else each for each in parts)


def main(tree: Path) -> None:
    totals: Counter[str] = Counter()
    for path in sorted(tree.rglob("*")):
        file_type = default_type_of(path.name)
        if file_type not in ("markdown", "rst") or not path.is_file():
            continue
        text = path.read_text("utf-8", "replace")
        if not re.search("[kKMGT]i?B", text):
            continue
        hits = PREFILTER.find_hits(text.encode(), file_type)
        reading = readers.read(text, file_type, path.name, PREFILTER.unit_filter, hits)
        seen: Counter[str] = Counter()
        for scan in (each.scan for each in reading.texts):
            for unit in (each for each in scan.wanted if each.is_counted):
                seen[scan.text[unit.start : unit.end].partition("/")[0]] += 1
                totals["a value or a mention"] += unit.is_value or unit.is_mention
        found = [size for block in rendered(text, file_type) for size in SIZE.finditer(block)]
        totals["rendered"] += len(found)
        for symbol, count in (Counter(size[1] for size in found) - seen).items():
            totals["not seen"] += count
            print(f"{path.relative_to(tree)}: {count} of {count + seen[symbol]} {symbol} not seen")
    print(dict(totals))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
