#!/usr/bin/env python3
"""Runs `hedgec validate` with the arguments, and prints a line for each finding and verdict."""

import json
import subprocess
import sys

command = ["hedgec", "validate", "--format=json", *sys.argv[1:]]
for line in subprocess.run(command, stdout=subprocess.PIPE, text=True).stdout.splitlines():
    report = json.loads(line)
    for level in ("error", "warning"):
        for error in report.get(f"{level}s", []):
            print(level, error["code"], error.get("rule", "-"), error["path"], error["message"])
    print(report["verdict"])
