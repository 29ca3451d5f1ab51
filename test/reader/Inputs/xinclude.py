"""Cases of XInclude, each with the document that it must expand to, or with its error's code.

The expansion is checked by a RELAX NG schema that accepts nothing but the expected document.
"""

import json
import os
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

XI = "xmlns:xi='http://www.w3.org/2001/XInclude'"
RELAX_NG = "xmlns='http://relaxng.org/ns/structure/1.0'"
FILES: dict[str, str | bytes] = {
    "a.xml": "<?xml version='1.0'?><!-- first --><a><b xml:id='b'><c/><d>x</d></b><e/></a><?last?>",
    "spaces.xml": "<a xmlns='urn:a' xmlns:p='urn:p' xml:lang='de'>"
                  "<p:b xml:id='b'><c p:k='v'/></p:b></a>",
    "dtd.xml": "<!DOCTYPE a [<!ENTITY t 'T&#38;amp;'><!ENTITY m '<m k=\"&t;\">&t;</m>'>"
               "<!ATTLIST b id ID #IMPLIED d CDATA 'D'>]><a k='&t;'>&m;<b id=' b '/>&t;</a>",
    "sub/in.xml": f"<in {XI}><xi:include href='../a.xml' xpointer='element(/1/2)'/></in>",
    "sub/based.xml": "<in xml:base='x/'/>",
    "sub/a b.xml": "<in/>",
    "only.xml": f"<xi:include {XI} href='a.xml' xpointer='b'/>",
    "wide.xml": "<?xml version='1.0' encoding='UTF-16'?><a>é</a>".encode("utf-16"),
    "text.txt": "1 < 2 & ]]> é",
    "latin.txt": "é".encode("latin-1"),
    "wide.txt": "é".encode("utf-16"),
    "secret.txt": "hunter2",
    "cut.xml": "<a>\n<b hunter2",
    "loop.xml": f"<a {XI}><xi:include href='./doc.xml'/></a>",
    "gap.xml": "<!DOCTYPE a SYSTEM 'gone.dtd'><a>&nbsp;</a>",
    "large.xml": "<a>" + "<b>filler</b>\r\n" * 40_000 + "<c xml:id='c'/></a>",
    **{f"deep{i}.xml": f"<a {XI}><xi:include href='deep{i + 1}.xml'/></a>" for i in range(60)},
    **{f"bomb{i}.xml": f"<a {XI}>" + f"<xi:include href='bomb{i + 1}.xml'/>" * 10 + "</a>"
       for i in range(12)},
    "bomb12.xml": "<a/>",
}
B = "<b xml:id='b'><c/><d>x</d></b>"
FALLBACK = "<xi:fallback>f<g/></xi:fallback>"


def include(attributes: str, content: str = "") -> str:
    return f"<xi:include {attributes}>{content}</xi:include>"


EXPANSIONS = [
    (include("href='a.xml'", "ignored<x/>" + FALLBACK), f"<a>{B}<e/></a>"),
    (include("href='a.xml' xpointer='b'"), B),
    (include("href='a.xml' xpointer='element(b/2)'"), "<d>x</d>"),
    (include("href='a.xml' xpointer='xmlns(p=u)element(no) other(^)) element(/1/2)'"), "<e/>"),
    (include("href='a.xml' xpointer=\"xpointer(id('b'))\""), B),
    (include("href='a.xml' xpointer='element(/1/3)'", FALLBACK), "f<g/>"),
    (include("href='a.xml' xpointer='element(/1'", FALLBACK), "f<g/>"),
    (include("href='gone.xml'", "<xi:fallback/>") + "t", "t"),
    (include("href='gone'", "<xi:fallback>" + include("href='no'", FALLBACK) + "h</xi:fallback>"),
     "f<g/>h"),
    (include("href='gone' xmlns:p='urn:p'", "<xi:fallback><p:g/></xi:fallback>"),
     "<g xmlns='urn:p'/>"),
    (include("href='spaces.xml' xpointer='b'"),
     "<p:b xmlns:p='urn:p' xml:id='b' xml:lang='de'><c xmlns='urn:a' p:k='v'/></p:b>"),
    ("<o xmlns='urn:o' xml:lang='en'>" + include("href='only.xml'") + "</o>",
     "<o xmlns='urn:o' xml:lang='en'><b xmlns='' xml:id='b' xml:lang=''><c/><d>x</d></b></o>"),
    (include("href='dtd.xml'"),
     "<a k='T&amp;'><m k='T&amp;'>T&amp;</m><b id='b' d='D'/>T&amp;</a>"),
    (include("href='dtd.xml' xpointer='b'"), "<b id='b' d='D'/>"),
    (include("href='dtd.xml' xpointer='element(/1/1)'"), "<m k='T&amp;'>T&amp;</m>"),
    (include("href='sub/in.xml'"), "<in xml:base='sub/in.xml'><e xml:base='../a.xml'/></in>"),
    (include("href='sub/in.xml' xpointer='element(/1/1)'"), "<e/>"),
    (include("href='only.xml' xpointer='element(b/1)'"), "<c/>"),
    (include("href='sub/based.xml'"), "<in xml:base='sub/x/'/>"),
    (include("xml:base='sub/' href='a%20b.xml'"), "<in xml:base='sub/a%20b.xml'/>"),
    (include("xpointer='element(s/1)'") + "<s xml:id='s'><t>u</t></s>",
     "<t>u</t><s xml:id='s'><t>u</t></s>"),
    (include("href='wide.xml'"), "<a>é</a>"),
    (include("href='large.xml' xpointer='c'") * 3, "<c xml:id='c'/>" * 3),
    (include("href='text.txt' parse='text'") + "!", "1 &lt; 2 &amp; ]]&gt; é!"),
    (include("href='latin.txt' parse='text' encoding='ISO-8859-1'"), "é"),
    (include("href='wide.txt' parse='text' encoding='UTF-16'"), "é"),
    (include("href='text.txt' parse='text' encoding='none'", FALLBACK), "f<g/>"),
    (include("href='pipe' parse='text'", FALLBACK), "f<g/>"),
    ("x&part;&plain;", "xy<e/>z"),
]
ERRORS = [
    (include("href='gone.xml'"), "unreadable-include"),
    (include("href='a.xml' xpointer='no'"), "unreadable-include"),
    (include("href='a.xml' xpointer='xpointer(//c)'", FALLBACK), "unreadable-include"),
    (include("href='/dev/zero' parse='text'"), "unreadable-include"),
    (include("href='cut.xml'", FALLBACK), "cut-off"),
    (include("href='secret.txt'"), "not-xml"),
    (include("href='secret.txt' parse='text'"), "unexpected-text"),
    (include("href='latin.txt' parse='text'"), "bad-encoding"),
    (include("href='gap.xml'"), "undeclared-entity"),
    (include("href='a.xml#b'"), "bad-include"),
    (include("href='a.xml' parse='html'"), "bad-include"),
    (include("href='a.xml' parse='text' xpointer='b'"), "bad-include"),
    (include(""), "bad-include"),
    (include("href='a.xml'", FALLBACK * 2), "bad-include"),
    (FALLBACK, "bad-include"),
    (include("href='loop.xml'", FALLBACK), "include-loop"),
    (include("xpointer='element(/1)'"), "include-loop"),
    (include("href='deep0.xml'"), "include-depth-limit"),
    (include("href='bomb0.xml'"), "expansion-limit"),
]


def name_of(expanded: str) -> str:
    uri, _, local = expanded.lstrip("{").rpartition("}")
    return f"<name ns='{uri}'>{local}</name>"


def pattern_of(element: ElementTree.Element) -> str:
    """RELAX NG cannot fix the text beside elements, so there it only says that there is some."""
    parts = [f"<attribute>{name_of(name)}<value type='string'>{escape(value)}</value></attribute>"
             for name, value in element.attrib.items()]
    if len(element) == 0:
        parts.append(f"<value type='string'>{escape(element.text or '')}</value>")
    elif element.text:
        parts.append("<text/>")
    parts += [pattern_of(child) + ("<text/>" if child.tail else "") for child in element]
    return f"<element {RELAX_NG}>{name_of(element.tag)}{''.join(parts)}</element>"


def validate(content: str, expected: str) -> Any:
    part = "y" + include("href='a.xml' xpointer='element(/1/2)'")
    doctype = f"<!DOCTYPE r [<!ENTITY part \"{part}\"><!ENTITY plain 'z'>]>"
    Path("doc.xml").write_text(f"{doctype}<r {XI}>{content}</r>", encoding="utf-8")
    schema = pattern_of(ElementTree.fromstring(f"<r>{expected}</r>"))
    Path("doc.rng").write_text(schema, encoding="utf-8")
    command = ["hedgec", "validate", "--xinclude", "--format=json", "-s", "doc.rng", "doc.xml"]
    shown = subprocess.run(command, capture_output=True, check=False, encoding="utf-8").stdout
    assert "hunter2" not in shown, shown
    return json.loads(shown)


def main() -> None:
    Path("sub").mkdir()
    os.mkfifo("pipe")
    for name, content in FILES.items():
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    for content, expected in EXPANSIONS:
        result = validate(content, expected)
        assert result["verdict"] == "valid", (content, result)
    for content, code in ERRORS:
        result = validate(content, "<x/>")
        assert code in [error["code"] for error in result["errors"]], (content, result)
    error = validate(include("href='large.xml' xpointer='c'"), "<x/>")["errors"][0]
    assert (error["file"], error["line"], error["column"]) == ("large.xml", 40_001, 1), error


main()
