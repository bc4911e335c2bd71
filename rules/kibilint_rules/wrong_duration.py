from kibilint import Complaint, Policy, Quantity, Topic, rule, write_exactly
from kibilint_rules._wording import (
    as_written,
    count,
    difference,
    holds_its_number,
    stale_default,
    time_in_words,
    time_unit,
)


@rule(
    "wrong-duration",
    level="error",
    rank=90,
    looks_for=Topic.DURATIONS,
    kind="wrong-value",
    basis="Either the text or the value needs to change",
)
def wrong_duration(quantity: Quantity, policy: Policy) -> Complaint | None:
    """A duration that its value contradicts."""
    proof = quantity.proof
    if proof is None:
        return None
    said = f"this says {as_written(quantity)}"
    if proof.amount <= 0:
        return Complaint(f"{said}, but the default is no span of time")
    if proof.is_of_figure and quantity.figure is None:
        return Complaint(f"{said}, but the default is {write_exactly(proof.amount)}")
    if holds_its_number(quantity):
        return Complaint(stale_default(quantity, quantity.label.size))
    if not proof.is_of_figure:
        return Complaint(f"{said}, but the number counts {time_unit(proof.amount)}")
    if not proof.shows_amount:
        number = write_exactly(proof.amount)
        return Complaint(f"{said}, but the value is {number}, and no usual unit makes them equal")
    gap = difference(count(quantity) * quantity.label.size, proof.amount)
    real = time_in_words(proof.amount, quantity.label.size)
    return Complaint(f"{said}, but it is {real}: {gap}")
