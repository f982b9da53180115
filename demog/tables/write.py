"""The one writer of tables."""

import csv
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from demog.files import FilePath, replacing
from demog.tables.table import Table

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _as_text(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, str) and (cell.startswith(_FORMULA_STARTS) or cell.lstrip().startswith(_FORMULA_STARTS)):
        return "'" + cell
    return cell


def write_csv(table: Table, stream: TextIO, delimiter: str = ",") -> None:
    """Write numbers in full precision, and missing cells as blanks."""
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    writer.writerow(map(_as_text, table.columns))
    guarded = {
        name: cells
        if isinstance(cells, np.ndarray) and cells.dtype.kind in "fiu"
        else [_as_text(cell) for cell in cells]
        for name, cells in table.columns.items()
    }
    writer.writerows(Table(table.title, guarded).rows())


def write_table(table: Table, path: FilePath) -> None:
    """Write a file, whole or not at all: tab-separated for ``.tsv``, otherwise CSV."""
    with replacing(path) as scratch, open(scratch, "w", encoding="utf-8", newline="") as stream:
        write_csv(table, stream, "\t" if Path(path).suffix.lower() == ".tsv" else ",")
