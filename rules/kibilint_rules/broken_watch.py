from kibilint import Complaint, Policy, Topic, WatchComment, rule


@rule(
    "broken-watch",
    level="error",
    looks_for=Topic.WATCHES,
    basis="A watch that ties nothing lets its number go stale",
)
def broken_watch(comment: WatchComment, policy: Policy) -> Complaint | None:
    """A watch comment that does not tie one number to one value."""
    return Complaint(comment.problem)
