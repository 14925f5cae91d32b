"""Open the course in JupyterLab."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    about = "copy the course here first, keeping every file that exists (outside a checkout: relialib-course)"
    parser.add_argument("folder", nargs="?", type=Path, metavar="FOLDER", help=about)
    parser.add_argument("--copy-only", action="store_true", help="copy the course and do not start JupyterLab")
    parser.add_argument("--student", action="store_true", help="write copies that hold no solution or answer")
    group = parser.add_argument_group("JupyterLab", "Any other --FLAG or --NAME=VALUE is passed on to it as well.")
    group.add_argument("--no-browser", action="store_true", help="print the address and open no browser")
    group.add_argument("--port", type=int, metavar="N", help="the port (8888, or the next that is free)")
    group.add_argument("--ip", default="127.0.0.1", metavar="ADDRESS", help="where to listen (127.0.0.1: this machine)")
    parser.set_defaults(passed_on=[])


def run(options: argparse.Namespace) -> None:
    from relialib.base.errors import InputError, require_whole
    from relialib.course.classroom import lab

    for word in options.passed_on:
        # With a space in place of the "=", the value would be taken for the folder.
        if options.copy_only or not word.startswith("-") or ("." in word and "=" not in word):
            raise InputError(f"Cannot use {word!r}. Give one FOLDER, and options as --NAME=VALUE if JupyterLab starts.")
    arguments = [f"--ip={options.ip}", *options.passed_on]
    if options.no_browser:
        arguments.append("--no-browser")
    if options.port is not None:
        require_whole("--port", options.port, 0, 65535)
        arguments.append(f"--port={options.port}")
    folder = lab.prepare_course(options.folder, always_copy=options.copy_only, student=options.student)
    if not options.copy_only:
        lab.serve(folder, arguments)
