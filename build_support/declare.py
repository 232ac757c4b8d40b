"""Derives Cython declarations from a kernel's annotations.

A kernel is plain Python. For each width it is copied, line for line, with the lines that
only the interpreter needs left blank, and its types are declared for a .pxd.
"""

import ast
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

SOURCE = "nx_maxflow_extra.kernels"
SCALARS = {"Index", "Count", "Amount", "Flag", "Real"}
ARRAYS = {"Indices", "Counts", "Amounts", "Flags", "Reals"}
MARKERS = {"python", "with_gil", "final"}


def _marks(node: ast.FunctionDef | ast.ClassDef) -> set[str]:
    return {ast.unparse(decorator) for decorator in node.decorator_list}


def _is_c_function(node: ast.AST) -> bool:
    return (
        isinstance(node, ast.FunctionDef)
        and not node.name.startswith("__")
        and "python" not in _marks(node)
    )


def _constant(node: ast.AST) -> tuple[str, int] | None:
    match node:
        case ast.AnnAssign(ast.Name(name), ast.Name("Final"), ast.expr() as value):
            if re.fullmatch(r"-?\d+", text := ast.unparse(value)):
                return name, int(text)
    return None


@dataclass
class Kernel:
    """A parsed kernel module; `name` is dotted and relative to the kernels' package."""

    name: str
    text: str

    def __post_init__(self) -> None:
        self.body = ast.parse(self.text).body
        self.classes = {node.name for node in self.body if isinstance(node, ast.ClassDef)}
        self.c_names = set(self.classes)
        self.names: set[str] = set()
        self.imports: list[str] = []
        for node in self.body:
            if isinstance(node, ast.FunctionDef) and _is_c_function(node):
                self.c_names.add(node.name)
            elif constant := _constant(node):
                self.c_names.add(constant[0])
            match node:
                case ast.FunctionDef(name) | ast.ClassDef(name):
                    self.names.add(name)
                case ast.AnnAssign(ast.Name(name)) | ast.Assign([ast.Name(name)]):
                    self.names.add(name)
                case ast.ImportFrom() if node.level:
                    self.imports.append(self.resolve(node))

    @property
    def unit(self) -> str:
        """The extension module that it is compiled into: one for each folder."""
        return self.name.partition(".")[0]

    def resolve(self, node: ast.ImportFrom) -> str:
        return ".".join([*self.name.split(".")[: -node.level], node.module or ""])

    def compiles_for(self, width: str) -> bool:
        chosen = re.search(r"^# widths: (.*)$", self.text, re.MULTILINE)
        return chosen is None or width in chosen[1].split()


class Translation:
    """One kernel, as `source` and `declarations` for the package of one width."""

    def __init__(
        self, kernel: Kernel, kernels: Mapping[str, Kernel], package: str, *, machine: bool
    ) -> None:
        self._kernels, self._package, self._machine = kernels, package, machine
        self._kernel = kernel
        self._types = SCALARS | ARRAYS | kernel.classes
        self._lines = kernel.text.splitlines()
        self.declarations = [line for node in kernel.body for line in self._statement(node)]
        block = "with cython.nogil:" if machine else "if True:"
        self.source = "\n".join(self._lines).replace("with released_gil():", block) + "\n"

    def _replace(self, node: ast.stmt | ast.expr, text: str = "") -> None:
        last = node.end_lineno or node.lineno
        self._lines[node.lineno - 1 : last] = [text] + [""] * (last - node.lineno)

    def _statement(self, node: ast.stmt) -> Iterator[str]:
        if isinstance(node, ast.ImportFrom) and node.level:
            yield from self._import(node)
        elif isinstance(node, ast.ClassDef):
            yield from self._class(node)
        elif isinstance(node, ast.FunctionDef):
            yield from self._function(node, "")
        elif constant := _constant(node):
            self._replace(node)
            yield f"cdef enum:\n    {constant[0]} = {constant[1]}"

    def _import(self, node: ast.ImportFrom) -> Iterator[str]:
        module = self._kernel.resolve(node)
        if module == "scalars":
            self._replace(node, "import cython")
            return
        other, names = self._kernels[module], {alias.name for alias in node.names}
        if not other.compiles_for(self._package.rpartition(".")[2]):
            self._replace(node, f"from {SOURCE}.{module} import {', '.join(sorted(names))}")
            return
        self._types |= names & other.classes
        if other.unit == self._kernel.unit:
            self._replace(node)
            return
        rest = ", ".join(sorted(names - other.c_names))
        self._replace(node, f"from {self._package}.{other.unit} import {rest}" if rest else "")
        for name in sorted(names & other.c_names):
            yield f"from {self._package}.{other.unit} cimport {name}"

    def _drop_markers(self, node: ast.FunctionDef | ast.ClassDef) -> None:
        for decorator in node.decorator_list:
            if ast.unparse(decorator) in MARKERS:
                self._replace(decorator)

    def _class(self, node: ast.ClassDef) -> Iterator[str]:
        self._drop_markers(node)
        if "final" in _marks(node) and not node.bases:  # Cython rejects it on a subclass.
            yield "@cython.final"
        bases = "".join(f"({ast.unparse(base)})" for base in node.bases)
        yield f"cdef class {node.name}{bases}:\n    pass"
        for member in node.body:
            if isinstance(member, ast.AnnAssign):
                self._replace(member)
                yield f"    cdef {self._type(member.annotation)} {ast.unparse(member.target)}"
            elif isinstance(member, ast.FunctionDef):
                yield from self._function(member, "    ")

    def _type(self, annotation: ast.expr | None) -> str:
        name = ast.unparse(annotation).removesuffix(" | None") if annotation else ""
        return name if name in self._types else "object"

    def _function(self, node: ast.FunctionDef, indent: str) -> Iterator[str]:
        self._drop_markers(node)
        for child in ast.walk(node):
            if isinstance(child, ast.AugAssign) and not isinstance(child.target, ast.Name):
                self._spell_out(child)
        if not _is_c_function(node):
            return
        arguments = ", ".join(
            f"{self._type(argument.annotation)} {argument.arg}" if argument.annotation else "self"
            for argument in node.args.args
        )
        result, errors = self._result(node)
        if self._machine:
            errors += " with gil" if "with_gil" in _marks(node) else " nogil"
        yield f"{indent}cdef {result} {node.name}({arguments}) {errors}"

    def _spell_out(self, node: ast.AugAssign) -> None:
        """Write ``a.b.c += d`` in full: Cython would need the GIL to hold on to ``a.b``."""
        if not any(isinstance(part, ast.Call) for part in ast.walk(node.target)):
            value = ast.unparse(ast.BinOp(node.target, node.op, node.value))
            self._replace(node, f"{' ' * node.col_offset}{ast.unparse(node.target)} = {value}")

    def _result(self, node: ast.FunctionDef) -> tuple[str, str]:
        """Return the C result type, and how an exception is signalled through it."""
        if node.returns and ast.unparse(node.returns) == "None":
            # A void function would have to take the GIL to ask whether it had raised.
            for child in ast.walk(node):
                if isinstance(child, ast.Return) and child.value is None:
                    self._replace(child, " " * child.col_offset + "return 0")
            return "int", "except -1"
        result = self._type(node.returns)
        if result in {"Amount", "Amounts"} and not self._machine:
            return result, ""
        if result == "Flag":
            return "bint", "except -1"
        if result in SCALARS:
            return result, "except? RARE_VALUE"
        return result, "except *" if result in ARRAYS else ""
