"""The installed package. It runs in a folder with the example schemas."""

import datetime
import gzip
import io
import itertools
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import unittest
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

import hedgec

ORDERS = hedgec.Schema("order.xsd")
GOOD = Path("order.xml").read_bytes()
BAD = Path("order-invalid.xml").read_bytes()
NUMBERS = b"element list { element n { xsd:int }* }"


class Trickle:
    """A file that gives one byte at a time."""

    def __init__(self, content: bytes) -> None:
        self._file = io.BytesIO(content)

    def read(self, size: int, /) -> bytes:
        return self._file.read(1)


class Validating(unittest.TestCase):
    def test_every_form_of_source_gives_the_same_errors(self) -> None:
        packed = gzip.compress(BAD)
        Path("packed").write_bytes(packed)
        sources: list[hedgec.Source] = [
            Path("order-invalid.xml"), BAD, bytearray(BAD), memoryview(BAD), io.BytesIO(BAD),
            packed, "packed", Trickle(packed)]
        expected = ORDERS.validate("order-invalid.xml").errors
        self.assertEqual(len(expected), 2)
        for source in sources:
            errors = ORDERS.validate(source).errors
            self.assertEqual([(error.line, error.message) for error in errors],
                             [(error.line, error.message) for error in expected], source)

    def test_a_result_is_the_commands_row(self) -> None:
        for file in ["order.xml", "order-invalid.xml", "absent.xml"]:
            run = subprocess.run(["hedgec", "validate", "--format=json", "-s", "order.xsd", file],
                                 stdout=subprocess.PIPE, check=False)
            row = json.loads(run.stdout)
            result = ORDERS.validate(file)
            self.assertEqual(result.to_json(), row)
            for error, printed in zip(result.errors, row["errors"]):
                self.assertEqual([key for key in printed if not hasattr(error, key)], [])

    def test_what_cannot_be_read_is_a_verdict(self) -> None:
        self.assertEqual(ORDERS.validate(".").verdict, "unreadable")
        self.assertEqual(ORDERS.validate(gzip.compress(GOOD)[:-20]).verdict, "unreadable")

    def test_wrong_calls_say_what_is_right(self) -> None:
        wrong: Any = 7
        text_file: Any = io.StringIO("<a/>")
        self.assertRaisesRegex(TypeError, "encode it", ORDERS.validate, "<order/>")
        self.assertRaisesRegex(TypeError, "'rb'", ORDERS.validate, text_file)
        self.assertRaisesRegex(TypeError, "not int", ORDERS.validate, wrong)
        self.assertRaisesRegex(TypeError, "from_bytes", hedgec.Schema, NUMBERS)
        self.assertRaisesRegex(TypeError, "use validate", ORDERS.validate_many, "order.xml")
        self.assertRaises(ValueError, ORDERS.validate, "a\0b")

    def test_options_reach_the_validator(self) -> None:
        result = hedgec.Schema("order.xsd", max_errors=1).validate(BAD)
        self.assertEqual((len(result.errors), result.errors_omitted), (1, 1))
        self.assertEqual(hedgec.Schema("order.xsd", max_depth=1).validate(GOOD).verdict, "limit")
        self.assertEqual(hedgec.Schema("order.xsd", root="x").validate(GOOD).errors[0].code,
                         "wrong-root")

    def test_generated_code_gives_the_same_result(self) -> None:
        native = hedgec.Schema.from_bytes(NUMBERS, engine="native")
        document = b"<list><n>1</n><n>x</n></list>"
        self.assertTrue(native.has_code)
        self.assertEqual(native.validate(document),
                         hedgec.Schema.from_bytes(NUMBERS).validate(document))

    def test_many_are_lazy_and_in_order(self) -> None:
        def endless() -> Iterator[hedgec.Source]:
            while True:
                yield GOOD
                yield "order-invalid.xml"
                yield io.BytesIO(b"<")
                yield Path("absent.xml")

        results = itertools.islice(ORDERS.validate_many(endless(), jobs=3), 400)
        self.assertEqual([result.verdict for result in results],
                         ["valid", "invalid", "malformed", "unreadable"] * 100)


class Loading(unittest.TestCase):
    def test_an_error_has_its_place_and_can_be_pickled(self) -> None:
        with self.assertRaises(hedgec.SchemaError) as raised:
            hedgec.Schema.from_bytes(b"element a {\n nothing }", "s.rnc")
        error = pickle.loads(pickle.dumps(raised.exception)).errors[0]
        self.assertEqual((error.file, error.line), ("s.rnc", 2))

    def test_a_message_names_the_keyword(self) -> None:
        schema = b'element a { xsd:string { pattern = "\\/" } }'
        with self.assertRaisesRegex(hedgec.SchemaError, r"Schema\(java_escapes=\.\.\.\)"):
            hedgec.Schema.from_bytes(schema)
        self.assertTrue(hedgec.Schema.from_bytes(schema, java_escapes=True).is_valid(b"<a>/</a>"))

    def test_the_version_of_xsd_can_be_forced(self) -> None:
        schema = (b"<schema xmlns='http://www.w3.org/2001/XMLSchema'>"
                  b"<element name='a' type='dayTimeDuration'/></schema>")
        self.assertTrue(hedgec.Schema.from_bytes(schema).is_valid(b"<a>P1D</a>"))
        self.assertRaises(hedgec.SchemaError, hedgec.Schema.from_bytes, schema, xsd_version="1.0")

    def test_rules_have_their_phase_and_parameters(self) -> None:
        files = {"n.rnc": NUMBERS, "n.sch": b"""
            <schema xmlns='http://purl.oclc.org/dsdl/schematron'>
              <let name='most' value='9'/>
              <phase id='none'/>
              <pattern><rule context='n'>
                <assert id='small' flag='fatal' test='. &lt;= $most'>too large</assert>
              </rule></pattern>
            </schema>"""}

        def findings(**settings: Any) -> list[tuple[str | None, str | None]]:
            schema = pickle.loads(pickle.dumps(hedgec.Schema(*files, resolver=files, **settings)))
            errors = schema.validate(b"<list><n>5</n><n>50</n></list>").errors
            return [(error.rule, error.flag) for error in errors]

        self.assertEqual(findings(), [("small", "fatal")])
        self.assertEqual(findings(params={"most": "1"}), [("small", "fatal")] * 2)
        self.assertEqual(findings(phase="none"), [])

    def test_a_resolvers_exception_comes_out(self) -> None:
        def refuse(location: str) -> bytes:
            raise PermissionError(location)

        self.assertRaises(PermissionError, hedgec.Schema, "order.xsd", resolver=refuse)

    def test_a_pickle_needs_no_files(self) -> None:
        Path("gone.rnc").write_bytes(NUMBERS)
        pickled = pickle.dumps(hedgec.Schema("gone.rnc", max_errors=1))
        os.remove("gone.rnc")
        self.assertEqual(pickle.loads(pickled).validate(b"<list><n/><n/></list>").errors_omitted, 1)


class Process(unittest.TestCase):
    def test_ctrl_c_ends_an_endless_document(self) -> None:
        """The writer is a Python thread, so this also needs the GIL to be free."""
        def write(pipe: str) -> None:
            try:
                with open(pipe, "wb", buffering=0) as file:
                    file.write(b"<list>")
                    for count in itertools.count():
                        file.write(b"<n>1</n>" * 10000)
                        if count == 10:
                            os.kill(os.getpid(), signal.SIGINT)
            except BrokenPipeError:
                pass

        schema = hedgec.Schema.from_bytes(NUMBERS, engine="tables")
        previous = signal.signal(signal.SIGINT, signal.default_int_handler)
        for pipe in ["one", "many"]:
            os.mkfifo(pipe)
            writer = threading.Thread(target=write, args=[pipe])
            writer.start()
            with self.assertRaises(KeyboardInterrupt):
                schema.validate(pipe) if pipe == "one" else list(schema.validate_many([pipe]))
            writer.join()
        signal.signal(signal.SIGINT, previous)

    def test_a_forked_child_uses_the_schema(self) -> None:
        self.assertTrue(all(ORDERS.validate_many([GOOD] * 10, jobs=2)))
        child = os.fork()
        if child == 0:
            os._exit([one.valid for one in ORDERS.validate_many([GOOD, BAD])] != [True, False])
        self.assertEqual(os.waitpid(child, 0)[1], 0)

    def test_python_may_exit_while_a_thread_validates(self) -> None:
        program = ("import hedgec, threading, time\n"
                   "schema = hedgec.Schema('order.xsd')\n"
                   "def work():\n"
                   "    while True: schema.validate('order.xml')\n"
                   "threading.Thread(target=work, daemon=True).start(); time.sleep(0.05)")
        self.assertEqual(subprocess.run([sys.executable, "-c", program], check=False).returncode, 0)


class Records(unittest.TestCase):
    def test_values_have_their_types(self) -> None:
        utc = datetime.timezone.utc
        cases: list[tuple[str, str, object]] = [
            ("int", " +7 ", 7), ("integer", "1" + "0" * 30, 10**30),
            ("decimal", ".10", Decimal(".10")),
            ("double", "-INF", float("-inf")), ("boolean", "1", True), ("token", " a  b ", "a b"),
            ("string", "", ""), ("date", "2026-02-03", datetime.date(2026, 2, 3)),
            ("date", "2026-02-03Z", "2026-02-03Z"), ("time", "04:05:06", datetime.time(4, 5, 6)),
            ("dateTime", "2026-02-03T04:05:06Z", datetime.datetime(2026, 2, 3, 4, 5, 6, 0, utc)),
            ("time", "04:05:06.1234567", "04:05:06.1234567"), ("duration", "P1M", "P1M"),
            ("hexBinary", "4142", b"AB"), ("base64Binary", "QU I=", b"AB"),
            ("QName", "p:a", hedgec.QName("urn:p", "a")), ("NMTOKENS", "a b", ["a", "b"]),
            ("int", "seven", "seven")]
        for name, text, expected in cases:
            schema = hedgec.Schema.from_bytes(f"element v {{ xsd:{name} }}".encode())
            [record] = schema.iter_records(f"<v xmlns:p='urn:p'>{text}</v>".encode(), "v")
            self.assertEqual(repr(record.value), repr(expected), name)

    def test_mixed_content_keeps_its_text(self) -> None:
        schema = hedgec.Schema.from_bytes(b"start = p  p = element p { mixed { p* } }")
        [record] = schema.iter_records(b"<p>a<p>b</p>c</p>", "p")
        self.assertEqual(record.to_dict(), {"$": "ac", "p": ["b"]})

    def test_each_error_goes_to_its_record_or_is_raised(self) -> None:
        schema = hedgec.Schema.from_bytes(NUMBERS, max_errors=2)
        many = b"<list>" + b"<n>1</n><n a='1'>x</n>" * 5000
        counts = [len(record.errors) for record in schema.iter_records(many + b"</list>", "n")]
        self.assertEqual(counts, [0, 2] * 5000)
        for document, verdict in [(b"<list><m/><n>1</n></list>", "invalid"),
                                  (b"<list><n>1</n><n>", "malformed")]:
            records = schema.iter_records(document, "n")
            self.assertTrue(next(records).valid)
            with self.assertRaises(hedgec.DocumentError) as raised:
                next(records)
            self.assertEqual(raised.exception.result.verdict, verdict)

    def test_a_finding_of_a_rule_is_raised_at_the_end(self) -> None:
        records = hedgec.Schema("order.xsd", "order.sch").iter_records("order-inconsistent.xml",
                                                                       "item")
        with self.assertRaises(hedgec.DocumentError) as raised:
            list(records)
        self.assertEqual(raised.exception.result.errors[0].code, "failed-assert")

    def test_an_abandoned_stream_leaves_the_schema_whole(self) -> None:
        next(ORDERS.iter_records(Trickle(GOOD), "item"))
        self.assertTrue(ORDERS.is_valid(GOOD))


class Analysis(unittest.TestCase):
    def test_a_bad_schema_raises(self) -> None:
        self.assertRaisesRegex(hedgec.SchemaError, "absent", hedgec.diff, "absent.xsd", ORDERS)

    def test_near_misses_are_invalid(self) -> None:
        documents = hedgec.sample(ORDERS, 2, invalid=True)
        self.assertEqual([ORDERS.validate(one).verdict for one in documents], ["invalid"] * 2)


if __name__ == "__main__":
    unittest.main()
