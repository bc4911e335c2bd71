from kibilint import Complaint, Policy, Quantity, Rewrite, Verdict, rule
from kibilint_rules._wording import contradiction


@rule(
    "binary-for-decimal",
    level="error",
    rank=80,
    kind="proven-decimal",
    basis="Binary prefixes denote powers of 1024 only (IEC 80000-13; IEEE 1541)",
)
def binary_for_decimal(quantity: Quantity, policy: Policy) -> Complaint | None:
    """A binary prefix on a size that is proven to be decimal."""
    label, proof = quantity.label, quantity.proof
    if proof is None or proof.verdict is not Verdict.DECIMAL or not label.prefix.is_binary:
        return None
    rewrite = Rewrite(label.spell(label.prefix.decimal, proof.unit), is_certain=proof.is_firm)
    return Complaint(contradiction(quantity), [rewrite])
