"""Links words such as "bytes to MB" or "in GB" to the arithmetic that they describe."""

import ast
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from kibilint.analysis import naming
from kibilint.analysis.products import is_plain_conversion, scalings_in
from kibilint.analysis.program import Program
from kibilint.analysis.values import Scaled, describe_factor
from kibilint.analysis.vocabulary import any_of
from kibilint.evidence.link import Link, Place, Restated, ScaledBefore, ScaledLater, Strength
from kibilint.evidence.prose.stated import conversion_in, named_as_unit
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.commented_code import commented_code
from kibilint.evidence.python.values import scale_links
from kibilint.model.quantity import Step
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.text_kinds import Comment, Text
from kibilint.syntax import nodes, strings
from kibilint.units.catalog import BYTE
from kibilint.units.scaling import as_powers
from kibilint.units.verdicts import Fit, Verdict, base_fit, wrong_fit

# "block_len is in MB"
_VARIABLE_BEFORE = re.compile(
    rf"\b([a-z]+(?:_\w+|[A-Z]\w*))\s+(?:{any_of('is_or_are')}\s+)?(?:\w+\s+)?in\s+\Z"
)
_BYTES_A_SECOND = re.compile(r"\b(?:B/s|Bps\b|[Bb]ytes?\b)")
# A byte is 8 bits, so a kilobit is 125 or 128 bytes.
_BIT_FACTORS = (8, 0.125, 125, 128)


@provider(Comment)
def commented_conversions(text: Comment, file: File) -> Iterator[Link]:
    """`size // 1024**2  # bytes to MB`"""
    if not named_as_unit(text):
        return
    program = file.program
    code = program.once(commented_code, text.span)
    roots = code.own
    # `# Convert to MB` may be above `size = stat(path)`, with `size / 2**20` a statement later.
    is_heading = code.place is Place.ABOVE and text.scan.cues.anywhere("converted_to")
    if is_heading and not scalings_in(program, roots):
        later = [each for each in code.adjacent if isinstance(each, ast.stmt)]
        if isinstance(code.anchor, nodes.Function):
            later = code.anchor.body[:2]
        roots = next(([each] for each in later if scalings_in(program, [each])), [])
    yield from conversion_links(program, text, roots)


def conversion_links(program: Program, text: Text, roots: Iterable[ast.AST]) -> Iterator[Link]:
    named = named_as_unit(text)
    powers = {unit.label.prefix.power for unit in named if unit.label}
    scalings = scalings_in(program, roots) if len(powers) <= 2 else []
    if len({factor for _, factor in scalings}) != 1:
        return
    node, factor = scalings[0]
    statement = nodes.statement_of(node)
    steps = (Step(nodes.span(node), describe_factor(factor)),)
    if link := _wrong_conversion(program, text, node, factor):
        yield replace(link, steps=steps)
        return
    if fit := _rate_in_bytes(text, named, factor, statement):
        yield Link(named[0], Restated(fit, is_of_number=False), Strength.STATED, steps, group=text)
        return
    # In `getsize(path) / 1024  # in MB` the operand is known to be bytes, so the prefix is checked
    # as well as the base.
    value_there = program.evaluate(node) if factor < 1 and len(powers) == 1 else None
    if isinstance(value_there, Scaled) and value_there.origin and isinstance(text, Comment):
        links = [link for unit in named for link in scale_links(program, unit, node, group=text)]
        if not is_about_another_variable(text, named[0], statement):
            yield from (replace(link, can_refute=False) for link in links)
        return
    for unit in named:
        value = _one_of_two(unit, factor, powers) if len(powers) == 2 else _only_unit(factor)
        if value and not is_about_another_variable(text, unit, statement):
            yield Link(unit, value, Strength.STATED, steps, can_refute=False, group=text)


def _wrong_conversion(program: Program, text: Text, node: ast.AST, factor: Fraction) -> Link | None:
    """A link that shows "bytes to MB" to be wrong for `size * 1024**2`, or for `size / 1024`."""
    direction, written = conversion_in(text), as_powers(factor)
    if (
        direction is None
        or written is None
        or written.eights
        or not is_plain_conversion(program, node)
    ):
        return None
    source, target = direction
    steps = written.prefixes
    if source is None:
        # `size * 1024**2  # to MB` is right only if the size is in TB. "From MB" was meant.
        is_wrong = target is not None and 1 < steps == _power(target)
        real = Fraction(1)
    else:
        is_wrong = steps != source - _power(target)
        real = Fraction(1024) ** source / factor
    unit = target or next(iter(named_as_unit(text)))
    if not (is_wrong and unit.label):
        return None
    # "MB to bytes" has no prefixed target, so its MB is reported.
    amount = real if target else factor
    fit = wrong_fit(amount, BYTE)
    return Link(unit, Restated(fit, is_of_number=False), Strength.STATED, ())


def _rate_in_bytes(
    text: Text, named: list[Occurrence], factor: Fraction, statement: ast.AST
) -> Fit | None:
    """With no 8 in `rate * 1024`, the first unit of `Kb/s to B/s` is in bytes like the second."""
    label = named[0].label
    if len(named) != 1 or not (label and label.has_bare_b and label.is_rate):
        return None
    if not _BYTES_A_SECOND.search(text.scan.text) or any(
        map(_is_about_bits, strings.walk(statement))
    ):
        return None
    for verdict, prefix in (
        (Verdict.BINARY, label.prefix.binary),
        (Verdict.DECIMAL, label.prefix.decimal),
    ):
        if prefix.factor in (factor, 1 / factor):
            return base_fit(label, verdict, BYTE)
    return None


def _is_about_bits(node: ast.AST) -> bool:
    """As `8`, `rate >> 3` and `BITS_PER_BYTE` are."""
    match node:
        case ast.Constant(value=int(number) | float(number)):
            return number in _BIT_FACTORS
        case ast.BinOp(op=ast.LShift() | ast.RShift(), right=ast.Constant(value=3)):
            return True
    return any(word.endswith(("bit", "bits")) for word in _words_of(node)[:-1])


def _words_of(node: ast.AST) -> tuple[str, ...]:
    """The words in a node's own name, or in a string."""
    if nodes.is_string(node):
        return naming.words(strings.wording(node))
    return naming.words(nodes.name_of(node) or nodes.bound_name(node) or "")


def _power(unit: Occurrence | None) -> int:
    return unit.label.prefix.power if unit and unit.label else 0


def _only_unit(factor: Fraction) -> ScaledBefore | ScaledLater:
    """With `# in MB`, the MB is the operand of `n * 2**20`, but the result of `n / 2**20`."""
    return ScaledLater(factor) if factor > 1 else ScaledBefore((factor,), is_mixed=True)


def _one_of_two(unit: Occurrence, factor: Fraction, powers: set[int]) -> ScaledLater | None:
    """The words "KB to MB" describe one step, and both units are on its base."""
    assert unit.label
    step = as_powers(factor)
    if step is None or abs(step.prefixes) != max(powers) - min(powers):
        return None
    if step.binary and step.decimal:
        return None
    prefix = unit.label.prefix
    return ScaledLater(prefix.binary.factor if step.binary else prefix.decimal.factor)


def is_about_another_variable(text: Text, unit: Occurrence, statement: ast.AST) -> bool:
    """As "block_len is in MB" is, above `wanted *= 1024`."""
    subject = _VARIABLE_BEFORE.search(text.scan.text, max(unit.start - 80, 0), unit.start)
    if subject is None:
        return False
    words = {word for node in strings.walk(statement) for word in _words_of(node)}
    return not words.issuperset(naming.words(subject[1]))
