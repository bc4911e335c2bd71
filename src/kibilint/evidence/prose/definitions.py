"""Applies a document's own definition of a unit to every use of that unit in it."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

from kibilint.model.quantity import Proof, Role
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.units.catalog import BYTE, Unit
from kibilint.units.labels import Flaw, Guard, Label
from kibilint.units.language import WORD
from kibilint.units.prefixes import Prefix
from kibilint.units.verdicts import Verdict

_Key = tuple[Prefix, Unit]
_Use = tuple[Scan, Occurrence]


def _key(label: Label) -> _Key:
    """`MB`, `megabytes` and `mb` are one unit."""
    return label.prefix, BYTE if label.has_bare_b and not label.is_rate else label.unit


def apply_definitions(scans: Sequence[Scan], source: str) -> None:
    uses: dict[_Key, list[_Use]] = defaultdict(list)
    for scan in scans:
        for occurrence in scan.wanted:
            label = occurrence.label
            if label and label.flaw is not Flaw.BARE and not occurrence.is_value:
                uses[_key(label)].append((scan, occurrence))
    written = None
    for key, found in uses.items():
        definitions = [use for use in found if use[1].is_definition and use[1].proof]
        # A document that defines a unit both ways is discussing it.
        if (
            len({occurrence.proof.verdict for _, occurrence in definitions if occurrence.proof})
            != 1
        ):
            continue
        written = written or _count_written(scans[0], source)
        _govern(definitions[0], found, in_values=written[key] > len(found), everything=uses)


def _count_written(scan: Scan, source: str) -> Counter[_Key]:
    """How often each unit stands in the source, code and front matter included."""
    counts: Counter[_Key] = Counter()
    for word in WORD.finditer(source):
        label = scan.unit_filter.lexicon.read(word[0])
        if label and label.flaw is not Flaw.BARE:
            is_counted = source[max(word.start() - 2, 0) : word.start()].strip()[-1:].isdigit()
            if is_counted or (
                label.guard is Guard.NONE and not label.flaw and not label.has_bare_b
            ):
                counts[_key(label)] += 1
    return counts


def _govern(
    definition: _Use, uses: list[_Use], *, in_values: bool, everything: dict[_Key, list[_Use]]
) -> None:
    scan, defined = definition
    label, proof = defined.label, defined.proof
    assert label and proof
    prefix = label.prefix.binary if proof.verdict is Verdict.BINARY else label.prefix.decimal
    steps = scan.step(defined.figure_start, defined.end, "defined here") + proof.steps
    inherited = Proof(proof.verdict, prefix.factor, proof.unit, steps, is_of_figure=False)
    group: Hashable = defined.group or object()
    joined = set()
    for use_scan, use in uses:
        if use.is_mention or use.is_tentative:
            continue
        use.proof = use.proof or inherited
        if use.proof.verdict is proof.verdict:
            joined.add(use.group)
            use.group = group
            # The definition also explains what no fix will change.
            if in_values or use_scan.passage.role is Role.HEADING:
                use.proof = replace(use.proof, is_firm=False)
    joined.discard(None)
    for _, use in (use for found in everything.values() for use in found):
        if use.group in joined:
            use.group = group
