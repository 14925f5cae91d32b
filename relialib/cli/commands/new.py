"""Write a commented study file to start your own from: a template, or a shipped case without its calibration."""

import argparse
from pathlib import Path

from relialib.cli.arguments import CASES

_HEADING = (
    "# Started from the case {case}, uncalibrated: no input here was adjusted to meet a paper's results.\n"
    "# Change the name and what differs in your converter, then run `relialib assess` or `relialib report` on it.\n"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", metavar="FILE", help="the file to write (study.toml), or a case's name")
    parser.add_argument("--template", metavar="NAME", help="sound defaults: pv, ev, wind, measured or external")
    parser.add_argument("--case", metavar="NAME", help=f"the case to start from: {CASES} (pv-2l)")
    parser.add_argument("--out", metavar="FILE", help="the file to write; - prints it instead")


def run(options: argparse.Namespace) -> None:
    from relialib.base.errors import InputError
    from relialib.base.files import naming_failures, read_text, write_whole
    from relialib.study.file.loading import case_file, load_study, template_file
    from relialib.study.file.shortcuts import shortcuts

    cases, files = [options.case] if options.case else [], [options.out] if options.out else []
    for word in options.words:
        # A bare word is a case, so that a misspelt one is refused and does not become a file of another case.
        is_file = word == "-" or Path(word).suffix or Path(word).name != word
        (files if is_file else cases).append(word)
    if len(cases) > 1 or len(files) > 1:
        raise InputError("Give one case and one file that ends in .toml, as in: relialib new mine.toml --case pv-2l")
    case, path = cases[0] if cases else "pv-2l", Path(files[0] if files else "study.toml")
    if options.template and cases:
        raise InputError(f"Give a template or a case, not both. If {case!r} is the file, end its name in .toml.")
    if options.template:
        origin, carried, text = f"the template {options.template}", [], read_text(template_file(options.template))
    else:
        origin, carried = (
            f"the case {case}, uncalibrated",
            [f"- {own}" for own in shortcuts(load_study(case_file(case)))],
        )
        carried = ["It carries these shortcuts, which `relialib new --template` avoids:", *carried] if carried else []
        text = (
            _HEADING.format(case=case) + "".join(f"# {line}\n" for line in carried) + "#\n" + read_text(case_file(case))
        )
    if files == ["-"]:
        print(text, end="")
        return
    with naming_failures(path, "write"):
        if path.exists() or path.is_symlink():
            raise InputError(f"{path} exists already, and is left as it is. Name another file.")
    for example in load_study(template_file(options.template)).profile.files if options.template else ():
        beside = path.with_name(Path(example).name)
        if not beside.exists():
            write_whole(beside, read_text(Path(example)))
            carried.append(f"Its synthetic profile is {beside}.")
    write_whole(path, text)
    print(f"Wrote {path} from {origin}. Edit it, then run: relialib assess {path}", *carried, sep="\n")
