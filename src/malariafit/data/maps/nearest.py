"""The nearest of many names, without comparing each with every other."""

import difflib
from collections import Counter, defaultdict
from collections.abc import Iterable

from malariafit.data.cells.vocabulary import squash

ALIKE = 0.5  # difflib's ratio: below this, two names have nothing to do with each other
SHORTLIST = 5
COMMON = 100  # a run of letters that is in more names than this says little about any


class Names:
    def __init__(self, names: Iterable[str]) -> None:
        self.spelled = {squash(name): name for name in names}
        self.holding: dict[str, list[str]] = defaultdict(list)
        for key in self.spelled:
            for run in _runs(key):
                self.holding[run].append(key)

    def nearest(self, name: str) -> str | None:
        key = squash(name)
        holders = [self.holding[run] for run in _runs(key) if run in self.holding]
        telling = [names for names in holders if len(names) <= COMMON] or [names[:COMMON] for names in holders]
        shared = Counter(other for names in telling for other in names)
        found = difflib.get_close_matches(key, [other for other, _ in shared.most_common(SHORTLIST)], 1, ALIKE)
        return self.spelled[found[0]] if found else None


def _runs(key: str) -> list[str]:
    padded = f"  {key}  "
    return list(dict.fromkeys(padded[first : first + 3] for first in range(len(padded) - 2)))
