"""Builds the wheel (PEP 517) with CMake and the standard library alone, so pip needs no index.

The wheel holds the package, its extension, and in hedgec/prefix an installation of hedgec itself.
The config setting `build-dir=FOLDER` builds there and keeps the result, and so reuses a folder that
scripts/build has made. Tests: test/python/wheel.test.
"""

import base64
import hashlib
import io
import os
import re
import shutil
import subprocess
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROJECT: dict[str, Any] = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
VERSION = re.findall(r"project\(Hedge VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
STEM = f"hedgec-{VERSION}"
TAG = "cp311-abi3-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
SOURCES = ["CMakeLists.txt", "LICENSE", "README.md", "pyproject.toml", "cmake", "compiler", "docs",
           "python", "runtime", "schemas", "scripts"]

ConfigSettings = dict[str, str] | None


def metadata() -> str:
    lines = ["Metadata-Version: 2.1", "Name: hedgec", f"Version: {VERSION}",
             f"Summary: {PROJECT['description']}", f"License: {PROJECT['license']['text']}",
             f"Requires-Python: {PROJECT['requires-python']}"]
    for extra, packages in PROJECT["optional-dependencies"].items():
        lines.append(f"Provides-Extra: {extra}")
        lines += (f'Requires-Dist: {package}; extra == "{extra}"' for package in packages)
    lines += ["Description-Content-Type: text/markdown", ""]
    return "\n".join([*lines, (ROOT / PROJECT["readme"]).read_text("utf-8")])


def write_dist_info(folder: Path) -> Path:
    info = folder / f"{STEM}.dist-info"
    info.mkdir(parents=True, exist_ok=True)
    (info / "METADATA").write_text(metadata(), "utf-8")
    (info / "WHEEL").write_text(
        f"Wheel-Version: 1.0\nGenerator: hedgec\nRoot-Is-Purelib: false\nTag: {TAG}\n")
    scripts = "".join(f"{name} = {target}\n" for name, target in PROJECT["scripts"].items())
    (info / "entry_points.txt").write_text("[console_scripts]\n" + scripts)
    shutil.copy(ROOT / "LICENSE", info)
    return info


def cmake(*arguments: str | Path) -> None:
    if shutil.which("cmake") is None:
        raise SystemExit("hedgec is built with CMake. docs/python.md lists the packages it needs.")
    subprocess.run(["cmake", *arguments], check=True)


def compile_project(build: Path) -> None:
    if not (build / "CMakeCache.txt").exists():
        if not Path(sysconfig.get_path("include"), "Python.h").exists():
            raise SystemExit("Python's headers are missing. On Debian: apt-get install python3-dev")
        generator = ["-G", "Ninja"] if shutil.which("ninja") else []
        cmake("-S", ROOT, "-B", build, *generator, "-DHEDGE_TESTS=OFF",
              f"-DPYTHON_INCLUDE_DIR={sysconfig.get_path('include')}")
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(len(os.sched_getaffinity(0))))
    cmake("--build", build, "--parallel", jobs, "--target", "hedgec", "hedgec_python",
          "hedge_cross_runtimes")


def stage_package(build: Path, package: Path, info: Path) -> None:
    shutil.copytree(ROOT / "python" / "hedgec", package,
                    ignore=shutil.ignore_patterns("__pycache__"))
    prefix = package / "prefix"
    cmake("--install", build, "--strip", "--prefix", prefix)
    cmake("--install", build, "--strip", "--prefix", package, "--component", "python")
    shutil.copy(prefix / "share/doc/hedgec/copyright", info / "NOTICES")
    for unused in ["share", "include", "lib/cmake", "lib/pkgconfig"]:
        shutil.rmtree(prefix / unused)
    # A wheel cannot hold links, so the library keeps only the name by which it is loaded.
    (prefix / "lib/libhedgec.so").unlink()
    for link in [path for path in (prefix / "lib").iterdir() if path.is_symlink()]:
        link.resolve().replace(link)


def pack_wheel(stage: Path, info: Path, wheel: Path) -> None:
    record_name = f"{info.name}/RECORD"
    record = ""
    with zipfile.ZipFile(wheel, "w") as archive:
        def add(name: str, content: bytes, mode: int) -> None:
            entry = zipfile.ZipInfo(name)  # with a fixed date, for the same bytes on every run
            entry.external_attr = mode << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED, compresslevel=1)

        files = (path for path in stage.rglob("*") if path.is_file())
        for path in sorted(files, key=lambda path: (info in path.parents, path)):
            name, content = path.relative_to(stage).as_posix(), path.read_bytes()
            add(name, content, path.stat().st_mode)
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
            record += f"{name},sha256={digest.decode()},{len(content)}\n"
        add(record_name, f"{record}{record_name},,\n".encode(), 0o100644)


def prepare_metadata_for_build_wheel(metadata_directory: str,
                                     config_settings: ConfigSettings = None) -> str:
    return write_dist_info(Path(metadata_directory)).name


def build_wheel(wheel_directory: str, config_settings: ConfigSettings = None,
                metadata_directory: str | None = None) -> str:
    settings = dict(config_settings or {})
    name = f"{STEM}-{TAG}.whl"
    with tempfile.TemporaryDirectory() as scratch:
        build = ROOT / settings.pop("build-dir", os.path.join(scratch, "build"))
        if settings:
            raise SystemExit(f"unknown config setting {min(settings)}; there is only build-dir")
        compile_project(build)
        stage = Path(scratch, "stage")
        info = write_dist_info(stage)
        stage_package(build, stage / "hedgec", info)
        pack_wheel(stage, info, Path(wheel_directory, name))
    return name


def build_sdist(sdist_directory: str, config_settings: ConfigSettings = None) -> str:
    name = f"{STEM}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive:
        for source in SOURCES:
            archive.add(ROOT / source, f"{STEM}/{source}",
                        filter=lambda entry: None if "__pycache__" in entry.name else entry)
        content = metadata().encode()
        entry = tarfile.TarInfo(f"{STEM}/PKG-INFO")
        entry.size = len(content)
        archive.addfile(entry, io.BytesIO(content))
    return name
