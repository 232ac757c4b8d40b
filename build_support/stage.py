"""Lays out one copy of the kernels for each width of integer, ready for Cython."""

import re
from dataclasses import dataclass
from pathlib import Path
from string import Template

from .declare import Kernel, Translation

SUPPORT = Path("build_support")
KERNELS = Path("nx_maxflow_extra/kernels")


@dataclass(frozen=True)
class Width:
    name: str
    c_type: str | None
    work_between_signals: int

    @property
    def package(self) -> str:
        return f"nx_maxflow_extra._compiled.{self.name}"


WIDTHS = (
    Width("int64", "long long", 1 << 21),
    Width("int128", "__int128", 1 << 21),
    Width("bigint", None, 1 << 10),
)


def read_kernels() -> dict[str, Kernel]:
    kernels = {}
    for path in sorted(KERNELS.rglob("*.py")):
        name = ".".join(path.relative_to(KERNELS).with_suffix("").parts)
        if path.stem not in {"__init__", "scalars"}:
            kernels[name] = Kernel(name, path.read_text("utf-8"))
    return kernels


def _write(path: Path, text: str) -> Path:
    """Write `path` only if it would change, so that rebuilds are incremental."""
    if not path.exists() or path.read_text("utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
    return path


def _from_template(name: str, width: Width) -> str:
    other = "bigint" if width.c_type else "machine"
    text = (SUPPORT / f"{name}.in").read_text("utf-8")
    text = re.sub(rf"^# \[{other}:$.*?^# \]$", "", text, flags=re.MULTILINE | re.DOTALL)
    text = re.sub(rf"^.*# \[{other}\]$", "", text, flags=re.MULTILINE)
    return Template(text).substitute(
        amount=width.c_type, work_between_signals=width.work_between_signals
    )


def stage(width: Width, root: Path) -> dict[str, Path]:
    """Write the sources of one width under `root`; return them by module name."""
    folder = root.joinpath(*width.package.split("."))
    _write(folder / "scalars.pxd", _from_template("scalars.pxd", width))
    sources = {"scalars": _write(folder / "scalars.pyx", _from_template("scalars.pyx", width))}
    kernels = read_kernels()
    for name, kernel in kernels.items():
        if kernel.compiles_for(width.name):
            copy = Translation(kernel, kernels, width.package, machine=bool(width.c_type))
            path = folder.joinpath(*name.split("."))
            _write(path.with_suffix(".pxd"), copy.declarations)
            sources[name] = _write(path.with_suffix(".py"), copy.source)
    for source in sources.values():
        for package in source.relative_to(root).parents[:-1]:
            _write(root / package / "__init__.py", "")
    return {f"{width.package}.{name}": path for name, path in sources.items()}
