from kibilint import Complaint, IgnoreComment, Policy, Topic, rule


@rule(
    "unused-ignore",
    looks_for=Topic.IGNORES,
    basis="A stale ignore comment hides the next real finding",
)
def unused_ignore(comment: IgnoreComment, policy: Policy) -> Complaint | None:
    """An ignore comment that silences nothing, or names no rule that exists."""
    for name, nearest in comment.unknown.items():
        return Complaint(
            f"there is no rule {name}" + (f"; did you mean {nearest}?" if nearest else "")
        )
    if comment.unused:
        return Complaint(f"this comment silences no finding of {', '.join(comment.unused)}")
    return Complaint("this comment silences nothing") if comment.is_idle else None
