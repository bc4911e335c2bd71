"""The course of a review: what is asked next, and what each answer does."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kibilint.cli.review.files import Change, ReviewedFile
from kibilint.cli.review.questions import Choice, Likeness, Question
from kibilint.cli.review.screen import Screen, described
from kibilint.common.errors import FileError


class _Offer(NamedTuple):
    choice: Choice
    change: Change


class Dialogue:
    def __init__(self, files: Sequence[ReviewedFile], screen: Screen) -> None:
        self._files = files
        self._screen = screen
        self._closed = 0  # questions
        self._has_quit = False

    def run(self, fixed: int) -> None:
        """`fixed` counts the findings that the safe fixes have removed."""
        if questions := self._open_questions():
            self._screen.show_opening(fixed, questions)
        for file in self._files:
            while file.questions and not self._has_quit:
                file.follow_disk()
                if file.questions:
                    self._ask(file, file.questions[0])
        self._screen.end_paragraph()

    def _open_questions(self) -> list[Question]:
        return [question for file in self._files for question in file.questions]

    def _ask(self, file: ReviewedFile, question: Question) -> None:
        offers = self._offers(file, question, question.choices)
        if not offers:
            self._skip(file, question)
            return
        self._screen.show_finding(file.found, question)
        ignoring = file.ignoring(question)
        total = self._closed + len(self._open_questions())
        while True:
            choice, change = offers[0]
            self._screen.show_difference(change.difference)
            self._screen.show_reason(choice)
            prompt = f"({self._closed + 1}/{total}) {choice.fix.title}"
            answer = self._screen.ask(prompt, self._answers(offers, can_ignore=bool(ignoring)))
            if answer != "o":
                break
            offers = [*offers[1:], offers[0]]
        if answer == "y":
            self._write(file, question, change)
        elif answer == "a":
            if self._write(file, question, change):
                self._apply_all(choice.likeness)
        elif answer == "i" and ignoring:
            if self._write(file, question, ignoring):
                self._screen.show_comment(ignoring.difference)
        elif answer == "n":
            self._skip(file, question)
        else:
            self._has_quit = True

    def _offers(
        self, file: ReviewedFile, question: Question, choices: Sequence[Choice]
    ) -> list[_Offer]:
        """The choices that can be applied. The user is told why any other cannot."""
        offers = []
        for choice in choices:
            try:
                offers.append(_Offer(choice, file.fixing(question, choice)))
            except FileError as error:
                self._screen.show_withheld(file.found.path, question, choice, str(error))
        return offers

    def _answers(self, offers: Sequence[_Offer], *, can_ignore: bool) -> dict[str, str]:
        """The keys that make sense now, each with its help."""
        answers = {"y": "apply this fix", "n": "skip it"}
        if len(offers) > 1:
            answers["o"] = f"show its other fix: {offers[1].choice.fix.title}"
        if can_ignore:
            answers["i"] = "keep the text, and add a comment that ignores the finding"
        fix, likeness = offers[0].choice
        if not fix.is_update:
            later = len(list(_alike(self._open_questions()[1:], likeness)))
            answers["a"] = f"apply it and {later:,} more like it: {described(likeness)}"
        answers["q"] = "quit, and keep what was applied"
        return answers

    def _apply_all(self, likeness: Likeness) -> None:
        for file in self._files:
            # Each change renews the file's questions, so the search starts again.
            while alike := next(_alike(file.questions, likeness), None):
                question, choice = alike
                if file.follow_disk():
                    continue
                if file.questions:
                    self._apply_unasked(file, question, choice)

    def _apply_unasked(self, file: ReviewedFile, question: Question, choice: Choice) -> None:
        offers = self._offers(file, question, [choice])
        if not offers:
            self._skip(file, question)
        elif self._write(file, question, offers[0].change):
            self._screen.show_applied(file.found.path, question, choice)

    def _skip(self, file: ReviewedFile, question: Question) -> None:
        file.close(question)
        self._closed += 1

    def _write(self, file: ReviewedFile, question: Question, change: Change) -> bool:
        if file.write(question, change):
            self._closed += 1
            return True
        cause = file.outcome.error or "it changed on disk, so that answer was not applied"
        self._screen.show_problem(file.found.path, cause)
        return False


def _alike(questions: Sequence[Question], likeness: Likeness) -> Iterator[tuple[Question, Choice]]:
    for question in questions:
        if choice := question.choice_like(likeness):
            yield question, choice
