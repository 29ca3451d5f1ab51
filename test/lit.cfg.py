"""Every *.test file under test/ is a script for lit.

To run some: scripts/lit test/cli/formats.test test/xsd
"""

import os
import shlex
import shutil
import sys

import lit.formats

config = globals()["config"]
parameters = globals()["lit_config"].params

tests = os.path.dirname(os.path.abspath(__file__))
source = os.path.dirname(tests)
build = os.path.abspath(parameters.get("build", os.path.join(source, "build")))
llvm_tools = os.path.join(parameters["llvm"], "bin")

config.name = "hedgec"
config.suffixes = [".test"]
config.excludes = ["unit", "Inputs"]
config.test_format = lit.formats.ShTest(execute_external=True)
config.test_source_root = tests
config.test_exec_root = os.path.join(build, "test", "lit")
if parameters.get("sanitized") == "1":
    config.available_features.add("sanitized")
if os.path.isdir(os.path.join(build, "cross", "aarch64-linux-gnu")):
    config.available_features.add("aarch64")

if shutil.which("jing"):
    config.available_features.add("jing")

programs = [os.path.join(build, "bin"), llvm_tools, os.environ["PATH"]]
config.environment["PATH"] = os.pathsep.join(programs)
config.environment["HEDGEC_NO_CACHE"] = "1"
config.environment["LC_ALL"] = "C"

config.substitutions += [
    ("%exits", shlex.quote(os.path.join(tests, "exits"))),
    ("%run_page", shlex.join([sys.executable, os.path.join(tests, "docs", "run_page.py")])),
    ("%on_arm", "qemu-aarch64 -L /usr/aarch64-linux-gnu"),
    ("%examples", shlex.quote(os.path.join(source, "schemas", "examples"))),
    ("%source", shlex.quote(source)),
    ("%build", shlex.quote(build)),
    ("%python", shlex.quote(sys.executable)),
    ("%cmake", "cmake"),
    ("%cc", os.environ.get("CC", "cc")),
    ("%cxx", os.environ.get("CXX", "c++")),
]
