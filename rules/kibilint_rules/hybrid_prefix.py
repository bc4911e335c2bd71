from kibilint import Complaint, Policy, Quantity, Verdict, rule
from kibilint_rules._rewrites import in_decimal
from kibilint_rules._wording import contradiction, count, difference


@rule(
    "hybrid-prefix",
    level="error",
    rank=90,
    basis="A prefix is a power of 1000 or of 1024, never a mix of both (IEEE 1541)",
)
def hybrid_prefix(quantity: Quantity, policy: Policy) -> Complaint | None:
    """A prefix that mixes both bases, such as 1000 × 1024."""
    label, proof = quantity.label, quantity.proof
    if proof is None or proof.verdict is not Verdict.HYBRID:
        return None
    gap = difference(count(quantity) * label.prefix.factor, proof.amount)
    message = f"{contradiction(quantity)} ({gap}), a mix of 1000 and 1024"
    # In code, the number is as likely to be the mistake as its label.
    rewrites = (
        []
        if quantity.in_python
        else in_decimal(quantity, proof.amount / count(quantity), proof.unit)
    )
    return Complaint(message, rewrites)
