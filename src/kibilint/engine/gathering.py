"""Gathers the quantities and ignore comments of a file, and of the texts that are inside it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from kibilint import readers
from kibilint.common.errors import FileError
from kibilint.engine.ignores import confined
from kibilint.engine.prefilter import Prefilter
from kibilint.model.defaults import CheckedDefault, StaleDefault
from kibilint.model.quantity import Quantity, Span, Step, WatchComment
from kibilint.readers.directives import Directive
from kibilint.readers.mapped import Embedded, MappedText

if TYPE_CHECKING:
    from kibilint.analysis.index import Index, Sources

# A doctest in a docstring in a code block in a notebook's cell is four deep.
_MAX_DEPTH = 4


@dataclass
class Gathered:
    quantities: list[Quantity] = field(default_factory=list)
    in_examples: list[Quantity] = field(default_factory=list)  # these are checked for errors only
    directives: list[Directive] = field(default_factory=list)
    defaults: list[CheckedDefault] = field(default_factory=list)
    broken_watches: list[WatchComment] = field(default_factory=list)


@dataclass(frozen=True)
class Gatherer:
    """Takes one file through the prefilter, a reader and the evidence."""

    prefilter: Prefilter
    name: str
    is_exhaustive: bool
    sources: "Sources | None" = None

    def gather(
        self,
        text: str,
        file_type: str,
        hits: list[int] | None = None,
        outer: "Sequence[Index]" = (),
    ) -> Gathered:
        """`outer` has the index of each text around this one, the outermost first."""
        if hits is None and not self.is_exhaustive:
            hits = find_hits(self.prefilter, text.encode("utf-8", "replace"), file_type)
        if hits == []:
            return Gathered()
        # Most runs of a hook find no hit, and need not load the evidence.
        from kibilint import evidence
        from kibilint.analysis.index import Index

        index = Index(
            self.sources, outer=outer[-1] if outer else None, is_exhaustive=self.is_exhaustive
        )
        reading = readers.read(text, file_type, self.name, self.prefilter.unit_filter, hits, index)
        file = evidence.judge_file(reading)
        ignores = [each for each in reading.directives if each.verb != "watch"]
        quantities = evidence.quantities_of(file)
        gathered = Gathered(quantities, [], ignores, file.defaults, file.broken_watches)
        for embedded in reading.embedded if len(outer) < _MAX_DEPTH else ():
            self._add(embedded, gathered, (*outer, index))
        return gathered

    def _add(self, embedded: Embedded, outer: Gathered, indexes: "Sequence[Index]") -> None:
        text = embedded.text
        try:
            inner = self.gather(text.text, embedded.file_type, outer=indexes)
        except FileError:
            # An example may be any fragment, so what cannot be read of it is no error.
            if embedded.is_example:
                return
            raise
        outer.defaults += (_default_outside(each, text) for each in inner.defaults)
        if embedded.only_defaults:
            known = {each.span for each in outer.quantities if each.stale_default}
            stale = (each for each in inner.quantities + inner.in_examples if each.stale_default)
            moved = _quantities_outside(stale, text)
            outer.in_examples += (each for each in moved if each.span not in known)
            outer.directives += _directives_outside(confined(inner.directives, len(text)), text)
            return
        # A `watch` in an example may be there only to show its use.
        for watch in () if embedded.is_example else inner.broken_watches:
            outer.broken_watches.append(replace(watch, span=text.outside(watch.span)))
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
    return prefilter.find_hits(data, file_type)


def _quantities_outside(quantities: Iterable[Quantity], text: MappedText) -> Iterator[Quantity]:
    """Quantities of an inner text, with every position moved to the text around it."""
    for quantity in quantities:
        peers = tuple(_moved(peer, text) for peer in quantity.peers)
        yield replace(_moved(quantity, text), peers=peers)


def _moved(quantity: Quantity, text: MappedText) -> Quantity:
    proof, low, number = quantity.proof, quantity.range_start, quantity.figure_span
    if proof:
        proof = replace(proof, steps=_steps_outside(proof.steps, text))
    # Each text numbers its groups and scopes for itself.
    home = text.outside(Span(0, 1))
    return replace(
        quantity,
        span=text.outside(quantity.span),
        figure_span=text.outside(number) if number else None,
        range_start=(low[0], text.outside(low[1])) if low else None,
        proof=proof,
        group=None if quantity.group is None else (home, quantity.group),
        conversion_scope=None
        if quantity.conversion_scope is None
        else (home, quantity.conversion_scope),
        statements=tuple((home, statement) for statement in quantity.statements),
        stale_default=_stale_outside(quantity.stale_default, text),
    )


def _steps_outside(steps: Iterable[Step], text: MappedText) -> tuple[Step, ...]:
    return tuple(
        each if each.file else Step(text.outside(each.span), each.message) for each in steps
    )


def _stale_outside(stale: StaleDefault | None, text: MappedText) -> StaleDefault | None:
    if stale is None:
        return None
    writings = (
        each._replace(
            figure_span=text.outside(each.figure_span),
            label_span=text.outside(each.label_span) if each.label_span else None,
        )
        for each in stale.writings
    )
    return replace(stale, writings=tuple(writings))


def _default_outside(default: CheckedDefault, text: MappedText) -> CheckedDefault:
    definitions = _steps_outside(default.definitions, text)
    return replace(default, span=text.outside(default.span), definitions=definitions)


def _directives_outside(directives: Iterable[Directive], text: MappedText) -> Iterator[Directive]:
    for directive in directives:
        span, covers = text.outside(directive.span), text.outside(directive.covers)
        yield replace(directive, span=span, covers=covers)
