from kibilint import (
    BIT,
    BYTE,
    Complaint,
    Flaw,
    Policy,
    Quantity,
    Rewrite,
    Subject,
    Topic,
    Verdict,
    rule,
)
from kibilint_rules._rewrites import by_likely_base, to_binary
from kibilint_rules._unproven import has_capital_k, has_si_prefix, is_likely_binary


@rule(
    "wrong-case",
    rank=60,
    looks_for=Topic.DATA | Topic.MISSPELLED,
    kind="spelling",
    basis="Letter case is part of a symbol: k and Ki, M and m, B and b (SI; IEC 80000-13)",
)
def wrong_case(quantity: Quantity, policy: Policy) -> Complaint | None:
    """A symbol in the wrong letter case."""
    label = quantity.label
    if label.flaw not in (None, Flaw.CASE, Flaw.CAPITAL_K):
        return None
    if has_capital_k(quantity):
        return _capital_k(quantity, policy)
    means_bytes = _means_bytes(quantity)
    if label.flaw is None and not (label.has_bare_b and means_bytes):
        return None
    rewrites = _rewrites(quantity, policy, means_bytes)
    right = label.spell(unit=BYTE if means_bytes else None)
    is_unproven_si = has_si_prefix(quantity) and quantity.proof is None
    if policy.convention == "jedec" and rewrites:
        right = rewrites[0].label or right
    elif means_bytes and is_unproven_si and is_likely_binary(quantity):
        right += f", or {label.spell(label.prefix.binary, BYTE)} for a power of two"
    elif label.has_bare_b and label.is_rate and not (means_bytes or quantity.proof):
        right += f", or {label.spell(unit=BYTE)} for bytes"
    if label.flaw is None:
        return Complaint(f"{label.text} is in bits, but bytes are meant", rewrites)
    return Complaint(f"{label.text} is in the wrong case: the symbol is {right}", rewrites)


def _capital_k(quantity: Quantity, policy: Policy) -> Complaint | None:
    """`KB` is a fault of case only if it is known to mean 1,000 bytes."""
    label, proof = quantity.label, quantity.proof
    if proof:
        is_decimal = proof.verdict is Verdict.DECIMAL
    else:
        is_decimal = policy.convention == "decimal"
    if not is_decimal or policy.convention == "jedec":
        return None
    if proof is None:
        message = f"by this project's convention, {label.text} is written {label.spell()}"
        if is_likely_binary(quantity):
            message += f", but {label.spell(label.prefix.binary)} may be meant here"
        return Complaint(message, by_likely_base(quantity, policy, is_certain=True))
    return Complaint(
        f"{label.text} means 1,000 bytes here, and the symbol for that is {label.spell()}",
        [Rewrite(label.spell(), is_certain=proof.is_firm)],
    )


def _means_bytes(quantity: Quantity) -> bool:
    label = quantity.label
    if not label.has_bare_b:
        return label.unit is BYTE
    if quantity.proof:
        return quantity.proof.unit is BYTE
    if label.is_rate or quantity.subject is Subject.BITS:
        # `mb/s` is typed for bytes. Those who mean bits write `Mb/s` or `mbps`.
        is_all_lower_case = label.flaw is Flaw.CASE and label.text.islower() and "/" in label.text
        return (label.unit is BYTE or is_all_lower_case) and quantity.subject is not Subject.BITS
    # `Mb` is a correct symbol, so it means bytes only near a word such as "memory".
    return label.flaw is not None or quantity.subject is not None


def _rewrites(quantity: Quantity, policy: Policy, means_bytes: bool) -> list[Rewrite]:
    label, proof = quantity.label, quantity.proof
    if label.unit not in (BIT, BYTE):
        return [Rewrite(label.spell(), is_certain=label.is_certain)]
    unit = BYTE if means_bytes else BIT
    is_certain = proof.is_firm if proof and not label.is_rate else label.is_certain
    if label.prefix.is_binary:
        rewrites = to_binary(quantity, policy, unit, is_certain=is_certain)
    elif means_bytes and (proof is None or proof.verdict is Verdict.BINARY):
        rewrites = by_likely_base(quantity, policy, is_certain=is_certain)
    else:
        rewrites = [Rewrite(label.spell(unit=unit), is_certain=is_certain)]
    if not is_certain and not proof and (label.flaw or label.is_rate):
        # The choice between bits and bytes is a guess, so offer the other one too.
        rewrites.append(Rewrite(label.spell(unit=BIT if means_bytes else BYTE)))
    if policy.audience == "consumer" and label.prefix.is_binary:
        return rewrites[:1]
    return rewrites
