from kibilint import Complaint, Flaw, Policy, Quantity, Rewrite, Topic, rule
from kibilint_rules._rewrites import to_binary

_MESSAGES = {
    Flaw.SPLIT: '"{}" is split: a prefix and its unit are one word',
    Flaw.STACKED: "{} has two prefixes, where one is allowed",
    Flaw.MISSPELLED: "the prefix in {} is misspelled",
    Flaw.OBSOLETE: "the prefix in {} is obsolete",
    Flaw.FORBIDDEN: "{} puts a prefix on a unit that takes none",
    Flaw.MIXED_SCRIPT: "{} mixes Latin and Cyrillic letters",
}


@rule(
    "malformed-prefix",
    rank=60,
    looks_for=Topic.DATA | Topic.MISSPELLED,
    kind="spelling",
    basis="A unit has one prefix, with no space after it; kg, min, h and d take none (SI)",
)
def malformed_prefix(quantity: Quantity, policy: Policy) -> Complaint | None:
    """A prefix that is misspelled or wrongly joined to its unit."""
    label = quantity.label
    if label.flaw not in _MESSAGES:
        return None
    is_prefixed_time = label.flaw is Flaw.FORBIDDEN and label.unit.dimension == "time"
    rewrites: list[Rewrite]
    if not label.spell() or is_prefixed_time:
        # No correct symbol has the same size, so the author has to convert the number.
        rewrites = []
    elif label.prefix.is_binary and policy.audience == "consumer":
        rewrites = to_binary(quantity, policy, label.unit, is_certain=False)
    else:
        rewrites = [Rewrite(label.spell(), is_certain=label.is_certain)]
    return Complaint(_MESSAGES[label.flaw].format(label.text), rewrites)
