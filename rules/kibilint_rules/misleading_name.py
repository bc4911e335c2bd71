from kibilint import Complaint, Policy, Quantity, Topic, Verdict, rule, write_exactly


@rule(
    "misleading-name",
    on="strict",
    looks_for=Topic.NAMES,
    basis="SI prefixes never denote powers of two, in names as in text (IEEE 1541)",
)
def misleading_name(quantity: Quantity, policy: Policy) -> Complaint | None:
    """A variable whose name has the wrong base."""
    label, proof = quantity.label, quantity.proof
    as_named = Verdict.BINARY if label.prefix.is_binary else Verdict.DECIMAL
    if proof is None or proof.verdict is as_named:
        return None
    if proof.verdict is Verdict.BINARY and policy.convention == "jedec":
        return None
    if proof.verdict in (Verdict.BINARY, Verdict.DECIMAL):
        # `size_mb = n // 1024` shows the base, but not what n counts.
        named, used = ("1024", "1000") if label.prefix.is_binary else ("1000", "1024")
        return Complaint(
            f"{label.text} is named after {label.spell()}, a power of {named}, "
            f"but it is converted with {used}"
        )
    return Complaint(
        f"{label.text} is named after {label.spell()}, "
        f"which is {write_exactly(label.prefix.factor)} bytes, "
        f"but it counts in {write_exactly(proof.amount)}"
    )
