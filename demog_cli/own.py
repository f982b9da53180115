"""Commands for a user's own species files and tables."""

from typing import Any

import click

import demog
from demog.errors import InputError
from demog_cli.options import draw_options, estimator_options, example, shell_word, with_output, with_plot, with_reading
from demog_cli.productivity import census_option
from demog_cli.render import Output, progress_bar


@click.command(epilog=example("demog new skate.toml", "demog new my-porbeagle.toml --like porbeagle"))
@click.argument("file")
@click.option("--like", metavar="SPECIES", help="Start from a bundled species.")
@click.option("--force", is_flag=True, help="Overwrite the file if it exists.")
def new(file: str, like: str | None, force: bool) -> None:
    """Write a commented species file to start from."""
    from demog.species.starter import write_starter

    written = write_starter(file, like, force)
    name = shell_word(file)
    click.echo(f"Wrote {', '.join(map(str, written))}.\nEdit it, then run:\n  demog check {name}\n  demog {name}")


@click.command(epilog=example("demog check skate.toml"))
@click.argument("file")
@with_output
def check(output: Output, file: str) -> None:
    """List a species file's problems, and the methods it can run."""
    result = demog.check_species(file)
    output.result(result)
    if count := len(result.problems):
        raise InputError(f"{file} has {count} problem{'s' * (count > 1)}. Mend what is listed, and check it again.")


@click.command(epilog=example("demog lifetable skate.csv --plus-group"))
@click.argument("file")
@click.option("--plus-group", is_flag=True, help="Life goes on past the last age, at its rates.")
@census_option
@with_reading
@with_output
@with_plot
def lifetable(output: Output, file: str, reading: dict[str, Any], **options: Any) -> None:
    """Analyse your own life table.

    FILE is CSV, TSV or xlsx, with the columns age (from 0), M or survival, and fecundity (female young per female).
    """
    output.result(demog.analyse_life_table(file, **options, **reading))


@click.command(epilog=example("demog batch sharks.xlsx -o estimates.xlsx"))
@click.argument("file")
@estimator_options
@draw_options(10_000)
@with_reading
@with_output
def batch(
    output: Output, file: str, estimator: tuple[str, ...], combine: str | None, reading: dict[str, Any], **draws: Any
) -> None:
    """One row per species in, one row of estimates out.

    FILE is CSV, TSV or xlsx, with the columns species, age_first_breeding (or age_maturity), max_age,
    female_fecundity (or litter_size and cycle_years), and M (or linf, k and the like, to estimate it). Columns such
    as M_lower and M_upper turn on Monte Carlo for a row. The output is CSV unless you ask for another format.
    """
    with progress_bar("Estimating") as progress:
        result = demog.run_batch(
            file, estimators=estimator, combine=combine or "minimum", progress=progress, **draws, **reading
        )
    output.result(result, default="csv")
