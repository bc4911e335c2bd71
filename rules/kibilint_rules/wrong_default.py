from kibilint import Complaint, Policy, Quantity, Topic, rule, write_exactly


@rule(
    "wrong-default",
    level="error",
    on="request",
    rank=90,
    looks_for=Topic.COUNTS,
    kind="wrong-value",
    basis="Either the text or the value needs to change",
)
def wrong_default(quantity: Quantity, policy: Policy) -> Complaint | None:
    """A documented default with no unit, such as a number of retries, that the code contradicts."""
    if quantity.proof is None:
        return None
    value = write_exactly(quantity.proof.amount)
    return Complaint(f"this says {quantity.label.text}, but the default is {value}")
