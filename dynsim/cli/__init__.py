"""The `dynsim` program: finds the commands, and turns failures into exit statuses."""

import atexit
import contextlib
import errno
import gc
import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from dynsim import extras
from dynsim.cli import commands
from dynsim.cli.options import DEFAULT_UNITS
from dynsim.cli.output import READERS_UNITS, complain
from dynsim.errors import InputError, SolverError
from dynsim.version import __version__

BAD_INPUT, SOLVER_GAVE_UP = 2, 3
# As shells report the signals of Ctrl-C and of a reader that went away.
INTERRUPTED, BROKEN_PIPE = 130, 141

# The order of `dynsim --help`: start, simulate, decide, read results, look up.
_ORDER = (
    *("list", "new", "app", "run", "brake", "solve", "compare", "duty", "life", "sweep", "modes"),
    *("check", "envelope", "size", "fit", "show", "plot", "pads", "report", "export"),
    *("keys", "catalogue", "schema"),
)


def command_names() -> list[str]:
    found = {module.name for module in pkgutil.iter_modules(commands.__path__)}
    return [name for name in _ORDER if name in found] + sorted(found - set(_ORDER))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"dynsim {__version__}")
        raise typer.Exit


def _program(
    version: Annotated[
        bool,
        typer.Option("--version", help="Print the version.", callback=_print_version),
    ] = False,
) -> None:
    """Simulate the braking of hoists and drawworks. Start with `dynsim run crane-12t`.

    The exit status is 0 if the command ran, 1 if a check failed or there is no solution,
    2 if the input is wrong, and 3 if the solver could not continue.
    """


def build_app(names: Sequence[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,  # [sections] in help and a user's text in errors stay as they are
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_program)
    for name in names:
        module = importlib.import_module(f"{commands.__name__}.{name}")
        app.command(name, cls=getattr(module, "Parser", None))(module.command)
    return app


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command line, by default that of this process. Returns the exit status."""
    if arguments is None:
        # The libraries make many objects that live to the end. Searching them for garbage, as
        # they load and again at exit, would take a quarter of a short run.
        gc.set_threshold(500_000)
        atexit.register(gc.freeze)
        extras.is_command = True
        # Our matrices are small, and idle threads spin. Pydantic would search every package.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    arguments = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    # A stream that was closed at the start, as by `2>&-`, is None.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    READERS_UNITS.set(DEFAULT_UNITS)
    try:
        status = _dispatch(arguments)
        sys.stdout.flush()
    except InputError as error:
        complain(error)
        return BAD_INPUT
    except SolverError as error:
        complain(error)
        return SOLVER_GAVE_UP
    except KeyboardInterrupt:
        complain("the command was interrupted")
        return INTERRUPTED
    except MemoryError:
        complain("there is not enough memory; ask for fewer cases, or a longer solver.output_step")
        return BAD_INPUT
    except OSError as error:  # such as standard output on a full disk
        _drop_output()
        if _is_broken_pipe(error):
            return BROKEN_PIPE
        place = f"{error.filename}: " if error.filename else "the command cannot continue: "
        complain(f"{place}{error.strerror or error}")
        return BAD_INPUT
    return status


def _is_broken_pipe(error: OSError, platform: str = sys.platform) -> bool:
    """Windows calls a write to a closed pipe an invalid argument."""
    is_so_on_windows = platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or is_so_on_windows


def _dispatch(arguments: list[str]) -> int:
    names = command_names()
    program = typer.main.get_command(build_app(arguments[:1] if arguments[0] in names else names))
    # Not typer's own main loop: it gives Ctrl-C and a broken pipe the status of a failed check.
    try:
        with program.make_context("dynsim", arguments) as context:
            program.invoke(context)
    except typer.Exit as stop:
        return stop.exit_code
    except Exception as error:
        if not hasattr(error, "format_message"):  # typer has no public class for usage errors
            raise
        where = getattr(getattr(error, "ctx", None), "command_path", "dynsim")
        message, remedy = error.format_message(), f"See `{where} --help`."
        if "extra argument" in message:
            remedy = f'Put a value with spaces in double quotes: --set "load.mass=10 t". {remedy}'
        raise InputError(f"{message}\n{remedy}") from None
    return 0


def _drop_output() -> None:
    """Keep Python from failing again when it flushes standard output at exit."""
    with contextlib.suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
