"""Ties a figure to a comparison with that very number: `if size / 2**20 > 10` and "10 MB"."""

from kibilint.analysis.evaluator import Evaluator
from kibilint.evidence.python.usage import as_shown
from kibilint.readers.prose.passage import Occurrence
from kibilint.syntax.outline import Line


def prove_threshold(evaluator: Evaluator, occurrence: Occurrence, line: Line) -> None:
    label, figure = occurrence.label, occurrence.figure
    if not (label and figure) or occurrence.proof or not ("<" in line.source or ">" in line.source):
        return
    for node in line.nodes():
        if node.kind == "compare" and len(node.children) == 2:
            for limit, measured in (node.children, node.children[::-1]):
                is_limit = limit.kind == "number" or limit.name.isupper()
                if is_limit and evaluator.constant(limit) == figure.value:
                    evidence = as_shown(evaluator, label, measured)
                    if evidence and evidence[0].proves_base:
                        occurrence.prove(*evidence, is_of_figure=False)
