"""What a review shows on the terminal, and the keys that it reads."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TextIO

from kibilint.cli.review.questions import Choice, Likeness, Question
from kibilint.cli.summary import count_of
from kibilint.engine.plugins import registry
from kibilint.files.paths import shown_path
from kibilint.fix.difference import Difference
from kibilint.model.finding import FileFindings
from kibilint.reports import Report, preview, render, terminal

_DEFAULT_COLUMNS = 80
_KEYS = (
    "y apply    o show another fix        a apply all with this rule and rewrite",
    "n skip     i add an ignore comment   q quit    ? help",
)


class Screen:
    def __init__(self, stream: TextIO, plugins: tuple[str, ...]) -> None:
        self._stream = stream
        self._rules = registry(plugins).rules
        self._colour = terminal.wants_colour(stream)
        self._is_in_paragraph = False

    def show_opening(self, fixed: int, questions: Sequence[Question]) -> None:
        done = f"Fixed {count_of(fixed, 'finding')} safely. " if fixed else ""
        updates = sum(question.is_update for question in questions)
        counts = []
        if fixes := len(questions) - updates:
            counts.append(count_of(fixes, "unsafe fix", "unsafe fixes"))
        if updates:
            counts.append(count_of(updates, "stale default"))
        self._say(f"{done}{' and '.join(counts)} to review.", "bold")
        for line in _KEYS:
            self._say(line)

    def show_finding(self, found: FileFindings, question: Question) -> None:
        """A group is shown by its first finding. The diff then shows the rest."""
        first, *others = question.findings
        file = replace(found, path=shown_path(found.path), findings=[first])
        report = Report([file], self._rules, self._colour, columns=self._columns())
        self.end_paragraph()
        self._write(render("full", report))
        if others:
            self._say(f"These {len(question.findings):,} findings are fixed together:")

    def show_difference(self, difference: Difference) -> None:
        self._write(preview.render(difference, self._columns(), colour=self._colour))

    def show_reason(self, choice: Choice) -> None:
        if choice.fix.reason:
            self._say(f"Unsafe: {choice.fix.reason}.")

    def show_comment(self, difference: Difference) -> None:
        self._say("Added an ignore comment:")
        self.show_difference(difference)

    def show_applied(self, path: str, question: Question, choice: Choice) -> None:
        self._say(f"{_place(path, question)}: changed {_rewrites(choice.likeness)}")

    def show_withheld(self, path: str, question: Question, choice: Choice, cause: str) -> None:
        self._say(f'{_place(path, question)}: "{choice.fix.title}" is withheld: {cause}', "warning")

    def show_problem(self, path: str, cause: str) -> None:
        self._say(f"{shown_path(path)}: {cause}", "warning")

    def end_paragraph(self) -> None:
        if self._is_in_paragraph:
            self._write("\n")
        self._is_in_paragraph = False

    def ask(self, prompt: str, answers: Mapping[str, str]) -> str:
        """One of the keys of `answers`, whose values are their help. The end of input is "q"."""
        line = terminal.printable(f"{prompt} [{','.join(answers)},?]? ")
        while True:
            self._write(terminal.paint(line, "note", self._colour))
            typed = sys.stdin.buffer.readline()
            if not typed.endswith(b"\n"):
                self._write("\n")
                return "q"
            key = typed.decode(errors="replace").strip().lower()
            key = {"yes": "y", "no": "n", "quit": "q"}.get(key, key)
            if key in answers:
                return key
            for each, meaning in answers.items():
                self._say(f"{each} - {meaning}")
            self._say("? - print this help")

    def _columns(self) -> int:
        return terminal.columns(self._stream) or _DEFAULT_COLUMNS

    def _say(self, line: str, style: str = "") -> None:
        self._write(terminal.paint(terminal.printable(line), style, self._colour and bool(style)))
        self._write("\n")

    def _write(self, text: str) -> None:
        print(text, end="", file=self._stream, flush=True)
        self._is_in_paragraph = True


def described(likeness: Likeness) -> str:
    """As in `wrong-case, "kiB" to "KiB"`."""
    return f"{' and '.join(sorted(likeness.rules))}, {_rewrites(likeness)}"


def _rewrites(likeness: Likeness) -> str:
    return " and ".join(f'"{old}" to "{new}"' for old, new in sorted(likeness.rewrites))


def _place(path: str, question: Question) -> str:
    where = question.findings[0].range
    return f"{shown_path(path)}:{where.line}:{where.column}"
