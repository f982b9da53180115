"""What a column's header means, whatever its case, spacing, unit or synonym."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

_YEARS = {
    "y yr yrs year years": 1.0,
    "mo mos month months": 1 / 12,
    "wk week weeks": 7 / 365.25,
    "d day days": 1 / 365.25,
}
#: For each kind of quantity, the words for a unit and what one of it is in the kind's own unit.
_UNITS = {
    "years": _YEARS,
    "per year": {words: 1 / size for words, size in _YEARS.items()},
    "cm": {"cm": 1.0, "mm": 0.1, "m metres meters": 100.0, "in inch inches": 2.54},
    "share": {"percent pct": 0.01},
    "t": {"t mt tonne tonnes tons": 1.0, "kg": 1e-3, "kt": 1e3, "lb lbs pounds": 4.5359237e-4},
}
_BRACKETS = re.compile(r"[(\[{][^)\]}]*[)\]}]")
_SYMBOLS = str.maketrans({"\u221e": "inf", "\u03b1": "alpha", "\u03c9": "omega", "%": " percent "})


@dataclass(frozen=True)
class Field:
    """A column that a command reads. ``synonyms`` are separated by spaces, and ``unit`` is a key of the unit table."""

    name: str
    synonyms: str = ""
    unit: str = ""


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold().translate(_SYMBOLS))


def squeeze(text: str) -> str:
    """Letters and digits alone, in lower case."""
    return "".join(words(text))


def _unit_size(unit: str, among: Sequence[str]) -> float | None:
    sizes = {word: size for group, size in _UNITS.get(unit, {}).items() for word in group.split()}
    return next((sizes[word] for word in sorted(among, key=lambda word: word == "in") if word in sizes), None)


def are_units(cells: Sequence[str]) -> bool:
    """Whether a row holds units, such as ``years`` or ``(cm)``, and no number."""
    known = [
        _BRACKETS.fullmatch(cell) or any(_unit_size(unit, words(cell)) for unit in _UNITS) for cell in cells if cell
    ]
    return 2 * sum(map(bool, known)) > len(known) and not any(re.fullmatch(r"[\d.,eE+ -]*\d", cell) for cell in cells)


class Vocabulary:
    """``ambiguous`` maps a header that the field uses for several things to the fields that it may mean."""

    def __init__(self, *fields: Field, ambiguous: Mapping[str, str] | None = None) -> None:
        self.fields = {field.name: field for field in fields}
        self.ambiguous = ambiguous or {}
        self._known = {squeeze(word): field for field in fields for word in (field.name, *field.synonyms.split())}
        for word in self.ambiguous:
            self._known.pop(word, None)

    def meanings(self, header: str) -> list[str]:
        return self.ambiguous.get(squeeze(_BRACKETS.sub(" ", header)), "").split()

    def match(self, header: str) -> Field | None:
        bare = words(_BRACKETS.sub(" ", header))
        bound = [word for word in words(header)[len(bare) :] if word in ("lower", "upper", "min", "max")]
        for key in (squeeze(header), "".join(bare + bound)):
            if key in self._known:
                return self._known[key]
        stem = bare[:-2] if bare[-2:-1] in (["per"], ["in"]) else bare[:-1]
        field = self._known.get("".join(stem + bound))
        return field if field and _unit_size(field.unit, bare[-1:]) else None

    def scale(self, header: str, name: str) -> float:
        """What the header's unit is worth in the field's own."""
        inside, bare = words(" ".join(_BRACKETS.findall(header))), words(_BRACKETS.sub(" ", header))
        return _unit_size(self.fields[name].unit, inside + bare[1:][-1:]) or 1.0

    def score(self, cells: Sequence[str]) -> int:
        return len({cell for cell in cells if len(cell) < 100 and (self.match(cell) or self.meanings(cell))})
