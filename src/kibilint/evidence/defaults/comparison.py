"""Compares a stated default with one definition, whether it is a size, a duration or a count."""

import ast
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from kibilint.analysis import usage
from kibilint.analysis.constants import Found
from kibilint.analysis.defaults.definitions import Definition
from kibilint.analysis.defaults.values import Default
from kibilint.analysis.dimensions import COUNT, DATA, TIME
from kibilint.analysis.inference import uses
from kibilint.common.caching import cached_property
from kibilint.evidence.defaults.claims import Claim
from kibilint.evidence.judge import sizes
from kibilint.evidence.judge.fitting import fit_value
from kibilint.evidence.link import Amount, Link, Restated, Size, Strength
from kibilint.evidence.providers import File
from kibilint.evidence.python.values import as_used, size_link
from kibilint.model.defaults import StaleDefault, WrittenAmount
from kibilint.readers.prose.defaults import StatedDefault, gloss_of
from kibilint.readers.prose.passage import Occurrence, binary_size
from kibilint.readers.prose.stated_units import unit_described
from kibilint.syntax import nodes, strings
from kibilint.units import durations
from kibilint.units.labels import Label
from kibilint.units.numbers import write_exactly
from kibilint.units.scaling import Origin
from kibilint.units.verdicts import Fit, is_within_drift, wrong_fit

# If the code's unit is unknown, a default is taken to have changed by less than this factor.
_MAX_CHANGE = 100


class Comparison:
    def __init__(self, file: File, claim: Claim, definition: Definition, default: Default) -> None:
        self.default = default
        self._file, self._claim, self._definition = file, claim, definition
        self._scan, self._stated, self._dimension = claim.scan, claim.stated, claim.dimension
        figure = claim.stated.occurrence.figure
        assert figure and figure.value is not None
        self._figure, self._said, self._number = figure, figure.value, default.value.number

    # The units of the two sides

    @cached_property
    def _text_unit(self) -> Label | None:
        """What the setting is given in, going by its name or its description."""
        named = self._dimension.unit_named(self._claim.name.rpartition(".")[2])
        return named or unit_described(self._claim.description, self._dimension)

    @cached_property
    def _unit_in_code(self) -> Label | None:
        """The unit that the code itself gives to its number."""
        dimension, call = self._dimension, self._definition.call
        if written := self.default.unit(dimension):
            return written
        if self._is_converted:
            return None
        named = dimension.unit_named(self._definition.name.rpartition(".")[2])
        # With "in MB" as its help, `default=4 * 1024**2` is in bytes all the same.
        is_product = len(self.default.value.factors) > 1
        parts = nodes.walk(call.help) if call and call.help and not is_product else ()
        help_text = " ".join(strings.wording(each) for each in parts if nodes.is_string(each))
        return named or unit_described(help_text, dimension) or self._unit_by_use()

    @property
    def has_unit_in_code(self) -> bool:
        return self._unit_in_code is not None

    @property
    def _is_converted(self) -> bool:
        """With `type=minutes`, a default of 300 is what the program gets, not what a user types."""
        call = self._definition.call
        return bool(call and call.converter) and not nodes.is_string(self._definition.value)

    def _unit_by_use(self) -> Label | None:
        """Seconds, for a value that goes to `time.sleep` as it is."""
        program, dimension = self._definition.program, self._dimension
        found = uses.uses_of(program, self._reads(), dimension) if dimension is TIME else []
        units = {each.wanted for each in found if each.is_known_function and not each.products}
        size = next(iter(units))[0] if len(units) == 1 else None
        return durations.IN_TEXT[durations.SCALES[size]] if size in durations.SCALES else None

    def _reads(self) -> list[ast.expr]:
        find_reads = self._claim.find_reads
        definition = self._definition
        return find_reads() if find_reads else usage.reads_of(definition.program, definition.node)

    @property
    def _code_unit(self) -> Label | None:
        return self._unit_in_code or (None if self._is_converted else self._text_unit)

    @property
    def _label(self) -> Label:
        """With no unit on either side, the two numbers are compared as they are."""
        written = self._stated.written[1] if self._stated.written else None
        return written or self._text_unit or self._unit_in_code or self._dimension.plain_label

    # The result

    @property
    def problem(self) -> str:
        """Why the two cannot be compared, if they cannot."""
        if self.default.suffix and not self.default.unit(self._dimension):
            return "has another kind of unit in the code"
        if self.default.suffix and not (self._stated.written or self._text_unit):
            return "has a unit in the code, and none here"
        size = self._size_link.value if self._size_link else None
        if isinstance(size, Size) and self.is_wrong:
            if sizes.may_count_larger_things(self._stated_size or self._stated.occurrence, size):
                return "may count blocks or elements in the code"
        return "" if self._fit else "cannot be compared with its value"

    @property
    def is_wrong(self) -> bool:
        return bool(self._fit and self._fit.verdict and not self._fit.proves_base)

    @property
    def stated(self) -> str:
        value = self._stated.occurrence
        return " ".join(self._scan.text[value.figure_start : value.end].split())

    @property
    def value(self) -> str:
        """The code's number, as a row of `--show-defaults` gives it."""
        number = write_exactly(self._number).replace(",", "")
        unit = self._unit_in_code if self._stated.written or self.default.suffix else None
        return f"{number} {unit.text if unit.is_data else unit.stem}" if unit else number

    @cached_property
    def _fit(self) -> Fit | None:
        if self._size_link:
            return fit_value(self._size_link.unit, self._size_link.value)
        label, amount = self._label, self._amount
        if self._number <= 0 or not self._said:
            true_amount = self._number * self._dimension.size_of(amount.unit or label)
            fit = wrong_fit(true_amount, self._dimension.base)
            return replace(fit, verdict=None) if self._number == self._said else fit
        return self._dimension.fit(
            label, self._figure, amount.number, amount.unit, allows_only_rounding=True
        )

    @property
    def _amount(self) -> Amount:
        unit = self._code_unit
        if not self._stated.written:
            # As with "in MB, 4 by default", where the code has `4 * 1024**2`.
            ratio = self._number / self._said if self._said else Fraction(0)
            if not self._unit_in_code and self._may_be_converted(ratio):
                return Amount(self._dimension, self._said, self._label)
            is_multiplied_out = self._dimension is DATA and self._number % 2**20 == 0
            if is_multiplied_out and not self._unit_in_code:
                unit = DATA.plain_label
            unit = unit or self._label
        return Amount(self._dimension, self._number, unit, allows_only_rounding=True)

    def _may_be_converted(self, ratio: Fraction) -> bool:
        """45 "in seconds" may be 45000 in the code, but not 2700: nothing counts sixtieths."""
        dimension = self._dimension
        if ratio <= 0 or not dimension.is_factor(ratio):
            return False
        sizes = dimension.sizes_of(self._text_unit) if self._text_unit else ()
        return not sizes or any(size / ratio in dimension.usual_units for size in sizes)

    # A size with a prefix is judged as any other is, so the code can prove its base too

    @cached_property
    def _stated_size(self) -> Occurrence | None:
        """The reader's own occurrence of the unit, if it has one that rules may see."""
        start = self._stated.occurrence.start
        unit = next((each for each in self._scan.wanted if each.start == start), None)
        is_size = unit and unit.label and unit.label.is_data and unit.label.prefix.power
        return unit if unit and is_size and not (unit.is_value or unit.is_mention) else None

    @cached_property
    def _size_link(self) -> Link | None:
        unit, definition = self._stated_size, self._definition
        if unit is None or self.default.suffix or self._number <= 0 or not self._said:
            return None
        assert definition.value
        program, names = definition.program, (definition.name, *self.default.names)
        found = written = Found(definition.value, self.default.value, names)
        if not written.value.conversions:
            found = as_used(written, usage.uses_of(program, self._reads()))
        link = size_link(program, unit, found, Strength.STATED)
        size = link.value
        assert isinstance(size, Size)
        if found.node is not written.node:
            steps = (*self.default.steps, program.step(found.node, link.steps[-1].message))
            return replace(link, value=replace(size, is_default=True), steps=steps)
        size = replace(size, origin=size.origin or self._origin(unit, size), is_default=True)
        return replace(link, value=size, steps=self.default.steps)

    def _origin(self, unit: Occurrence, size: Size) -> Origin | None:
        """What a number counts, if its name does not say."""
        assert unit.label
        if known := self._code_unit:
            return Origin(None, known.prefix.power) if known.prefix.power else Origin(DATA.base)
        if not size.is_named_as_size or self.default.value.conversions:
            return None
        # "20 MB" fits a default of 10 in no unit, and 5,000,000 in none either.
        if is_within_drift(size.number / self._said):
            return Origin(None, unit.label.prefix.power)
        is_near_in_bytes = size.number % 1024 and is_within_drift(size.number / binary_size(unit))
        return Origin(DATA.base) if is_near_in_bytes else None

    # The links

    def base_links(self) -> Iterator[Link]:
        if self._size_link:
            yield replace(self._size_link, can_refute=False)

    def links(self, *, may_update: bool = True) -> list[Link]:
        if not self.is_wrong:
            return list(self.base_links())
        assert self._fit
        stale = self._stale_default() if may_update else StaleDefault(None)
        if self._size_link:
            return [replace(self._size_link, stale_default=stale)]
        value = Restated(self._fit, shows_amount=self._amount.unit is not None)
        link = Link(self._stated.occurrence, value, Strength.STATED, self.default.steps)
        if named := self._unit_in_own_text():
            amount = self._fit.amount / named[1].prefix.binary.factor * named[1].prefix.factor
            value = Restated(replace(self._fit, amount=amount), shows_amount=False)
            link = replace(link, unit=named[0], value=value, number=self._figure)
        else:
            link = replace(link, unit=self._file.add_occurrence(self._scan, self._to_underline()))
        return [replace(link, stale_default=stale)]

    def _unit_in_own_text(self) -> tuple[Occurrence, Label] | None:
        """In "in MB (default: 50)", the finding is on the MB, whose base is then not reported."""
        if self._claim.own and not self._stated.written and self._dimension is DATA:
            for unit in self._scan.wanted:
                is_free = not (unit.is_counted or unit.is_value or unit.is_mention)
                if is_free and unit.label and unit.label.prefix is self._label.prefix:
                    return unit, unit.label
        return None

    def _to_underline(self) -> Occurrence:
        """The text to underline: the `s` of "30 s", but all of "900" or "512 bytes"."""
        value, scan = self._stated.occurrence, self._scan
        start, end = value.figure_start, value.figure_end
        if self._stated.written and self._dimension is TIME:
            start, end = value.start, value.end
        elif self._stated.written and (span := scan.passage.locate(start, value.end)):
            is_in_one_piece = (
                self._file.reading.source[slice(*span)] == scan.text[start : value.end]
            )
            end = value.end if is_in_one_piece else end
        label = replace(
            self._label, text=scan.text[start:end], topic=self._dimension.topic, flaw=None
        )
        return replace(value, start=start, end=end, label=label, is_value=False, is_mention=False)

    def _stale_default(self) -> StaleDefault:
        gloss = gloss_of(self._scan, self._stated)
        is_same_kind = gloss and gloss.written and gloss.written[0] is self._dimension
        parts = [self._stated, gloss] if gloss and is_same_kind else [self._stated]
        writings = [writing for part in parts if (writing := self._writing(part))]
        unit_size, number = self._size_of_code_unit(), self._number
        if unit_size is None or len(writings) < len(parts) or self.default.is_marker:
            return StaleDefault(None)
        size = self._size_link.value if self._size_link else None
        amount = (size.number if isinstance(size, Size) else number) * unit_size
        has_base = self._dimension is not DATA or unit_size == 1
        return StaleDefault(amount, tuple(writings), has_base)

    def _writing(self, stated: StatedDefault) -> WrittenAmount | None:
        value, locate = stated.occurrence, self._scan.passage.locate
        figure_span = locate(value.figure_start, value.figure_end)
        if value.figure is None or figure_span is None:
            return None
        if stated.written is None:
            return WrittenAmount(value.figure, figure_span, self._label, None)
        label_span = locate(value.start, value.end)
        return label_span and WrittenAmount(
            value.figure, figure_span, stated.written[1], label_span
        )

    def _size_of_code_unit(self) -> Fraction | None:
        """If nothing gives the unit, it is the usual unit that keeps the value near the text."""
        dimension, number = self._dimension, self._number
        size = self._size_link.value if self._size_link else None
        if isinstance(size, Size):
            if size.origin and (size.origin.unit or not self.default.value.conversions):
                return Fraction(1024) ** size.origin.power
            number = size.number
        elif self._amount.unit or dimension is COUNT:
            return dimension.size_of(self._amount.unit or self._label)
        own = dimension.size_of(self._label)
        changes = {unit: number * unit / (self._said * own) for unit in (Fraction(1), own)}
        near = [unit for unit, change in changes.items() if max(change, 1 / change) < _MAX_CHANGE]
        # Python counts in seconds and bytes, unless the text's own unit is plainly nearer.
        return min(near, key=lambda unit: max(changes[unit], 1 / changes[unit]), default=None)
