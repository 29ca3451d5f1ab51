"""Other ways to write the same document. Each works on all of it, or on any run of its tags."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from workloads import Rewrite, unchanged

ATTRIBUTE = re.compile(r"""\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')""")
TAG = re.compile(
    r"""<!--.*?-->|<!\[CDATA\[.*?]]>|<\?.*?\?>|"""
    r"""<(/?)([^\s/>!]+)((?:\s+[^\s=>]+\s*=\s*(?:"[^"]*"|'[^']*'))*)(\s*/?>)""",
    re.S,
)

Attributes = list[tuple[str, str]]  # values keep their quotes


def each_tag(change: Callable[[str, Attributes], tuple[str, Attributes]]) -> Rewrite:
    def rewrite_tag(tag: re.Match[str]) -> str:
        if tag[2] is None:
            return tag[0]
        name, attributes = change(tag[2], ATTRIBUTE.findall(tag[3]))
        return f"<{tag[1]}{name}" + "".join(f" {key}={value}" for key, value in attributes) + tag[4]

    return lambda text: TAG.sub(rewrite_tag, text)


def single_quotes(name: str, attributes: Attributes) -> tuple[str, Attributes]:
    return name, [
        (key, "'" + value[1:-1].replace("'", "&apos;") + "'") for key, value in attributes
    ]


def other_prefixes(name: str, attributes: Attributes) -> tuple[str, Attributes]:
    """The old bindings stay, for attributes and for values that are names."""
    added = [
        ("xmlns:other" + key[6:], value)
        for key, value in attributes
        if key.split(":")[0] == "xmlns"
    ]
    return "other" + (name if ":" in name else ":" + name), attributes + added


def declare_encoding(name: str) -> Rewrite:
    return lambda text: re.sub(
        r"^<\?xml\s.*?\?>", f'<?xml version="1.0" encoding="{name}"?>', text, flags=re.S
    )


def comment_records(text: str) -> str:
    """A record is taken to be an element that starts a line with the least indentation."""
    starts = re.findall(r"\n[ \t]+(?=<[^/!?])", text)
    if not starts:
        return text
    return re.sub(
        re.escape(min(starts, key=len)) + "(?=<[^/!?])", r"\g<0><!-- checked -->\g<0>", text
    )


@dataclass(frozen=True)
class Variant:
    name: str
    most_time: float  # the target, as a multiple of the plain document's time
    rewrite: Rewrite = unchanged
    encoding: str = "utf-8"
    needs_namespaces: bool = False


VARIANTS = [
    Variant("minified", 1.5, lambda text: re.sub(r"(^|>)\s*\n\s*(?=<)", r"\1", text)),
    Variant("CRLF", 1.5, lambda text: text.replace("\n", "\r\n")),
    Variant("other prefixes", 1.5, each_tag(other_prefixes), needs_namespaces=True),
    Variant("single quotes", 1.5, each_tag(single_quotes)),
    Variant(
        "attributes reversed", 1.5, each_tag(lambda name, attributes: (name, attributes[::-1]))
    ),
    Variant("a comment in each record", 1.5, comment_records),
    Variant("UTF-16", 3, declare_encoding("UTF-16"), "utf-16"),
    Variant("Latin-1", 3, declare_encoding("ISO-8859-1"), "latin-1"),
]
