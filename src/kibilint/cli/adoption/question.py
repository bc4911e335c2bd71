"""Asks whether a project keeps its spelling of sizes, or converts it."""

from typing import Literal

from kibilint.cli.review.screen import Screen
from kibilint.cli.summary import Tally, describe_usual_base

# A convention to set, or what to do instead.
Answer = Literal["jedec", "decimal", "convert", "quit"]


def keep_or_convert(tally: Tally, screen: Screen) -> Answer:
    kept: Answer = "decimal" if tally.proven_bases.base == "decimal" else "jedec"
    base = 1000 if kept == "decimal" else 1024
    choices = {
        "k": f'keep writing MB for powers of {base}: set convention = "{kept}"',
        "c": "convert the binary sizes to KiB, MiB and GiB: apply the safe fixes now",
        "q": "quit, and change nothing",
    }
    if tally.proven_bases.base:
        print(describe_usual_base(tally.proven_bases))
    for key, meaning in choices.items():
        print(f"{key} - {meaning}")
    answers: dict[str, Answer] = {"k": kept, "c": "convert", "q": "quit"}
    return answers[screen.ask("Keep or convert", choices)]


def wants_review(screen: Screen) -> bool:
    choices = {"y": "ask about each of them", "n": "leave them to the baseline"}
    return screen.ask("Review the unsafe fixes now", choices) == "y"


def wants_review_as_binary(screen: Screen) -> bool:
    choices = {"y": "ask about each, and offer KiB, MiB or GiB", "n": "leave them as they are"}
    return screen.ask("Review them as binary sizes now", choices) == "y"
