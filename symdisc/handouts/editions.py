"""Lay a set out as worked examples, questions, solutions or an answer key."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from string import ascii_lowercase

from symdisc.derivation.derivation import Derivation
from symdisc.errors import SymdiscError
from symdisc.handouts import document as d
from symdisc.handouts import selfcheck, setting
from symdisc.handouts.fields import naming
from symdisc.handouts.figures import pictures_of
from symdisc.handouts.instance import Instance
from symdisc.handouts.mistakes import Attempt
from symdisc.handouts.parts import Part, parts_of
from symdisc.handouts.problem_set import Problem, ProblemSet
from symdisc.handouts.prose import read_prose

EDITIONS = {"worked": "Worked examples", "questions": "Questions", "solutions": "Solutions"}
_ROOM = (5.0, 8.0, 12.0, 16.0)  # centimetres, by the number of parts


def _marks(count: float | None) -> str:
    return f"{count:g} mark{'s' * (count != 1)}" if count else ""


class WorkedProblem:
    """One problem with its values, read and verified whole, whichever edition is wanted."""

    def __init__(self, problem_set: ProblemSet, instance: Instance, place: str) -> None:
        self.problem = problem = instance.problem
        self.is_reference = problem_set.layout == "reference"
        self.width = setting.COLUMN_WIDTH if self.is_reference else setting.PAGE_WIDTH
        self.model, self.drawn = instance.model, instance.drawn
        self.text, self.ask, self.solution = (
            instance.prose(key, getattr(problem, key)) for key in ("text", "ask", "solution")
        )
        self.parts = parts_of(instance)
        self.pictures = pictures_of(instance, place)
        self.attempt = None
        if problem.work:
            work, conversion = (
                instance.work(),
                next(p.conversion for p in self.parts if p.conversion),
            )
            with naming("key work"):
                self.attempt = Attempt(work, conversion)
        instance.check_parameters_used()

    def blocks(self, edition: str) -> Iterator[d.Block]:
        """Yield the problem as an edition prints it."""
        problem, worked = self.problem, edition == "worked"
        title = f"{'Example' if worked else 'Problem'} {problem.number}"
        title = (
            problem.title if self.is_reference else ". ".join(filter(None, [title, problem.title]))
        )
        if title:
            yield d.Heading(1, (title,), "" if worked else _marks(problem.marks))
        yield from self._question(marked=edition != "questions")
        if edition == "questions":
            room = _ROOM[: len(self.parts) + 1][-1]
            if room := room if problem.space is None else problem.space:
                yield d.Room(room)
        if self.attempt is None:
            yield from self._cells() if edition == "questions" else ()
        if edition != "questions":
            yield from self._solution(with_answers=not worked)

    def _lettered(self) -> Iterator[tuple[str, Part]]:
        for letter, part in zip(ascii_lowercase, self.parts, strict=False):
            yield letter * (len(self.parts) > 1), part

    def _question(self, marked: bool) -> Iterator[d.Block]:
        yield from self.text
        if self.model is not None:
            yield from setting.system_blocks(self.model, self.width)
        if not self.is_reference:
            lead = "The task was: " * (self.attempt is not None)
            for letter, part in self._lettered():
                yield d.Paragraph((lead + f"({letter}) " * bool(letter), *part.task))
        if self.attempt is not None:
            yield self.attempt.table(marked)
        yield from self.ask
        yield from (picture for picture, in_question in self.pictures if in_question)

    def _cells(self) -> Iterator[d.Cell]:
        for letter, part in self._lettered():
            if part.conversion and selfcheck.can_be_checked(part.conversion.system):
                yield selfcheck.check_cell(part.conversion, letter)

    def _solution(self, with_answers: bool) -> Iterator[d.Block]:
        if self.attempt is not None:
            yield d.Panel(self.attempt.finding(self.width))
        yield from self._reference() if self.is_reference else self._parts(with_answers)
        if self.solution and not self.is_reference:
            yield d.Heading(2, ("Discussion" if self.parts else "Solution",))
        yield from self.solution
        yield from (picture for picture, in_question in self.pictures if not in_question)

    def _parts(self, with_answers: bool) -> Iterator[d.Block]:
        only_answers = self.problem.detail == "answer"
        for letter, part in self._lettered():
            if only_answers and part.conversion and self.attempt and self.attempt.is_settled:
                continue
            name = (
                "Solution"
                if self.attempt is None
                else "The right result"
                if only_answers
                else "The right working"
            )
            yield d.Heading(2, (f"({letter}) ", *part.label) if letter else (name,))
            yield from self._answer(part) if only_answers else self._working(part, with_answers)

    def _reference(self) -> Iterator[d.Block]:
        only_answers = self.problem.detail == "answer"
        results = [(p.label, getattr(p.working, "result", None)) for p in self.parts]
        if only_answers and results[1:] and (table := setting.results_table(results, self.width)):
            yield table
            return
        for part in self.parts:
            if part.conversion and results[1:]:
                yield d.Paragraph(part.label)
            yield from self._answer(part) if only_answers else self._working(part, False)

    def _working(self, part: Part, with_answer: bool) -> Iterator[d.Block]:
        if not isinstance(part.working, Derivation):
            yield from setting.blocks_of(part.working, self.width)
            return
        if with_answer and part.conversion:
            yield d.Panel(self._result(part.working))
        yield from setting.working_blocks(part.working, self.width, stated=not part.is_principle)

    def _answer(self, part: Part) -> d.Blocks:
        if not isinstance(part.working, Derivation):
            return setting.blocks_of(part.working, self.width)
        if part.is_principle:
            return setting.summary_blocks(part.working, self.width)
        return *self._result(part.working), *setting.caveat_blocks(part.working, self.width)

    def _result(self, derivation: Derivation) -> d.Blocks:
        room = self.width - 2 * (not self.is_reference)  # a panel has margins
        return setting.answer_blocks(derivation, self.problem.form, self.problem.digits, room)

    def key_blocks(self) -> Iterator[d.Block]:
        """Yield the values and the answers, with no working."""
        problem = self.problem
        values = ", ".join(f"{name} = {self.drawn[name]}" for name in problem.parameters)
        lead = d.Styled("strong", (f"Problem {problem.number}.",))
        yield d.Paragraph((lead, f" {values}" if values else f" {problem.title}"))
        if self.attempt is not None:
            yield from self.attempt.finding(self.width)
            return
        for letter, part in self._lettered():
            yield from [d.Paragraph((f"({letter}) ", *part.label))] * bool(letter)
            yield from self._answer(part)
        yield from () if self.parts else self.solution


class Sheets:
    """Makes the documents of one set. A problem is worked once for each set of its values."""

    def __init__(self, problem_set: ProblemSet) -> None:
        self.set = problem_set
        self._worked: dict[tuple[int, ...], WorkedProblem] = {}
        with naming(f"{problem_set.name}: key text"):
            self._text = read_prose(problem_set.text)

    def worked(self, problem: Problem, variant: int) -> WorkedProblem:
        instance = Instance(problem, self.set.seed, variant)
        key = (problem.number, *(problem.parameters[n].index(v) for n, v in instance.drawn.items()))
        if key not in self._worked:
            place = f"{self.set.name}: {problem.place}"
            if problem.varies:
                values = ", ".join(f"{name} = {value}" for name, value in instance.drawn.items())
                place += f" in variant {variant} ({values})"
            with naming(place):
                self._worked[key] = WorkedProblem(self.set, instance, place)
        return self._worked[key]

    def sheet(self, edition: str, variant: int, problems: Iterable[Problem]) -> d.Document:
        """Return one edition of one variant."""
        body = [b for problem in problems for b in self.worked(problem, variant).blocks(edition)]
        if any(isinstance(block, d.Cell) for block in body):
            body.insert(0, selfcheck.OPENING)
        is_reference = self.set.layout == "reference"
        total = sum(problem.marks or 0 for problem in self.set.problems)
        facts = [
            EDITIONS[edition] * (not is_reference),
            f"Variant {variant}" * self.set.varies,
            _marks(total) * (edition != "worked"),
        ]
        lines = [self.set.details, " · ".join(filter(None, facts))]
        lines.append(f"Name: {'_' * 40}" * (edition == "questions"))
        blocks = (*self._text, *body)
        return d.Document(
            self.set.title, tuple(filter(None, lines)), blocks, self.set.paper, is_reference
        )

    def key(self, count: int) -> d.Document:
        """Return the answers of the first `count` variants."""
        blocks: list[d.Block] = []
        fixed = [problem for problem in self.set.problems if not problem.varies]
        varied = [problem for problem in self.set.problems if problem.varies]
        sections = [("Every variant", 1, fixed)] * bool(fixed)
        sections += [(f"Variant {number}", number, varied) for number in range(1, count + 1)]
        for title, variant, problems in sections:
            blocks.append(d.Heading(1, (title,)))
            blocks += [
                b for problem in problems for b in self.worked(problem, variant).key_blocks()
            ]
        lines = (self.set.details, f"Answer key · {count} variant{'s' * (count > 1)}")
        return d.Document(self.set.title, tuple(filter(None, lines)), tuple(blocks), self.set.paper)


def check_edition(edition: object) -> str:
    """Return the name of an edition, or list the editions."""
    if not isinstance(edition, str) or edition not in EDITIONS:
        raise SymdiscError(f"There is no edition {edition!r}. They are {', '.join(EDITIONS)}.")
    return edition
