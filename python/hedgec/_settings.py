"""A schema's settings, as the extension takes them and as the command does."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Literal

Engine = Literal["auto", "native", "tables"]
ENGINES = ("auto", "native", "tables")  # in the order of hedge_engine
XsdVersion = Literal["auto", "1.0", "1.1"]
XSD_VERSIONS = ("auto", "1.0", "1.1")  # in the order of hedge_xsd_version


@dataclass(frozen=True)
class Settings:
    """The arguments of Schema. None is a setting's default."""

    files: tuple[str, ...]
    catalogs: tuple[str, ...]
    system_catalogs: bool
    phase: str | None
    params: Mapping[str, str]
    no_rules: bool
    xsd_version: XsdVersion
    id_checks: bool
    java_escapes: bool
    max_nesting: int | None
    engine: Engine
    root: str | None
    external_entities: bool
    fail_on_warning: bool
    limits: Mapping[str, int | None]
    folder: str = field(default_factory=os.getcwd)  # that relative paths start from

    def __post_init__(self) -> None:
        for name, choices in {"engine": ENGINES, "xsd_version": XSD_VERSIONS}.items():
            if getattr(self, name) not in choices:
                raise ValueError(f"{name} must be one of {choices}, not {getattr(self, name)!r}")
        for name, limit in {**self.limits, "max_nesting": self.max_nesting}.items():
            if limit is not None and limit < 1:
                raise ValueError(f"{name} must be at least 1")

    def for_extension(self) -> dict[str, int | list[bytes]]:
        given: dict[str, int | list[bytes]] = {
            "engine": ENGINES.index(self.engine),
            "xsd_version": XSD_VERSIONS.index(self.xsd_version)}
        for name in ("system_catalogs", "id_checks", "java_escapes", "external_entities",
                     "no_rules", "fail_on_warning"):
            given[name] = bool(getattr(self, name))
        given["max_nesting"] = min(self.max_nesting or 0, 2**32 - 1)
        for name, limit in self.limits.items():
            given[name] = min(limit or 0, 2**64 - 1)
        given["files"] = list(map(os.fsencode, self.files))
        given["catalogs"] = list(map(os.fsencode, self.catalogs))
        given["root"] = [self.root.encode()] if self.root else []
        given["phase"] = [self.phase.encode()] if self.phase else []
        given["params"] = [str(text).encode() for pair in self.params.items() for text in pair]
        return given

    def for_command(self) -> list[str]:
        """The options that say how the files are read."""
        options = [f"--catalog={os.path.join(self.folder, path)}" for path in self.catalogs]
        switches = {"--no-catalogs": not self.system_catalogs, "--no-id-checks": not self.id_checks,
                    "--java-escapes": self.java_escapes,
                    f"--xsd-version={self.xsd_version}": self.xsd_version != "auto",
                    f"--max-nesting={self.max_nesting}": self.max_nesting is not None}
        return options + [option for option, is_on in switches.items() if is_on]


def with_keywords(message: str) -> str:
    """The library's messages name its C functions, for which Schema has keyword arguments."""
    names = {one.name for one in fields(Settings)}

    def keyword(function: re.Match[str]) -> str:
        name = function[1] if function[1] in names else function[1] + "s"
        return f"Schema({name}=...)"

    return re.sub(r"hedge_loader_(?:set|add)_(\w+)", keyword, message)
