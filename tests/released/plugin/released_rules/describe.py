"""Rules whose message is a JSON object of what they were given."""

import json
from fractions import Fraction

from kibilint import (
    BIT,
    BYTE,
    Complaint,
    Flaw,
    IgnoreComment,
    Policy,
    Proof,
    Quantity,
    Role,
    Rule,
    Subject,
    Topic,
    Unit,
    Verdict,
    rule,
    write_exactly,
)

UNITS = {BIT: "bit", BYTE: "byte"}


def name_of(member, enumeration):
    assert member is None or isinstance(member, enumeration)
    return member and member.name


@rule("describe-size", on="strict", rank=100, looks_for=Topic.DATA | Topic.MISSPELLED)
def describe_size(quantity, policy):
    """Describes a quantity."""
    assert isinstance(quantity, Quantity) and isinstance(policy, Policy)
    label, prefix, figure = quantity.label, quantity.label.prefix, quantity.figure
    assert isinstance(label.unit, Unit)
    seen = {
        "policy": [policy.convention, policy.audience],
        "text": label.text,
        "unit": UNITS.get(label.unit),
        "prefix": [prefix.symbol, int(prefix.factor), prefix.power, prefix.is_binary],
        "twins": [prefix.binary.symbol, prefix.decimal.symbol],
        "flaw": name_of(label.flaw, Flaw),
        "is_rate": label.is_rate,
        "spelled": [
            label.spell(),
            label.spell(prefix.binary, BYTE),
            label.spell(prefix=prefix.decimal, unit=BIT),
        ],
        "figure": figure and [figure.text, str(figure.value), figure.is_hedged],
        "has_field": quantity.has_field,
        "touches_figure": quantity.touches_figure,
        "role": name_of(quantity.role, Role),
        "subject": name_of(quantity.subject, Subject),
        "is_memory": quantity.subject is Subject.MEMORY,
        "is_disk": quantity.subject is Subject.DISK,
        "sentence": quantity.sentence.strip(),
        "in_python": quantity.in_python,
        "proof": None,
    }
    if proof := quantity.proof:
        assert isinstance(proof, Proof) and isinstance(proof.amount, Fraction)
        verdict = name_of(proof.verdict, Verdict)
        seen["proof"] = [verdict, write_exactly(proof.amount), UNITS[proof.unit], proof.is_of_figure]
    return Complaint(json.dumps(seen))


@rule("describe-other", on="consumer", rank=100, looks_for=Topic.MEASURES | Topic.NAMES)
def describe_other(quantity, policy):
    """Names a correct SI unit, or a variable that is named after a unit."""
    return Complaint(json.dumps({"text": quantity.label.text}), [])


@rule("describe-ignore", level="warning", rank=100, looks_for=Topic.IGNORES)
def describe_ignore(comment, policy):
    """Describes an ignore comment."""
    assert isinstance(comment, IgnoreComment)
    seen = {
        "names": list(comment.names),
        "unused": list(comment.unused),
        "unknown": dict(comment.unknown),
        "is_idle": comment.is_idle,
    }
    return Complaint(json.dumps(seen))


assert isinstance(describe_size, Rule)
