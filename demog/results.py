"""What every result has: its provenance, its notes, and its forms for people and for programs."""

import html
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from demog.tables.table import Table, plain, show
from demog.version import __version__

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result(ABC):
    """``inputs``, ``options``, ``seed`` and ``version`` are enough to make the result again."""

    name: str
    scenario: str | None = None
    inputs: Mapping[str, Any] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)
    seed: int | None = None
    version: str = __version__
    notes: tuple[str, ...] = ()

    @abstractmethod
    def tables(self) -> list[Table]:
        """The tables that people read."""

    @abstractmethod
    def data(self) -> Table:
        """The one tidy table that CSV and ``to_frame`` give."""

    @abstractmethod
    def content(self) -> dict[str, Any]:
        """The result's own keys in ``to_dict``."""

    @property
    def heading(self) -> str:
        return self.name + (f", scenario {self.scenario}" if self.scenario else "")

    def to_frame(self) -> "pd.DataFrame":
        """The result as a pandas table, with the columns of ``--format csv``."""
        import pandas as pd

        return pd.DataFrame(dict(self.data().columns))

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON values, with the keys of ``--format json``."""
        made_by = {"inputs": self.inputs, "options": self.options, "seed": self.seed, "version": self.version}
        return plain({"name": self.name, "scenario": self.scenario, **self.content(), "notes": self.notes, **made_by})

    def __repr__(self) -> str:
        lines = [self.heading]
        for table in self.tables():
            cells = [list(table.columns), *([show(cell) for cell in row] for row in table.rows())]
            widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
            lines += ["", table.title, *("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)]
        return "\n".join([*lines, "", *self.notes]).rstrip()

    def _repr_html_(self) -> str:
        tables = "".join(table.to_html() for table in self.tables())
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in self.notes)
        return f"<h4>{html.escape(self.heading)}</h4>{tables}{notes}"
