"""Prints the texts that a reader finds in a file, with each unit's links and the ruling on it.

usage: ./dev explain FILE
"""

import sys
from pathlib import Path

from kibilint import Topic, evidence, readers
from kibilint.readers.formats import type_of_path, type_of_shebang
from kibilint.units.filter import UnitFilter


def explain(path):
    unit_filter = UnitFilter(Topic.DATA | Topic.MISSPELLED)
    source = path.read_text("utf-8")
    file_type = type_of_path(str(path)) or type_of_shebang(source.encode())
    file = evidence.judge_file(readers.read(source, file_type, str(path), unit_filter, None))
    for text in (text for text in file.reading.texts if text.scan.wanted):
        yield f"{type(text).__name__}: {text.scan.text!r}"
        for unit in text.scan.wanted:
            marks = [name for name in ("is_value", "is_mention") if getattr(unit, name)]
            ruling = file.rulings.get(unit)
            yield f"  {unit.label.text}: {ruling.proof.verdict.name if ruling else 'no proof'}"
            yield from (f"    {mark}" for mark in marks)
            yield from (f"    {link.strength.name} {link.value}" for link in file.links[unit])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(*explain(Path(sys.argv[1])), sep="\n")
