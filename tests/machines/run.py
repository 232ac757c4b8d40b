"""Builds the kernels for another machine and tests them under emulation, from Linux on x86-64.

The other machine's Python comes from conda-forge, and its packages are the usual wheels. All goes
in build/machines/. The stages are:

install   that Python, and what the tests need
build     a copy of the package, with kernels from the cross compiler
compare   its answers with those of the build in this checkout, which must be the same
test      the kernels, numbers and files, or whatever follows `--`, with pytest
"""

import argparse
import difflib
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
STAGES = ("install", "build", "compare", "test")
TESTS = ["tests/kernels", "tests/model", "tests/files"]
TEST_PACKAGES = ["pytest", "hypothesis", "scipy", "pandas", "openpyxl", "matplotlib"]


class Machine(NamedTuple):
    """`tools` has the Debian package of the compiler, and then that of the emulator."""

    platform: str
    python: str
    wheels: list[str]
    tools: dict[str, str]
    interpreter: str
    headers: str
    packages: str
    suffix: str
    linking: str = ""


MACHINES = {
    "arm": Machine(
        platform="linux-aarch64",
        python="3.15",
        wheels=["manylinux_2_28_aarch64", "manylinux2014_aarch64"],
        tools={"aarch64-linux-gnu-g++": "g++-aarch64-linux-gnu", "qemu-aarch64": "qemu-user"},
        interpreter="bin/python3",
        headers="include/python3.15",
        packages="lib/python3.15/site-packages",
        suffix=".so",
    ),
    "windows": Machine(
        platform="win-64",
        python="3.14",  # conda-forge had no 3.15 for Windows when this was last run.
        wheels=["win_amd64"],
        tools={"x86_64-w64-mingw32-g++-posix": "g++-mingw-w64-x86-64-posix", "wine": "wine"},
        interpreter="python.exe",
        headers="include",
        packages="Lib/site-packages",
        suffix=".pyd",
        linking="-static",
    ),
}


class Stages:
    def __init__(self, name, tests):
        self.machine, self.tests = MACHINES[name], tests
        self.compiler, self.emulator = self.machine.tools
        self.folder = ROOT / "build" / "machines" / name
        self.prefix, self.copy = self.folder / "python", self.folder / "checkout"

    def install(self):
        machine = self.machine
        if not (self.prefix / machine.interpreter).exists():
            create = ["micromamba", "create", "-q", "-y", "-c", "conda-forge", "-p", self.prefix]
            run([*create, "--platform", machine.platform, f"python={machine.python}"])
        # `platform` does without this module, which calls a function that Wine 8 lacks.
        (self.prefix / "DLLs" / "_wmi.pyd").unlink(missing_ok=True)
        project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
        pip = [sys.executable, "-m", "pip", "install", "-q", "--upgrade", "--only-binary=:all:"]
        pip += ["--target", self.prefix / machine.packages, "--python-version", machine.python]
        pip += [f"--platform={wheel}" for wheel in machine.wheels]
        # pip judges markers by this machine, and so would leave out what Windows alone needs.
        pip += ["--no-compile", "--no-warn-conflicts"]
        run([*pip, *project["dependencies"], *TEST_PACKAGES, "colorama", "tzdata"])

    def build(self):
        machine, left_out = self.machine, shutil.ignore_patterns("_compiled", "__pycache__")
        for folder in "nx_maxflow_extra", "verify", "tests", "examples", "docs", "benchmarks":
            shutil.copytree(ROOT / folder, self.copy / folder, ignore=left_out, dirs_exist_ok=True)
        shutil.copy(ROOT / "pyproject.toml", self.copy)
        if machine.python == "3.14":
            for path in self.copy.rglob("*.py"):
                path.write_bytes(re.sub(rb"(?m)^lazy (?=import|from)", b"", path.read_bytes()))
        command = [sys.executable, "setup.py", "-q", "build_ext", "--build-lib", self.copy]
        command += ["--include-dirs", self.prefix / machine.headers]
        if machine.suffix == ".pyd":
            library = self.prefix / f"python{machine.python.replace('.', '')}.dll"
            command += ["--link-objects", library]
        link = f"{self.compiler} -shared {machine.linking}"
        tools = {"CC": self.compiler, "CXX": self.compiler, "LDSHARED": link, "LDCXXSHARED": link}
        flags = dict.fromkeys(["CFLAGS", "CXXFLAGS"], "-fwrapv -DNDEBUG")  # As Python's own.
        run(command, env=os.environ | tools | flags | {"SETUPTOOLS_EXT_SUFFIX": machine.suffix})

    def compare(self):
        script = "tests/machines/answers.py"
        here = run([sys.executable, script], stdout=subprocess.PIPE, text=True).stdout.splitlines()
        there = self.emulate([script], shown=False).splitlines()
        there = [line for line in there if not line.startswith("wine: ")]  # On its first start.
        if here != there:
            sys.exit(
                "\n".join(difflib.unified_diff(here, there, "here", "there", n=0, lineterm=""))
            )
        print(f"All {len(here)} answers are the same.")

    def test(self):
        self.emulate(["-m", "pytest", "-q", "-m", "not slow", *self.tests])

    def emulate(self, arguments, shown=True):
        """Return what the other Python prints. It gets only pipes, as Wine refuses it files."""
        settings = {
            "PYTHONPATH": ".",
            "HYPOTHESIS_PROFILE": os.environ.get("HYPOTHESIS_PROFILE", "brief"),
            "LC_ALL": "C.UTF-8",
            "OPENBLAS_NUM_THREADS": "1",
            "QEMU_LD_PREFIX": "/usr/aarch64-linux-gnu",
            "WINEPREFIX": str(self.folder / "wine"),
            "WINEDEBUG": "-all",
            # Wine would offer to download the first two. The C library is the one with Python.
            "WINEDLLOVERRIDES": "mscoree,mshtml=;ucrtbase=n,b",
        }
        ours = {key: value for key, value in os.environ.items() if key in ("PATH", "HOME")}
        command = [self.emulator, self.prefix / self.machine.interpreter, *arguments]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        printed = b""
        with subprocess.Popen(command, cwd=self.copy, env=ours | settings, **pipes) as process:
            while chunk := process.stdout.read1():
                printed += chunk
                print(chunk.decode(errors="replace") * shown, end="", flush=True)
        text = printed.decode(errors="replace")
        if process.returncode:
            sys.exit(f"{text * (not shown)}{self.emulator} ended with status {process.returncode}")
        return text


def run(command, **options):
    done = subprocess.run(command, cwd=ROOT, **options)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command[:4]))} ... failed, with status {done.returncode}")
    return done


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("machine", choices=MACHINES)
    parser.add_argument("--stage", action="append", choices=STAGES, help="default: all, in order")
    parser.add_argument("tests", nargs="*", default=TESTS, help="arguments for pytest")
    arguments = parser.parse_args()
    needed = MACHINES[arguments.machine].tools | {"micromamba": "micromamba"}
    if missing := [package for tool, package in needed.items() if not shutil.which(tool)]:
        sys.exit(f"Install {' and '.join(missing)} first.")
    stages = Stages(arguments.machine, arguments.tests)
    for stage in arguments.stage or STAGES:
        print(f"{arguments.machine}: {stage}", flush=True)
        getattr(stages, stage)()


if __name__ == "__main__":
    main()
