"""`dynsim app`."""

import contextlib
import signal
import threading
from typing import Annotated

import typer

from dynsim.cli.output import note


def command(
    scenario: Annotated[
        str | None,
        typer.Argument(
            metavar="[SCENARIO]", help="Open this TOML file, or this name from `dynsim list`."
        ),
    ] = None,
    port: Annotated[
        int,
        typer.Option(
            "--port",
            metavar="N",
            min=0,
            max=65535,
            show_default=False,
            help="Listen on this port. The default is any free port.",
        ),
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the address, but do not open it.")
    ] = False,
) -> None:
    """Open the workbench in your browser: change a value, and watch the stop change.

    Only this computer can reach it, and only at the address that is printed. Ctrl-C ends it.
    """
    import webbrowser

    from dynsim.app.opened import open_scenario
    from dynsim.app.server import Workbench

    opened = None if scenario is None else open_scenario(scenario)
    with Workbench(opened, port) as server, contextlib.suppress(KeyboardInterrupt):
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that uploads are deleted
        print(server.address, flush=True)
        note("The workbench runs at this address until you press Ctrl-C.")
        if not no_browser:  # on a thread, because some browsers do not return
            threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
        server.serve_forever()
