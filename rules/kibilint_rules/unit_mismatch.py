from kibilint import Complaint, Policy, Quantity, Topic, rule, write_exactly
from kibilint_rules._wording import time_in_words, time_unit


@rule(
    "unit-mismatch",
    level="error",
    rank=90,
    looks_for=Topic.OPERANDS | Topic.TIME_OPERANDS,
    kind="wrong-value",
    basis="One of the two needs another conversion, or another name",
)
def unit_mismatch(quantity: Quantity, policy: Policy) -> Complaint | None:
    """Code that mixes up the units in its own names."""
    label, proof = quantity.label, quantity.proof
    if proof is None:
        return None
    if label.topic is Topic.TIME_OPERANDS:
        own = time_unit(label.size)
        if quantity.figure:
            value = write_exactly(proof.amount)
            spelled = time_in_words((quantity.figure.value or 1) * label.size, label.size)
            return Complaint(f"{label.text} is {value}, and no usual unit makes that {spelled}")
        other = time_unit(proof.amount)
        if not label.is_certain:
            return Complaint(f"{label.text} is used as {own} above, but here as {other}")
        return Complaint(f"{label.text} is in {own} by its name, but is used as {other}")
    named = label.spell() if label.prefix.power else "bytes"
    # Names do not tell 1000 from 1024, so the message gives no factor.
    size = "smaller" if label.prefix.binary.factor > proof.amount else "larger"
    message = f"{label.text} is in {named} by its name, but the other side is in a {size} unit"
    return Complaint(message)
