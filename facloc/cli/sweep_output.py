"""Run a sweep before the user's eyes, and write its table."""

import contextlib
import math
import os
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import typer
from rich import progress
from rich.console import Console

from facloc.cli.files import refuse_database, write_file
from facloc.cli.terminal import Terminal
from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.present.sweep import STATUSES, WRITERS, noise_sentence, sweep_table
from facloc.studies.outcome import Dataset
from facloc.studies.sweep.grid import Sweep
from facloc.studies.sweep.journal import Journal
from facloc.studies.sweep.run import missing_jobs, run_sweep
from facloc.studies.sweep.work import Row

SOME_FAILED, INTERRUPTED = 1, 130
SECONDS_BETWEEN_LINES = 5


def check_ending(output: Path) -> None:
    if output.suffix.lower() not in WRITERS:
        raise InputError(
            text("{path} is neither .csv nor .xlsx. Choose another --output.", path=str(output))
        )


def carry_out(
    terminal: Terminal,
    sweep: Sweep,
    footings: Mapping[str, Dataset],
    output: Path,
    *,
    workers: int,
    scheduler: str | None,
    force: bool,
) -> None:
    tr, journal = terminal.tr, Journal(output.with_suffix(".sweep.jsonl"), sweep)
    _check_free(output, journal, force)
    total = len(sweep.jobs)
    saved = total - len(missing_jobs(sweep, journal))
    terminal.say(tr("Jobs: {total}. Already saved: {saved}.", total=total, saved=saved))
    if sweep.draws:
        terminal.say(noise_sentence(sweep, tr))
    if scheduler is not None and saved < total:
        terminal.say(tr("Jobs wait until the cluster has a free worker."))
    try:
        with _progress(terminal, saved, total) as on_row:
            rows = run_sweep(sweep, journal, workers=workers, scheduler=scheduler, on_row=on_row)
    except KeyboardInterrupt:
        stopped = text(
            "Stopped. Finished results are in {path}: run the same command to resume.",
            path=str(journal.path),
        )
        terminal.complain([stopped])
        raise typer.Exit(INTERRUPTED) from None

    content = WRITERS[output.suffix.lower()](sweep_table(sweep, rows, footings, tr), tr)
    _check_free(output, journal, force)  # it may have been edited meanwhile
    journal.note_table(content)
    write_file(output, content, replace=True)
    tally = Counter(row.status for row in rows)
    terminal.say(
        "; ".join(f"{tr.say(STATUSES[one])}: {tr.number(count)}" for one, count in tally.items()),
        tr("Wrote {path}.", path=str(output)),
    )
    if tally["failed"]:
        terminal.complain([text("Some jobs failed. Run the same command to try them again.")])
        raise typer.Exit(SOME_FAILED)


def _check_free(output: Path, journal: Journal, force: bool) -> None:
    refuse_database(output)
    refuse_database(journal.path)
    if not force and os.path.lexists(output) and not journal.made_table(output):
        raise InputError(
            text("{path} exists. Choose another --output, or add --force.", path=str(output))
        )


@contextlib.contextmanager
def _progress(terminal: Terminal, done: int, total: int) -> Iterator[Callable[[Row], None]]:
    """On standard error: a bar where someone is watching, and else a line now and then."""
    watched, last_line = sys.stderr.isatty(), -math.inf
    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
    )
    task = bar.add_task("", total=total, completed=done)

    def on_row(row: Row) -> None:
        nonlocal done, last_line
        done += 1
        bar.advance(task)
        if not watched and (done == total or time.monotonic() > last_line + SECONDS_BETWEEN_LINES):
            last_line = time.monotonic()
            terminal.complain([text("Jobs done: {done} of {total}.", done=done, total=total)])

    with bar if watched else contextlib.nullcontext():
        yield on_row
