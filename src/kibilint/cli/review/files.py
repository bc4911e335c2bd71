"""One file under review: its open questions, and the changes that answer them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from kibilint.cli.review.questions import Choice, Question, questions_in
from kibilint.common.errors import FileError
from kibilint.files import disk, encoding
from kibilint.fix import passes
from kibilint.fix.difference import Difference
from kibilint.model.finding import Checked, FileFindings, Finding, Range
from kibilint.run import pipeline
from kibilint.run.ignore_edits import ignore_edit
from kibilint.run.jobs import Job, Mode, Outcome, engine_for, sources_for


class Change(NamedTuple):
    """What an answer would do to the file."""

    data: bytes
    difference: Difference
    fixed: int  # findings


class ReviewedFile:
    """The file is checked again after each change, so a question is never out of date.

    Only the findings that the run reported are asked about. One that a baseline or `--since` held
    back stays out of the review, even if a change beside it brings it to light.
    """

    def __init__(self, job: Job, mode: Mode, outcome: Outcome) -> None:
        self.outcome = outcome
        self.found = outcome.found or FileFindings(job.path, [], {})
        self.questions = list(questions_in(self.found))  # those that are still open
        self._job = job
        self._mode = replace(mode, fix=False)
        self._data = b""
        self._source = encoding.Source("")
        try:
            self._data = disk.read(job.path)
            self._source = self._decode(self._data)
            if mode.reports_edits:
                self._check_again(_places(self.questions))
        except FileError as error:
            self._give_up(error)

    def close(self, question: Question) -> None:
        self.questions.remove(question)

    def fixing(self, question: Question, choice: Choice) -> Change:
        """Raises FileError if the fix cannot be applied."""
        job = self._job
        applied = passes.apply_verified(
            self._source.text, job.file_type, [choice.fix], name=job.name
        )
        if applied.withheld:
            raise FileError(applied.withheld[0].reason)
        return self._change_to(applied.text, fixed=len(question.findings))

    def ignoring(self, question: Question) -> Change | None:
        """None unless comments can silence all of the question's findings."""
        text = self._source.text
        try:
            checked = self._check_unfiltered(text)
            for member in question.findings:
                # A comment for an earlier member may have moved this one, or silenced it.
                where = Difference(self._source.text, text).moved(member.range)
                if finding := next((one for one in checked.findings if one.range == where), None):
                    text = self._with_comment(text, finding, checked)
                    checked = self._check_unfiltered(text)
            return None if text == self._source.text else self._change_to(text, fixed=0)
        except FileError:
            return None

    def write(self, question: Question, change: Change) -> bool:
        """False if the file has changed on disk, or cannot be written."""
        try:
            disk.replace(self._job.path, change.data, expected=self._data)
        except FileError as error:
            if not self.follow_disk():
                self._give_up(error)
            return False
        self.outcome.fixed += change.fixed
        self.close(question)
        self._move_to(change.data)
        return True

    def follow_disk(self) -> bool:
        """Take in what another program has written to the file. True if there was anything."""
        try:
            data = disk.read(self._job.path)
        except FileError as error:
            self._give_up(error)
            return False
        if data == self._data:
            return False
        self._move_to(data)
        return True

    def _move_to(self, data: bytes) -> None:
        try:
            source = self._decode(data)
        except FileError as error:
            self._give_up(error)
            return
        difference = Difference(self._source.text, source.text)
        self._data, self._source = data, source
        self._check_again({difference.moved(where) for where in _places(self.questions)})

    def _check_again(self, open_places: Iterable[Range | None]) -> None:
        outcome = self._run(self._mode)
        self.outcome = replace(outcome, fixed=self.outcome.fixed)
        if self._mode.reports_edits:
            # A report's fixes hold their layout already, and `apply_verified` would add it again.
            outcome = self._run(replace(self._mode, reports_edits=False))
        self.found = outcome.found or FileFindings(self._job.path, [], {})
        places = set(open_places)
        self.questions = [each for each in questions_in(self.found) if _places([each]) <= places]

    def _run(self, mode: Mode) -> Outcome:
        return pipeline.run(self._job, mode, self._data) or Outcome(self._job.path)

    def _give_up(self, error: FileError) -> None:
        self.outcome.error = f"not fixed: {error}"
        self.questions = []

    def _decode(self, data: bytes) -> encoding.Source:
        return encoding.decode(data, self._job.file_type, self._job.fallback_encoding)

    def _change_to(self, text: str, *, fixed: int) -> Change:
        data = self._source.rewrite(self._data, text)
        return Change(data, Difference(self._source.text, text), fixed)

    def _check_unfiltered(self, text: str) -> Checked:
        """A finding that a baseline or `--since` holds back must not pass for a silenced one."""
        job = self._job
        engine = engine_for(self._mode.plugins, job.selection)
        sources = sources_for(job, self._mode, {})
        return engine.check(
            encoding.with_line_feeds(text), job.file_type, job.name, sources=sources
        )

    def _with_comment(self, text: str, finding: Finding, checked: Checked) -> str:
        edit = ignore_edit(finding, checked, self._job, self._check_unfiltered)
        if edit is None:
            raise FileError("no comment can silence it")
        line_end = encoding.LINE_END.search(text)
        comment = edit.replacement.replace("\n", line_end[0] if line_end else "\n")
        return passes.apply(text, [edit._replace(replacement=comment)])


def _places(questions: Iterable[Question]) -> set[Range]:
    return {finding.range for question in questions for finding in question.findings}
