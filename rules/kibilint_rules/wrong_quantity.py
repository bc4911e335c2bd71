from fractions import Fraction

from kibilint import (
    BIT,
    Complaint,
    Policy,
    Proof,
    Quantity,
    Role,
    Topic,
    Verdict,
    rule,
    write_exactly,
)
from kibilint_rules._wording import amount_of, as_written, count, difference, stale_default


@rule(
    "wrong-quantity",
    level="error",
    rank=90,
    looks_for=Topic.DATA | Topic.PLAIN_SIZES,
    kind="wrong-value",
    basis="Either the text or the value needs to change",
)
def wrong_quantity(quantity: Quantity, policy: Policy) -> Complaint | None:
    """A size that is wrong, whether it is decimal or binary."""
    label, proof = quantity.label, quantity.proof
    if proof is None or proof.verdict is not Verdict.WRONG:
        return None
    if label.topic is Topic.PLAIN_SIZES:
        return Complaint(stale_default(quantity, label.prefix.binary.factor))
    if not proof.is_of_figure:
        return Complaint(_wrong_unit(quantity, proof))
    # Give the real amount in the base in which it is round: 2,097,152 bytes are 2 MiB.
    prefix = label.prefix
    if prefix.power and _is_round_in_binary(quantity, proof.amount):
        prefix = prefix.binary
    number = proof.amount / prefix.factor
    real = amount_of(quantity, proof.amount, proof.unit)
    if not proof.shows_amount:
        real = f"{write_exactly(number)} {label.text}"
    elif prefix.power and Fraction(1, 10) <= number < 1000:
        keeps_spelling = policy.convention == "jedec"
        spelled = label.text if keeps_spelling else label.spell(prefix, proof.unit)
        real += f" ({write_exactly(number)} {spelled})"
    gap = difference(count(quantity) * prefix.factor, proof.amount)
    return Complaint(f"this says {as_written(quantity)}, but it is {real}: {gap}")


def _wrong_unit(quantity: Quantity, proof: Proof) -> str:
    text, amount = quantity.label.text, proof.amount
    plural = "bits" if proof.unit is BIT else "bytes"
    if quantity.role is Role.VALUE:
        return f"this row makes {text} {write_exactly(amount)} {plural}, which fits neither base"
    if amount == 1:
        return f"this says {text}, but the number counts {plural}"
    if amount < 1:
        return f"this says {text}, but the number is converted in the wrong direction"
    return f"this says {text}, but the number counts units of {write_exactly(amount)} {plural}"


def _is_round_in_binary(quantity: Quantity, amount: Fraction) -> bool:
    if amount % 1024 != 0:
        return False
    # 16,000,000 is a multiple of 1024 by accident, but it is no whole number of MiB.
    return amount % 1000 != 0 or amount % quantity.label.prefix.binary.factor == 0
