#!/usr/bin/env python3
"""Runs the examples on a page of the manual, in the current folder: run_page.py PAGE.md

A block that opens with ```LANGUAGE file=NAME is written to that file. In a ```console block, each
line after "$ " is a command, and the lines below it are all that it prints; a line "..." stands for
any lines. A command must succeed, unless the next one is `echo $?`.
"""

import re
import subprocess
import sys
from pathlib import Path

BLOCK = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n", re.MULTILINE)
SHOW_STATUS = "echo $?"


def matches(shown: str, printed: str) -> bool:
    lines = ("(.*\n)*" if line == "..." else re.escape(line) + "\n" for line in shown.splitlines())
    return re.fullmatch("".join(lines), printed) is not None


def run_console(block: str) -> int:
    """Returns the number of commands, or exits at the first that is not as the page shows it."""
    pieces = COMMAND.split(block)
    commands, outputs = pieces[1::2], pieces[2::2]
    status = 0
    for command, shown, following in zip(commands, outputs, commands[1:] + [""]):
        script = f"echo {status}" if command == SHOW_STATUS else command
        result = subprocess.run(["bash", "-c", script], check=False, encoding="utf-8",
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        status = result.returncode
        if (status != 0 and following != SHOW_STATUS) or not matches(shown, result.stdout):
            sys.exit(f"$ {command}\nThe page shows:\n{shown}"
                     f"It exited with {status}, and printed:\n{result.stdout}")
    return len(commands)


def main() -> None:
    count = 0
    for language, name, text in BLOCK.findall(Path(sys.argv[1]).read_text(encoding="utf-8")):
        if name:
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text, encoding="utf-8")
        elif language == "console":
            count += run_console(text)
    if count == 0:
        sys.exit("The page has no commands.")


if __name__ == "__main__":
    main()
