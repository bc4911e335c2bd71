"""docs/plugins.md lists the public API, and the built-in rules use nothing else."""

import inspect

import pytest

import kibilint
from public_api import analyse, documented, resolve, undocumented_uses
from support import ROOT

PAGE = (ROOT / "docs" / "plugins.md").read_text("utf-8")
API = documented(PAGE)
BUILT_IN = {
    f"kibilint_rules.{path.stem}".removesuffix(".__init__"): path
    for path in sorted((ROOT / "rules" / "kibilint_rules").glob("*.py"))
}
RULE = """\
from dataclasses import replace
from fractions import Fraction
from typing import Any

import kibilint
from kibilint import Complaint, Policy, Quantity, Rewrite, Topic, rule, write_figure


@rule("offender")
def offender(quantity: Quantity, policy: Policy) -> Complaint | None:
    untyped: Any = quantity
    if quantity.sentence == "a branch that no example takes":
        {}
    return None
"""
OFFENCES = {
    "print(quantity.span)": "Quantity.span",
    "alias = quantity.label; print(f'{alias.stem}')": "Label.stem",
    "print([each.larger for each in [quantity.label.prefix]])": "Prefix.larger",
    "print(quantity.proof and quantity.proof.steps)": "Proof.steps",
    "print(offender.name)": "Rule.name",
    "print(Topic.NONE)": "Topic.NONE",
    "Rewrite(range_start='1')": "Rewrite.range_start",
    "kibilint.Rewrite('MB', '2', '1')": "Rewrite.range_start",
    "Rewrite(**untyped)": "Rewrite.*",
    "write_figure(Fraction(1), ',')": "write_figure.decimal_mark",
    "replace(quantity.label, stem='B')": "Label.stem",
    "getattr(quantity, 'span')": "builtins.getattr",
    "print(untyped.span)": "span, of a value whose type is unknown",
    "print(kibilint.model)": "kibilint.model",
    "from kibilint.units.labels import Guard": "kibilint.units.labels.Guard",
    "import kibilint.units": "kibilint.units",
    "match quantity:\n            case Quantity(span=span): pass": "a class pattern",
}


@pytest.fixture(scope="module")
def analysis(tmp_path_factory):
    folder, sources = tmp_path_factory.mktemp("offenders"), dict(BUILT_IN)
    for number, statement in enumerate(OFFENCES):
        path = sources[f"offender_{number}"] = folder / f"offender_{number}.py"
        path.write_text(RULE.format(statement))
    return analyse(sources)


@pytest.mark.parametrize("module", BUILT_IN)
def test_a_built_in_rule_uses_only_the_documented_api(analysis, module):
    assert undocumented_uses(analysis, module, PAGE) == []


@pytest.mark.parametrize(("number", "expected"), list(enumerate(OFFENCES.values())))
def test_an_undocumented_use_is_found(analysis, number, expected):
    found = undocumented_uses(analysis, f"offender_{number}", PAGE)
    assert [name for _, name in found] == [expected]


@pytest.mark.parametrize(
    ("row", "changed", "expected"),
    [
        ("| `is_firm` |", "| |", "Proof.is_firm"),
        ("| `spell(prefix, unit)` |", "| `spell(prefix)` |", "spell.unit"),
        # A `Rewrite` still has a public `is_certain`.
        ("| `is_certain` | the spelling", "| | the spelling", "Label.is_certain"),
    ],
)
def test_the_docs_decide_what_is_public(analysis, row, changed, expected):
    found = undocumented_uses(analysis, "kibilint_rules.wrong_case", PAGE.replace(row, changed))
    assert {name for _, name in found} == {expected}


def test_the_documented_names_are_the_exported_ones():
    assert {path for path in API if "." not in path} == set(kibilint.__all__)


@pytest.mark.parametrize("path", [path for path, members in API.items() if members])
def test_every_documented_member_exists(path):
    owner = resolve(path)
    assert set(API[path]) <= {*dir(owner), *inspect.signature(owner).parameters}


@pytest.mark.parametrize("name", ["Flaw", "Role", "Subject", "Topic", "Verdict"])
def test_every_member_of_an_enumeration_is_documented(name):
    assert set(API[name]) == {member.name for member in resolve(name)}
