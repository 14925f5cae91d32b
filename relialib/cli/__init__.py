"""The `relialib` command. Each subcommand imports the library only when it runs, so that help is instant."""

import argparse
import re
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout

from relialib import __version__
from relialib.base.imports import skip_address_grammar
from relialib.base.options import naming_flags
from relialib.base.plugins import import_all
from relialib.cli.streams import Unbroken, spell_what_it_lacks

_NEGATIVE_NUMBER = re.compile(r"-\.?\d")  # Before Python 3.14, argparse takes -4e1 for a flag.


def build_parser() -> argparse.ArgumentParser:
    """Return the parser, with a subcommand for each file in `commands/`."""
    parser = argparse.ArgumentParser(prog="relialib", description="Predict how long a power converter lasts.")
    parser.add_argument("--version", action="version", version=f"relialib {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in import_all("relialib.cli.commands"):
        name = module.__name__.rpartition(".")[2]
        # A shortened flag would break as soon as a later flag began with the same letters.
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__, allow_abbrev=False)
        command._negative_number_matcher = _NEGATIVE_NUMBER
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 2 for bad input, 130 after Ctrl-C and 1 for any other failure."""
    spell_what_it_lacks(sys.stdout)
    spell_what_it_lacks(sys.stderr)
    skip_address_grammar()
    parser = build_parser()
    options, others = parser.parse_known_args(arguments)
    if "passed_on" in options:  # The command starts another program, whose options these are.
        options.passed_on = others
    elif others:
        parser.error(f"unrecognized arguments: {' '.join(others)}")

    from relialib.base.errors import InputError, RunError

    with redirect_stdout(Unbroken(sys.stdout)), redirect_stderr(Unbroken(sys.stderr)), naming_flags():
        try:
            return int(options.run(options) or 0)
        except (InputError, RunError) as error:
            print(f"relialib: {error}", file=sys.stderr)
            return 2 if isinstance(error, InputError) else 1
        except KeyboardInterrupt:
            print("relialib: interrupted.", file=sys.stderr)
            return 130
        finally:
            sys.stdout.flush()
