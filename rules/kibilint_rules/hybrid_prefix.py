from kibilint import Complaint, Policy, Quantity, Verdict, rule
from kibilint_rules._rewrites import in_decimal
from kibilint_rules._wording import contradiction, count, difference


@rule(
    "hybrid-prefix",
    level="error",
    rank=90,
    kind="wrong-value",
    basis="A prefix is a power of 1000 or of 1024, never a mix of both (IEEE 1541)",
)
def hybrid_prefix(quantity: Quantity, policy: Policy) -> Complaint | None:
    """A size that mixes both bases, such as 1000 × 1024."""
    label, proof = quantity.label, quantity.proof
    if proof is None or proof.verdict is not Verdict.HYBRID:
        return None
    gap = difference(count(quantity) * label.prefix.factor, proof.amount)
    message = f"{contradiction(quantity)} ({gap}), a mix of 1000 and 1024"
    if quantity.in_python:
        # In code, the number is as likely to be the mistake as its label, so there is no fix.
        return Complaint(message, [])
    real_factor = proof.amount / count(quantity)
    return Complaint(message, in_decimal(quantity, real_factor, proof.unit))
