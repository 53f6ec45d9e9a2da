"""The command line that gives what the page shows."""

import os
import re
import shlex
import subprocess

from dynsim.app.edited import EditedScenario
from dynsim.app.uploads import safe_name


def file_name(machine: EditedScenario, ending: str) -> str:
    return f"{safe_name(machine.inputs.name)}{ending}"


def command(machine: EditedScenario, name: str, *arguments: str, then: str = "") -> dict[str, str]:
    """The line, and the file that must be downloaded before it works, if any.

    `then` is a second command, which reads what the first one saved.
    """
    inputs = machine.inputs
    needs = "" if machine.source else file_name(machine, ".toml")
    words = ["dynsim", name, machine.source or needs, *arguments]
    for setting in machine.settings if machine.source else ():
        words += ["--set", setting]
    lines = [" ".join(map(_quoted, words)), *filter(None, [then])]
    lines[-1] += "" if inputs.units == "technical" else f" --units {inputs.units}"
    return {"line": "\n".join(lines), "needs": needs}


def _quoted(word: str) -> str:
    """In double quotes, as in the manual, unless a shell would read something into them."""
    if re.fullmatch(r"[\w./=:+-]+", word):
        return word
    if not re.search(r'["$`\\!]', word):
        return f'"{word}"'
    return subprocess.list2cmdline([word]) if os.name == "nt" else shlex.quote(word)
