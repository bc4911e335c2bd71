from kibilint import Complaint, IgnoreComment, Policy, Topic, rule


@rule(
    "unused-ignore",
    looks_for=Topic.IGNORES,
    basis="A stale ignore comment hides the next real finding",
)
def unused_ignore(comment: IgnoreComment, policy: Policy) -> Complaint | None:
    """An ignore comment that is not needed, or has no effect."""
    if comment.meant:
        return Complaint(f"this comment has no effect; did you mean `kibilint: {comment.meant}`?")
    if comment.unknown:
        name, nearest = next(iter(comment.unknown.items()))
        suggestion = f"; did you mean {nearest}?" if nearest else ""
        return Complaint(f"there is no rule {name}{suggestion}")
    if comment.unused:
        return Complaint(f"this comment silences no finding of {', '.join(comment.unused)}")
    if comment.is_idle:
        return Complaint("this comment silences nothing")
    return None
