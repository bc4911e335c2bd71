"""The rules' pages, and the harness that runs them."""

from dataclasses import replace

import pytest

from kibilint.engine.plugins import registry
from kibilint.testing import examples
from support import ROOT

RULES = [rule for rule in registry(()).rules.values() if "kibilint_rules" in rule.path]
SI_FOR_BINARY = registry(()).rules["si-for-binary"]


@pytest.mark.parametrize("example", [each for rule in RULES for each in examples(rule)], ids=str)
def test_example(example):
    example.check()


def test_the_rules_and_their_terms():
    terms = {rule.name: (rule.level, rule.on) for rule in RULES}
    errors = [
        "si-for-binary",
        "binary-for-decimal",
        "hybrid-prefix",
        "wrong-quantity",
        "wrong-duration",
        "bit-byte-mixup",
        "unit-mismatch",
        "broken-watch",
    ]
    warnings = [
        "wrong-case",
        "ambiguous-prefix",
        "bare-prefix",
        "malformed-prefix",
        "unused-ignore",
    ]
    assert terms == {
        **dict.fromkeys(errors, ("error", "default")),
        **dict.fromkeys(warnings, ("warning", "default")),
        **dict.fromkeys(
            ["unstated-base", "unit-spacing", "misleading-name"], ("warning", "strict")
        ),
        "binary-for-consumers": ("warning", "consumer"),
        "wrong-default": ("error", "request"),
    }


def test_the_docs_list_every_rule():
    listing = (ROOT / "docs" / "rules.md").read_text("utf-8")
    assert [rule.name for rule in RULES if f"[`{rule.name}`]" not in listing] == []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"is_bad": False}, "reported 'MB'"),
        ({"text": "A = 1\n"}, "reported nothing"),
        ({"fixed": "A = 1\n"}, "--fix gave"),
        ({"fixed": None}, "--fix gave"),
        ({"unsafe_fixed": "A = 1\n"}, "--unsafe-fixes gave"),
    ],
)
def test_an_untrue_example_fails(change, message):
    with pytest.raises(AssertionError, match=message):
        replace(examples(SI_FOR_BINARY)[0], **change).check()


def test_a_page_without_examples_fails(tmp_path):
    with pytest.raises(AssertionError, match="needs a `bad` example"):
        examples(replace(SI_FOR_BINARY, path=str(tmp_path / "rule.py")))
