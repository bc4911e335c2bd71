"""Gathers the quantities and ignore comments of a file, and of the texts that are inside it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from kibilint import readers
from kibilint.common.errors import FileError
from kibilint.engine.ignores import confined
from kibilint.engine.prefilter import Prefilter
from kibilint.model.quantity import Quantity, Span, Step
from kibilint.readers.directives import Directive
from kibilint.readers.mapped import Embedded, MappedText

if TYPE_CHECKING:
    from kibilint.analysis.index import Sources

# A doctest in a docstring in a code block in a notebook's cell is four deep.
_MAX_DEPTH = 4
# Names such as `size_mb` are checked only in Python, which these may hold.
_WITH_PYTHON = ("python", "markdown", "rst", "jupyter")
_DOCUMENTS = ("markdown", "rst", "asciidoc", "jupyter", "text")


@dataclass
class Gathered:
    quantities: list[Quantity] = field(default_factory=list)
    in_examples: list[Quantity] = field(default_factory=list)  # these are checked for errors only
    directives: list[Directive] = field(default_factory=list)


@dataclass(frozen=True)
class Gatherer:
    """Takes one file through the prefilter, a reader and the evidence."""

    prefilter: Prefilter
    name: str
    is_exhaustive: bool
    sources: "Sources | None" = None

    def gather(
        self, text: str, file_type: str, hits: list[int] | None = None, depth: int = 0
    ) -> Gathered:
        if hits is None and not self.is_exhaustive:
            hits = find_hits(self.prefilter, text.encode("utf-8", "replace"), file_type)
        if hits == []:
            return Gathered()
        # Most runs of a hook find no hit, and need not load the evidence.
        from kibilint import evidence
        from kibilint.analysis.index import Index

        index = Index(self.sources, is_embedded=depth > 0, is_exhaustive=self.is_exhaustive)
        reading = readers.read(text, file_type, self.name, self.prefilter.unit_filter, hits, index)
        gathered = Gathered(evidence.judged_quantities(reading), [], list(reading.directives))
        for embedded in reading.embedded if depth < _MAX_DEPTH else ():
            self._add(embedded, gathered, depth + 1)
        return gathered

    def _add(self, embedded: Embedded, outer: Gathered, depth: int) -> None:
        text = embedded.text
        try:
            inner = self.gather(text.text, embedded.file_type, depth=depth)
        except FileError:
            # An example may be any fragment, so what cannot be read of it is no error.
            if embedded.is_example:
                return
            raise
        outer.in_examples += _quantities_outside(inner.in_examples, text)
        if embedded.is_example:
            outer.in_examples += _quantities_outside(inner.quantities, text)
            inner.directives = confined(inner.directives, len(text))
        else:
            outer.quantities += _quantities_outside(inner.quantities, text)
        outer.directives += _directives_outside(inner.directives, text)


def find_hits(prefilter: Prefilter, data: bytes, file_type: str) -> list[int]:
    """The prefilter's hits in a file. In a notebook, they only tell whether its cells have any."""
    if file_type == "jupyter":
        from kibilint.readers.jupyter.notebook import sources_in

        data = sources_in(data).encode("utf-8", "replace")
    return prefilter.find_hits(
        data, has_code=file_type in _WITH_PYTHON, is_document=file_type in _DOCUMENTS
    )


def _quantities_outside(quantities: Iterable[Quantity], text: MappedText) -> Iterator[Quantity]:
    """Quantities of an inner text, with every position moved to the text around it."""
    for quantity in quantities:
        peers = tuple(_moved(peer, text) for peer in quantity.peers)
        yield replace(_moved(quantity, text), peers=peers)


def _moved(quantity: Quantity, text: MappedText) -> Quantity:
    proof, low, number = quantity.proof, quantity.range_start, quantity.figure_span
    if proof:
        steps = tuple(each if each.file else _step_outside(each, text) for each in proof.steps)
        proof = replace(proof, steps=steps)
    # Each text numbers its groups and thoughts for itself.
    home = text.outside(Span(0, 1))
    return replace(
        quantity,
        span=text.outside(quantity.span),
        figure_span=text.outside(number) if number else None,
        range_start=(low[0], text.outside(low[1])) if low else None,
        proof=proof,
        group=None if quantity.group is None else (home, quantity.group),
        thought=None if quantity.thought is None else (home, quantity.thought),
        statements=tuple((home, statement) for statement in quantity.statements),
    )


def _step_outside(step: Step, text: MappedText) -> Step:
    return Step(text.outside(step.span), step.message)


def _directives_outside(directives: Iterable[Directive], text: MappedText) -> Iterator[Directive]:
    for directive in directives:
        span, covers = text.outside(directive.span), text.outside(directive.covers)
        yield replace(directive, span=span, covers=covers)
