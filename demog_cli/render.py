"""The one renderer: any result in any format, on the screen or in a file."""

import io
import json
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import click

import demog

if TYPE_CHECKING:
    from demog.results import Result
    from demog.tables.table import Table

FORMATS = ("table", "csv", "json", "xlsx", "markdown")
_SUFFIXES = {".csv": "csv", ".tsv": "csv", ".json": "json", ".xlsx": "xlsx", ".md": "markdown"}
_WIDTH = 80
_RULE_UNDER_HEAD = "    \n    \n -  \n    \n    \n    \n    \n    \n"  # ASCII, for any code page


def wrap(text: str, width: int = _WIDTH, indent: str = "") -> str:
    from demog.tables.table import one_line

    lines = (one_line(line) for line in text.split("\n"))
    return "\n".join(
        textwrap.fill(line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
        for line in lines
    )


def tell(text: str) -> None:
    """Write a warning or a note to stderr."""
    click.echo(wrap(text, indent="  "), err=True)


def _column_widths(columns: Sequence[Sequence[str]], width: int) -> list[int]:
    """Narrow the widest columns to fit, each at most to its longest word, so that no number is ever cut."""
    least = [min(max(len(word) for cell in cells for word in cell.split() or ["-"]), width // 2) for cells in columns]
    widths = [max(floor, min(max(map(len, cells)), width)) for floor, cells in zip(least, columns, strict=True)]
    while sum(widths) + 2 * (len(widths) - 1) > width and widths != least:
        widths[max((i for i, floor in enumerate(least) if widths[i] > floor), key=widths.__getitem__)] -= 1
    return widths


def _table_text(table: "Table", width: int) -> str:
    from rich.box import Box
    from rich.console import Console
    from rich.table import Table as RichTable
    from rich.text import Text

    from demog.tables.table import show

    grid = RichTable(box=Box(_RULE_UNDER_HEAD, ascii=True), show_edge=False, pad_edge=False, collapse_padding=True)
    rows = [[show(cell) for cell in row] for row in table.rows()]
    widths = _column_widths(list(zip(map(show, table.columns), *rows, strict=True)), width)
    for name, size in zip(table.columns, widths, strict=True):
        justify: Literal["left", "right"] = "right" if table.is_numeric(name) else "left"
        grid.add_column(Text(show(name)), justify=justify, overflow="fold", max_width=size)
    for row in rows:
        grid.add_row(*map(Text, row))
    text, room = io.StringIO(), sum(widths) + 3 * len(widths)
    Console(file=text, width=room, color_system=None, legacy_windows=False, force_jupyter=False).print(grid)
    lines = [wrap(table.title, width)] if table.title else []
    return "\n".join(lines + [line.rstrip() for line in text.getvalue().splitlines()])


def as_text(result: "Result", width: int = _WIDTH, footer: str = "") -> str:
    blocks = [wrap(result.heading, width), *(_table_text(table, width) for table in result.tables())]
    blocks += ["\n".join(wrap(note, width, "  ") for note in result.notes), footer]
    return "\n\n".join(filter(None, blocks)) + "\n"


def as_markdown(result: "Result") -> str:
    from demog.tables.table import markdown

    blocks = [f"# {markdown(result.heading)}", *(table.to_markdown() for table in result.tables())]
    return "\n\n".join([*blocks, *map(markdown, result.notes)]) + "\n"


@dataclass
class Output:
    """Where a command's result goes, and in which form. Without ``--format``, the file's suffix decides."""

    format: str | None
    path: str | None
    warned: Callable[[], Sequence[str]]
    shown: set[str]
    plot: str | None = None

    @property
    def form(self) -> str | None:
        return self.format or _SUFFIXES.get(Path(self.path or "").suffix.lower())

    def text(self, text: str) -> None:
        from demog.files import write_text

        if self.path:
            write_text(self.path, text)
        else:
            click.echo(text, nl=False)

    def figure(self, result: "Result") -> None:
        if self.plot:
            demog.plot(result, self.plot)

    def result(self, result: "Result", footer: str = "", default: str = "table", export: str | None = None) -> None:
        """``export`` is text that takes the place of the tables; JSON carries it under that key."""
        self.figure(result)
        form = self.form or default
        if form == "json":
            content = {**result.to_dict(), **({"export": export} if export else {}), "warnings": self.warned()}
            self.text(json.dumps(content, indent=2, allow_nan=False) + "\n")
        elif export:
            self.text(export)
        elif form == "csv":
            self._csv(result)
        elif form == "markdown":
            self.text(as_markdown(result))
        elif form == "xlsx":
            self._xlsx(result)
        else:
            on_screen = not self.path and sys.stdout.isatty()
            self.shown.update(result.notes if on_screen else ())
            self.text(as_text(result, max(shutil.get_terminal_size().columns, 60) if on_screen else _WIDTH, footer))

    def _xlsx(self, result: "Result") -> None:
        from demog.tables.table import Table
        from demog.tables.write import write_xlsx

        about = [("result", result.heading), ("seed", result.seed), ("version", result.version)]
        about += [*(("note", note) for note in result.notes), *(("warning", text) for text in self.warned())]
        write_xlsx(
            [Table("Result", result.data().columns), Table.from_rows("About", ["item", "text"], about)], str(self.path)
        )

    def _csv(self, result: "Result") -> None:
        from demog.tables.write import write_csv, write_table

        if self.path:
            write_table(result.data(), self.path)
        else:
            if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
                sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")  # as in a file written with -o
            write_csv(result.data(), sys.stdout)
        for note in result.notes:  # a table has no room for them, and they must not be lost
            tell(note)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None] | None]:
    """A callback that draws a bar on a terminal. It appears only once the work has proved slow."""
    if not sys.stderr.isatty():
        yield None
        return
    import time

    began, bar = time.monotonic(), None

    def update(done: int, total: int) -> None:
        nonlocal bar
        if bar is None and time.monotonic() - began > 0.5:
            from rich.console import Console
            from rich.progress import Progress

            bar = Progress(console=Console(stderr=True), transient=True)
            bar.add_task(label, total=total)
            bar.start()
        if bar is not None:
            bar.update(bar.task_ids[0], completed=done, total=total)

    try:
        yield update
    finally:
        if bar is not None:
            bar.stop()
