"""Following a page of the manual as a reader would: its files are saved, and its code and commands are run in order.

- Each line of a `sh` block is a command. A quoted argument, or a line that ends in a backslash, may go on below.
- A block is saved if the paragraph before it says "Save this as `name`".
- A `python` block is run if it starts with an import.
- If the paragraph before a `text` block ends in "prints:", the block's lines must be in the last output.
"""

import io
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from contextlib import redirect_stdout
from pathlib import Path
from typing import NamedTuple

import run
from relialib.base.files import NOTEBOOKS
from relialib.cli import build_parser, main

# The commands that cannot run inside a test, and what runs them instead.
RUN_ELSEWHERE = {
    r"(python -m )?(pip|venv) ": ".ci/try-install installs a wheel into a new environment",
    r"conda (env create|activate) ": "`python run.py conda`, which .ci/run calls",
    r"python run\.py (lint|test|docs|first-run|conda)\b|\.ci/": ".ci/run",
    r"python run\.py refresh\b": "tests/course/test_reproduce.py, on a small course",
    r"python run\.py (benchmark|corners|pictures|wheels|lowest|colab)\b": "no test: a developer runs them",
    r"relialib reproduce(?!.* --only)": ".ci/try-install, and `python run.py docs`",
    r"relialib lab\b(?!.* --copy-only)": ".ci/try-install starts the server",
}
_BLOCK = re.compile(r"^( *)(`{3,})(\w*)\n(.*?)^\1\2$", re.DOTALL | re.MULTILINE)
_PROGRAMS = r"relialib|python[\d.]*|py|pip|uv|conda|mamba|micromamba|papermill|jupyter|pytest|git|cd|cp|mkdir"
_COMMAND = re.compile(rf"^ *(?:\$ .*|\.ci/.*|(?:{_PROGRAMS}) +[a-zA-Z./-].*)", re.MULTILINE)


class Block(NamedTuple):
    language: str
    text: str
    introduction: str  # the paragraph before it, on one line


def blocks_in(page):
    """Return the fenced blocks of a page's text."""
    blocks, end = [], 0
    for found in _BLOCK.finditer(page):
        paragraph = page[end : found.start()].strip().rpartition("\n\n")[2]
        blocks.append(Block(found[3], textwrap.dedent(found[4]), " ".join(paragraph.split())))
        end = found.end()
    return blocks


def commands_in(text):
    """Yield the words of each command in a `sh` block."""
    command = ""
    for line in text.replace("\\\n", "").splitlines(keepends=True):
        command += line
        try:
            words = shlex.split(command, comments=True)
        except ValueError:  # A quote is still open.
            continue
        command = ""
        if words:
            yield words
    assert not command, f"A quote is never closed: {command}"


def follow(page):
    """Do what a page's text says, in the current folder. Return all that was printed."""
    outputs, names = [], {"__name__": "__main__"}
    for language, text, introduction in blocks_in(page):
        assert language == "sh" or not _COMMAND.search(text), f"Mark this block of commands as sh:\n{text}"
        if named := re.search(r"[Ss]ave this as `([^`]+)`", introduction):
            Path(named[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(named[1]).write_text(text, encoding="utf-8")
        if language == "sh":
            outputs.append("".join(_run_command(words) for words in commands_in(text)))
        elif language == "python" and text.startswith(("import ", "from ")):
            outputs.append(_run_python(text, names))
        elif language == "text" and introduction.endswith("prints:"):
            printed = " ".join(outputs[-1].split())
            missing = [line for line in text.splitlines() if " ".join(line.split()) not in printed]
            assert not missing, f"The page shows {missing}, but the output is:\n{outputs[-1]}"
    return "".join(outputs)


def _run_command(words):
    """Run one command, and return what it printed."""
    if words[:2] == ["python", "run.py"] and words[2] not in run.TASKS:
        words = ["relialib", *words[2:]]
    program, *arguments = words
    command = shlex.join(words)
    if any(re.match(pattern, command) for pattern in RUN_ELSEWHERE):
        if program != "relialib":
            return ""
        options, others = build_parser().parse_known_args(arguments)
        assert not others or "passed_on" in options, f"Unknown arguments in: {command}"
        if arguments[0] == "lab" and options.folder:  # Later commands may need the copy that it makes.
            return _run_relialib(["lab", str(options.folder), "--copy-only", *["--student"] * options.student])
        return ""
    if program == "relialib":
        return _run_relialib(arguments)
    if program in ("papermill", "jupyter"):
        if not Path("notebooks").exists():
            shutil.copytree(NOTEBOOKS, "notebooks")
        return _run_process([sys.executable, "-m", *words])
    assert program in ("cp", "mkdir"), f"No test runs this command. Add it to RUN_ELSEWHERE: {command}"
    return _run_process(words)


def _run_relialib(arguments):
    with redirect_stdout(io.StringIO()) as printed:
        try:
            status = main(arguments)
        except SystemExit as stop:  # from --help, or from a flag that is not known
            status = stop.code
    assert status == 0, f"This failed: relialib {shlex.join(arguments)}"
    return printed.getvalue()


def _run_python(code, names):
    if re.search(r"^class .*Topology", code, re.MULTILINE):  # A new topology would stay known to later tests.
        return _run_process([sys.executable, "-c", code])
    with redirect_stdout(io.StringIO()) as printed:
        exec(code, names)
    return printed.getvalue()


def _run_process(words):
    process = subprocess.run(words, capture_output=True, text=True)
    assert process.returncode == 0, f"This failed: {shlex.join(words)}\n{process.stderr}"
    return process.stdout
