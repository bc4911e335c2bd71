from fractions import Fraction

from kibilint import Complaint, Policy, Quantity, Verdict, rule, write_exactly
from kibilint_rules._wording import amount_of, as_written, count, difference


@rule(
    "wrong-quantity",
    level="error",
    rank=90,
    basis="Neither a decimal nor a binary prefix gives this figure",
)
def wrong_quantity(quantity: Quantity, policy: Policy) -> Complaint | None:
    """A figure that is wrong on either base."""
    label, proof = quantity.label, quantity.proof
    if proof is None or proof.verdict is not Verdict.WRONG:
        return None
    # Speak in the base that the real amount is a round number of.
    prefix = label.prefix
    is_binary = proof.amount % 1024 == 0 and (
        proof.amount % 1000 or proof.amount % prefix.binary.factor == 0
    )
    if prefix.power and is_binary:
        prefix = prefix.binary
    real = amount_of(quantity, proof.amount, proof.unit)
    if prefix.power and proof.is_of_figure and proof.amount / prefix.factor >= Fraction(1, 100):
        real += (
            f" ({write_exactly(proof.amount / prefix.factor)} {label.spell(prefix, proof.unit)})"
        )
    gap = difference(count(quantity) * prefix.factor, proof.amount)
    if proof.is_of_figure:
        return Complaint(f"this says {as_written(quantity)}, but it is {real}: {gap}")
    return Complaint(f"this says {label.text}, but each one counted is {real}: {gap}")
