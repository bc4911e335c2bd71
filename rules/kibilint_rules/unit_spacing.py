from kibilint import Complaint, Policy, Quantity, Rewrite, Topic, rule


@rule(
    "unit-spacing",
    on="strict",
    rank=20,
    looks_for=Topic.DATA | Topic.MEASURES,
    basis="A space separates a number from its unit (SI)",
)
def unit_spacing(quantity: Quantity, policy: Policy) -> Complaint | None:
    """A number and its unit with no space between them."""
    if not quantity.lacks_space:
        return None
    number = quantity.figure.text if quantity.figure else "the number"
    return Complaint(
        f"no space between {number} and {quantity.label.text}", [Rewrite(gap=" ", is_certain=True)]
    )
