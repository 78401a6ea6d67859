"""A list of cases that prints as a tree."""

from collections.abc import Iterable, Iterator, Sequence

from sage.misc.latex import latex

from .._base.lock import locked
from .._interface.output.text import LATEX, TEXT, Style
from .._saved import Reduced, reads, saved_as
from ._case import AsymptoticCase
from ._description import Condition

Path = tuple[int, list[str]]
"""The place of a case in the list, and its conditions, in one text for each variable."""


class Cases(list[AsymptoticCase]):
    """``shared`` are conditions that hold in all cases."""

    def __init__(
        self, cases: Iterable[AsymptoticCase] = (), shared: Sequence[Condition] = ()
    ) -> None:
        super().__init__(cases)
        self._shared = list(shared)

    def __reduce__(self) -> Reduced:
        return saved_as("cases", list(self), self._shared)

    def _lines(self, style: Style) -> Iterator[tuple[int, str]]:
        """Yield each with its indentation."""
        comma, shared = ", " if style is TEXT else r",\ ", list(map(style.number, self._shared))

        def steps(case: AsymptoticCase) -> list[str]:
            groups = (map(style.number, group) for group in case._description.by_variable())
            return list(filter(None, (comma.join(t for t in g if t not in shared) for g in groups)))

        def below(paths: list[Path], depth: int) -> Iterator[tuple[int, str]]:
            branches: dict[str | int, list[Path]] = {}
            for place, texts in paths:
                branches.setdefault(texts[0] if texts else place, []).append((place, texts))
            for (place, texts), *others in branches.values():
                if not others:
                    yield (
                        depth,
                        f"[{place}]{style.words.format(' ')}" + self[place]._text(style, texts),
                    )
                    continue
                common = 1
                while all(t[common:] and t[: common + 1] == texts[: common + 1] for _, t in others):
                    common += 1
                yield depth, comma.join(texts[:common]) + ":"
                yield from below([(p, t[common:]) for p, t in [(place, texts), *others]], depth + 1)

        if shared:
            yield 0, comma.join(shared) + ":"
        yield from below(list(enumerate(map(steps, self))), bool(shared))

    def _holds_cases(self) -> bool:
        return bool(self) and all(isinstance(entry, AsymptoticCase) for entry in self)

    @locked
    def __repr__(self) -> str:
        if not self._holds_cases():
            return super().__repr__()
        return "\n".join("    " * depth + line for depth, line in self._lines(TEXT))

    @locked
    def _latex_(self) -> str:
        if not self._holds_cases():
            return str(latex(list(self)))
        lines = (r"\quad " * depth + f"{{{line}}}" for depth, line in self._lines(LATEX))
        return r"\begin{array}{l}" + r" \\ ".join(lines) + r"\end{array}"


reads("cases", Cases)
