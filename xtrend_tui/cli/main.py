"""The entry point. It imports next to nothing, so that the app's first screen comes at once."""

import gc
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from xtrend_tui import __version__
from xtrend_tui.analyses import QUESTIONS
from xtrend_tui.cli import startup
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import as_text

COMMANDS = {
    **{name: question.split(" · ")[1].capitalize() for name, question in QUESTIONS.items()},
    "run": "Repeat a saved analysis. It takes that analysis's flags too.",
    "inspect": "Show how a file is read.",
    "samples": "Copy the samples and their configs to a folder.",
}
_OBJECTS_BETWEEN_COLLECTIONS = 50_000
"""With Python's own 700, a short command spends much of its time searching for garbage."""
_SECONDS_BETWEEN_THREADS = 0.0005
"""With Python's own 5 ms, a helper stands idle while its results wait for the thread that takes them in."""


@click.command(hidden=True)
@click.argument("file", required=False, type=click.Path(path_type=Path))
def _app(file: Path | None = None) -> None:
    """Open the app on a data file or a saved config."""
    if file and not file.exists():
        raise InputError(f"'{file}' is neither a file nor a command. The commands are {', '.join(COMMANDS)}.")
    if not (sys.stdin.isatty() and sys.stdout.isatty() and sys.stderr.isatty()):
        raise InputError(
            "The app needs a terminal. Without one, use 'xtrend-tui rate FILE' or 'xtrend-tui run CONFIG'."
        )
    from xtrend_tui.app.app import XtrendApp

    # The app's work runs in a thread, which an orderly exit would wait for. Workers notice by themselves.
    _on_being_ended(signal.SIG_DFL)
    XtrendApp(file).run()


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        from xtrend_tui.cli.commands import command

        return command(cmd_name, COMMANDS[cmd_name])

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        return super().resolve_command(ctx, args) if args[0] in COMMANDS else ("", _app, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(
    cls=_Commands,
    invoke_without_command=True,
    subcommand_metavar="[FILE | COMMAND [ARGS]...]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__, prog_name="xtrend-tui", message="%(prog)s %(version)s")
@click.pass_context
def cli(ctx: click.Context) -> None:
    """Statistics of climate extremes.

    Without a command this opens the app: at its start screen, or on FILE, which holds data or a saved config.
    """
    if ctx.invoked_subcommand is None:
        ctx.invoke(_app)


def run(arguments: Sequence[str], *, owns_process: bool = False) -> int:
    """Run a command line, and return its exit status."""
    try:
        ahead = None
        if owns_process and arguments and arguments[0] in COMMANDS:
            ahead = startup.import_for(arguments[0], arguments[1:])
        return int(cli.main(list(arguments), "xtrend-tui", standalone_mode=False, obj=ahead) or 0)
    except InputError as error:
        message, status = str(error), 2
    except click.ClickException as error:
        message, status = f"{error.format_message()} See --help.", 2
    except MemoryError:
        message, status = "There is not enough memory. Use a part of the data, or fewer --jobs.", 2
    except (click.Abort, KeyboardInterrupt):
        message, status = "Stopped.", 130
    click.echo(f"xtrend-tui: {as_text(message)}", err=True)
    return status


def _on_being_ended(handler: Any) -> None:
    """By SIGTERM, or by closing the terminal. A signal that is ignored, as under nohup, stays so."""
    for name in ("SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, handler)


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    sys.setswitchinterval(_SECONDS_BETWEEN_THREADS)
    startup.keep_freed_memory()
    # An exit stops the workers, and removes scratch files and half-written results.
    _on_being_ended(lambda number, _: sys.exit(128 + number))
    for stream in (sys.stdout, sys.stderr):
        # An ASCII locale must not turn a result with a µ in it into a crash.
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")
    status = run(sys.argv[1:], owns_process=True)
    gc.freeze()  # Or Python would search everything for garbage once more, as it ends.
    sys.exit(status)
