"""The commands, and what becomes of bad input."""

import codecs
import io
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from facloc.cli import dashboard, diagnose, solving, studies, sweep
from facloc.cli.flows import flows
from facloc.cli.terminal import Terminal, plain_signs
from facloc.core import compiled
from facloc.core.errors import InputError
from facloc.core.text import Text, text
from facloc.core.version import __version__
from facloc.intake.numbers import like_thousands
from facloc.models.registry import compile_kernels
from facloc.network import nearby
from facloc.studies.database import home_folder
from facloc.studies.drives import drive_warning
from facloc.ui.sign_in.settings import FILE_VARIABLE, OPEN_FLAG

BAD_INPUT = 2
NO_CACHE = text(
    "No folder can keep the compiled solver, so it is compiled again at each start. Set "
    "NUMBA_CACHE_DIR to a folder that you can write to."
)


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except EOFError as error:
            # Typer takes it for Ctrl-D at a prompt, and says only "Aborted!". No command prompts.
            raise RuntimeError(f"A file or a connection ended early: {error}") from error


app = typer.Typer(
    cls=_Commands, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)
app.add_typer(solving.app, name="solve")
app.command()(diagnose.diagnose)
app.add_typer(studies.app)
app.command()(flows)
app.command(context_settings=sweep.CONTEXT)(sweep.sweep)


@app.callback(invoke_without_command=True)
def open_dashboard(
    context: typer.Context,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="By default, the first free one from 8501.")
    ] = None,
    address: Annotated[str, typer.Option(help="The address to listen on.")] = dashboard.LOOPBACK,
    browser: Annotated[bool, typer.Option(help="Open the dashboard in a browser.")] = True,
    base_path: Annotated[
        str | None, typer.Option(metavar="PATH", help="Serve under a sub-path, such as /facloc.")
    ] = None,
    sign_in: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            envvar=FILE_VARIABLE,
            help="Ask everyone to sign in, as this TOML file says; see docs/hosting.md.",
        ),
    ] = None,
    allow_no_sign_in: Annotated[
        bool,
        typer.Option(OPEN_FLAG, help="Let anyone who reaches --address read and change studies."),
    ] = False,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Decide where facilities should go. Without a command, opens the dashboard."""
    if version:
        print(f"facloc {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        _warn()
        dashboard.serve(
            address,
            port,
            browser=browser,
            allow_no_sign_in=allow_no_sign_in,
            sign_in_file=sign_in,
            base_path=base_path,
        )
    else:
        context.call_on_close(_warn)  # by then the command's --language is known


def _warn() -> None:
    warnings = [drive_warning(home_folder()), NO_CACHE if compiled.uncached else None]
    if any(warnings):
        Terminal.for_user().complain(filter(None, warnings))


@app.command("compile")
def compile_solver() -> None:
    """Compile the solver now, so that the first solve does not wait for it."""
    compile_kernels()
    nearby.warm_up()


def _doubtful_numbers(arguments: list[str]) -> list[Text]:
    """Scripts write 12.500 for 12.5, so the point stays a decimal mark, and that is said."""
    return [
        text(
            "“{typed}” is read as {number}: in options, the point marks decimals. For thousands, "
            "write {thousands}.",
            typed=typed,
            number=float(typed),
            thousands=typed.replace(".", ""),
        )
        for typed in dict.fromkeys(one for words in arguments for one in like_thousands(words))
    ]


def main() -> None:
    codecs.register_error("plain_signs", plain_signs)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="plain_signs")  # a Windows pipe cannot take every letter
    try:
        app(prog_name="facloc")
    except InputError as error:
        Terminal.for_user().complain(error.faults)
        sys.exit(BAD_INPUT)
    finally:
        Terminal.for_user().complain(_doubtful_numbers(sys.argv[1:]))
