"""A result on the terminal, and in the files that were asked for."""

from typing import TYPE_CHECKING

from dynsim.cli.output import note, print_blocks, print_json

if TYPE_CHECKING:
    from dynsim.result.result import Result


def print_result(result: "Result", units: str, as_json: bool, verbose: bool = False) -> None:
    if as_json:
        print_json(result.summary.to_dict())
    else:
        print_blocks(result.blocks(units, verbose=verbose))


def deliver(
    result: "Result",
    units: str,
    as_json: bool,
    *,
    output: str | None,
    picture: str | None,
    csv: str | None = None,
    verbose: bool = False,
) -> None:
    """Save first and print last, so that neither a plot nor a closed pipe can lose the result."""
    if output is not None:
        result.save(output)
    if csv is not None:
        result.to_csv(csv)
    if picture is not None:
        result.plot(picture, units=units)
    print_result(result, units, as_json, verbose)
    if saved := [name for name in (output, csv, picture) if name is not None]:
        note(f"Saved {' and '.join(saved)}")
