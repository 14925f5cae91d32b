"""Show how a profile's files are read and repaired."""

import argparse

from relialib.cli.arguments import add_json_argument, add_reading_arguments, print_json, reading_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="a weather file or a table; several are joined")
    add_reading_arguments(parser)
    add_json_argument(parser)


def run(options: argparse.Namespace) -> None:
    from relialib.io.profiles.description import describe, describe_text
    from relialib.io.profiles.reading import read_profile

    profile = read_profile(options.files, **reading_options(options))
    if options.json:
        print_json(describe(profile))
    else:
        print(describe_text(profile))
