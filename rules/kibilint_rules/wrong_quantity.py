from fractions import Fraction

from kibilint import Complaint, Policy, Quantity, Verdict, rule, write_exactly
from kibilint_rules._wording import amount_of, as_written, count, difference


@rule(
    "wrong-quantity",
    level="error",
    rank=90,
    basis="Neither a decimal nor a binary prefix gives this number",
)
def wrong_quantity(quantity: Quantity, policy: Policy) -> Complaint | None:
    """A number that is wrong on either base."""
    label, proof = quantity.label, quantity.proof
    if proof is None or proof.verdict is not Verdict.WRONG:
        return None
    # Give the real amount in the base in which it is round: 2,097,152 bytes are 2 MiB.
    prefix = label.prefix
    if prefix.power and _is_round_in_binary(quantity, proof.amount):
        prefix = prefix.binary
    real = amount_of(quantity, proof.amount, proof.unit)
    number = proof.amount / prefix.factor
    if prefix.power and proof.is_of_figure and number >= Fraction(1, 100):
        real += f" ({write_exactly(number)} {label.spell(prefix, proof.unit)})"
    gap = difference(count(quantity) * prefix.factor, proof.amount)
    if proof.is_of_figure:
        return Complaint(f"this says {as_written(quantity)}, but it is {real}: {gap}")
    return Complaint(f"this says {label.text}, but each one counted is {real}: {gap}")


def _is_round_in_binary(quantity: Quantity, amount: Fraction) -> bool:
    if amount % 1024 != 0:
        return False
    # 16,000,000 is a multiple of 1024 by accident, but it is no whole number of MiB.
    return amount % 1000 != 0 or amount % quantity.label.prefix.binary.factor == 0
