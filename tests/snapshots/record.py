"""Run the studies through the command line, and write down all that a user gets.

After a change of output that is meant, record again and read the difference before committing it:

    .venv/bin/python -m tests.snapshots.record [study …]
"""

import io
import json
import os
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path

import typer.main

from facloc import InputError
from facloc.cli.main import app
from facloc.cli.terminal import Terminal
from tests.snapshots import contents
from tests.snapshots.studies import STUDIES, write_region

RECORDED = Path(__file__).with_name("recorded")
LANGUAGES = ("en", "pt")
# Headers and numbers are worded alike in all tables, so two studies stand for the rest.
IN_PORTUGUESE_TOO = {"capacity", "two-levels"}


@cache
def _commands():
    return typer.main.get_command(app)


def _run(words, *more, language="en"):
    """What the command prints, and what it complains of with its exit code."""
    arguments = [*words.split(), *map(str, more), "--language", language]
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        try:
            code = _commands().main(arguments, standalone_mode=False)
        except InputError as error:
            Terminal.for_user(language).complain(error.faults)
            code = "bad input"
    return out.getvalue(), err.getvalue().splitlines() + [f"exit: {code}"] * bool(code)


def _words(words, *more):
    for language in LANGUAGES:
        out, complaints = _run(words, *more, language=language)
        yield f"{words} ({language})", contents.of_terminal(out) + complaints


def _json(words, *more):
    out, complaints = _run(words, "--json", *more)
    return f"{words} --json", (contents.of_json(json.loads(out)) if out else []) + complaints


def _sections(study, folder):
    # A local load needs every place to be a site.
    case = ("--case", write_region(folder / "region", island=study != "availability"))
    for number, arguments in enumerate(STUDIES[study], 1):
        yield _json(f"solve {arguments}", *case, "--save", study, "--name", f"<{number}>")
        yield from _words(f"solve {arguments}", *case)
    if study == "refused":
        return
    yield _json(f"compare {study}")
    yield from _words(f"compare {study}")
    _run(f"export {study} --output", folder / "study.facloc")
    yield f"export {study}", contents.of_study(folder / "study.facloc")
    for kind, read in contents.EXPORT_READERS.items():
        for language in LANGUAGES if study in IN_PORTUGUESE_TOO else LANGUAGES[:1]:
            words, path = f"report {study} --format {kind}", folder / f"{language}.{kind}"
            _, complaints = _run(words, "--output", path, language=language)
            yield f"{words} ({language})", complaints or read(path)


def record(study, folder):
    """FACLOC_HOME must be empty."""
    sections = _sections(study, folder)
    return [line for title, lines in sections for line in (f"$ facloc {title}", *lines, "")]


if __name__ == "__main__":
    for name in sys.argv[1:] or STUDIES:
        with tempfile.TemporaryDirectory() as scratch:
            os.environ["FACLOC_HOME"] = str(Path(scratch, "home"))
            recording = "\n".join(record(name, Path(scratch)))
        (RECORDED / f"{name}.txt").write_text(recording, encoding="utf-8", newline="\n")
