from kibilint import Complaint, Policy, Quantity, Topic, rule, write_exactly


@rule(
    "unit-mismatch",
    level="error",
    rank=90,
    looks_for=Topic.OPERANDS,
    basis="One of the two needs another conversion, or another name",
)
def unit_mismatch(quantity: Quantity, policy: Policy) -> Complaint | None:
    """Code that mixes up the units in its own names."""
    label, proof = quantity.label, quantity.proof
    if proof is None:
        return None
    named = label.spell() if label.prefix.power else "bytes"
    ratio = label.prefix.binary.factor / proof.amount
    size = "smaller" if ratio > 1 else "larger"
    return Complaint(
        f"{label.text} is in {named} by its name, but the other side is in a unit "
        f"{write_exactly(max(ratio, 1 / ratio))} times {size}"
    )
