"""Makes a fix unsafe if it would leave its sentence, row, comment or literal half converted.

In "3 GB to 7 GB", only the 3 GB may be proven. "3 GiB to 7 GB" would tell a reader that the two
differ in base, which nobody knows.
"""

from collections.abc import Hashable, Iterable

from kibilint.common.sequences import components
from kibilint.fix.edits import as_unsafe, is_safe
from kibilint.model.finding import Finding, Lines
from kibilint.model.quantity import Quantity
from kibilint.units.verdicts import Verdict

_REASON = "it would leave a size beside it in the old unit"


def unsafe_if_half_converted(
    findings: list[Finding], quantities: Iterable[Quantity], lines: Lines
) -> list[Finding]:
    """The findings, with a scope's conversions safe only if they leave no SI size behind."""
    if not any(map(is_safe, findings)):
        return findings
    by_range = {finding.range: index for index, finding in enumerate(findings)}
    # The findings that stand or fall together are those that share a group or a scope.
    ties: dict[int, list[Hashable]] = {
        index: [] if finding.group is None else [("group", finding.group)]
        for index, finding in enumerate(findings)
    }
    scopes: dict[int, Hashable] = {}
    unfinished: set[Hashable] = set()
    for quantity in filter(_has_open_base, quantities):
        index = by_range.get(lines.range(quantity.span))
        if index is not None and _converts(findings[index]):
            scopes[index] = quantity.conversion_scope
            ties[index].append(("scope", quantity.conversion_scope))
            ties[index] += _size_in_sight(quantity)
        elif quantity.proof is None or quantity.proof.verdict is Verdict.BINARY:
            unfinished.add(quantity.conversion_scope)

    numbers = components(ties)
    unsafe = {
        number
        for index, number in numbers.items()
        if not is_safe(findings[index]) or scopes.get(index) in unfinished
    }
    return [
        as_unsafe(finding, _REASON) if numbers.get(index) in unsafe else finding
        for index, finding in enumerate(findings)
    ]


def _size_in_sight(quantity: Quantity) -> list[Hashable]:
    """Ties a `# 3 GB` to the `# 3 GB` on the same statement or the next."""
    if quantity.figure is None:
        return []
    size = quantity.figure.value, quantity.label.prefix, quantity.label.unit
    return [(size, statement) for statement in quantity.statements]


def _has_open_base(quantity: Quantity) -> bool:
    """True for `MB` and `Gbit/s`, and false for `MiB` and `MHz`."""
    label = quantity.label
    has_si_prefix = label.prefix.power > 0 and not label.prefix.is_binary
    return quantity.conversion_scope is not None and label.is_data and has_si_prefix


def _converts(finding: Finding) -> bool:
    return bool(finding.fixes) and finding.fixes[0].makes_binary
