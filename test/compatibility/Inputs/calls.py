#!/usr/bin/env python3
"""Records what a release does on some command lines, and checks that later builds still do it.

    calls.py record CALLS.txt > RECORD.json     with the release's hedgec on the PATH
    calls.py check RECORD.json

Both run in a copy of the folder `files`. A record has each command's options, and each call's exit
status and JSON. A later build may add fields and may word its messages differently.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

# Programs act on the values of these fields. Of the other fields, only the type is promised.
STABLE_FIELDS = {
    "file", "verdict", "line", "column", "path", "code", "errors_omitted", "relation", "compatible",
    "empty", "finite", "local", "single_type", "ruleId", "level", "uri", "startLine", "startColumn",
}


def run(words: list[str]) -> subprocess.CompletedProcess[str]:
    return subprocess.run(words, capture_output=True, text=True, check=False)


def observe(call: str) -> dict[str, Any]:
    result = run(call.split())
    if "--format=json" in call:
        printed = [json.loads(line) for line in result.stdout.splitlines()]
    elif "--format=sarif" in call:
        printed = [json.loads(result.stdout)]
    else:
        printed = []
    return {"call": call, "status": result.returncode, "json": printed}


def options_by_command() -> dict[str, list[str]]:
    """Each option's spellings, and each of its keywords as `--option=keyword`."""
    listing = run(["hedgec", "--help"]).stdout.split("Commands:\n")[1].split("\n\n")[0]
    found = {}
    for command in re.findall(r"^  (\w+)", listing, re.MULTILINE):
        text = run(["hedgec", command, "--help"]).stdout
        spellings = []
        for short, name, keywords in re.findall(r"^  (-\w)?,? +(--[\w-]+)=?([a-z|-]*)", text, re.M):
            spellings += [short, name] + [f"{name}={word}" for word in keywords.split("|") if word]
        found[command] = [spelling for spelling in spellings if spelling]
    return found


def breaks(old: Any, new: Any, place: str) -> Iterator[str]:
    if type(old) is not type(new):
        yield f"{place}: was {old!r}, is {new!r}"
    elif isinstance(old, dict):
        for field, value in old.items():
            if field not in new:
                yield f"{place}.{field}: is gone"
            elif field in STABLE_FIELDS and value != new[field]:
                yield f"{place}.{field}: was {value!r}, is {new[field]!r}"
            else:
                yield from breaks(value, new[field], f"{place}.{field}")
    elif isinstance(old, list):
        if len(new) < len(old):
            yield f"{place}: had {len(old)} items, has {len(new)}"
        for index, (before, now) in enumerate(zip(old, new)):
            yield from breaks(before, now, f"{place}[{index}]")


def check(record: dict[str, Any]) -> Iterator[str]:
    options = options_by_command()
    for command, spellings in record["options"].items():
        for spelling in spellings:
            if spelling not in options.get(command, []):
                yield f"hedgec {command} {spelling}: is gone"
    for old in record["calls"]:
        new = observe(old["call"])
        if new["status"] != old["status"]:
            yield f"{old['call']}: exited {old['status']}, exits {new['status']}"
        yield from breaks(old["json"], new["json"], f"{old['call']}: json")


def main() -> int:
    action, path = sys.argv[1:]
    with open(path, encoding="utf-8") as file:
        text = file.read()
    if action == "record":
        calls = ",\n".join(json.dumps(observe(call)) for call in text.splitlines())
        print(f'{{"options": {json.dumps(options_by_command())},\n"calls": [\n{calls}\n]}}')
        return 0
    faults = list(check(json.loads(text)))
    print("\n".join(faults))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
