"""A chapter's experiment on its own, for a lecture. Only the statements that it depends on are run."""

import ast
import json
import linecache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from .._resources import find_notebook
from ..numerics.validate import as_integer

if TYPE_CHECKING:
    from ..display.live import Experiment

_FUNCTIONS = (ast.FunctionDef, ast.Lambda)
_SCOPES = (*_FUNCTIONS, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


class _Statement(NamedTuple):
    node: ast.stmt
    cell: str


def demo(chapter: str | int, name: str, *, height: int = 720) -> "Experiment":
    """Return an experiment of the book, sized for a projector, without running the rest of its chapter.

    ``name`` is that of the experiment's function, and ``height`` the most screen pixels to take. The code comes
    from the installed book, so changes to your own copy of the chapter do not affect it.

    >>> dk.demo(10, "ilpf_ringing")
    <Experiment ilpf_ringing: Ringing of the ideal lowpass filter>
    """
    height = as_integer(height, "height", low=200, high=4000)
    path = find_notebook(str(chapter))
    statements = _statements(path)
    places = _experiments(statements)
    if not isinstance(name, str) or name not in places:
        choices = f"choose from {', '.join(places)}" if places else "it has none at all"
        raise ValueError(f"{path.stem} has no experiment named {name!r}; {choices}")
    namespace: dict[str, Any] = {"__name__": "__main__"}
    for node, cell in _needed(statements[: places[name] + 1]):
        exec(compile(ast.Module([node], []), cell, "exec"), namespace)
    namespace[name].height = height
    return namespace[name]


def _statements(path: Path) -> list[_Statement]:
    from IPython.core.inputtransformer2 import TransformerManager

    statements, transformer = [], TransformerManager()
    for index, cell in enumerate(json.loads(path.read_text(encoding="utf-8"))["cells"]):
        if cell["cell_type"] == "code":
            source, label = transformer.transform_cell("".join(cell["source"])), f"{path.name}, cell {index}"
            linecache.cache[label] = (len(source), None, source.splitlines(keepends=True), label)
            statements += [_Statement(node, label) for node in ast.parse(source, label).body]
    return statements


def _experiments(statements: list[_Statement]) -> dict[str, int]:
    return {
        node.name: index
        for index, (node, _) in enumerate(statements)
        if isinstance(node, ast.FunctionDef)
        and any(ast.unparse(decorator).startswith("dk.experiment(") for decorator in node.decorator_list)
    }


def _needed(statements: list[_Statement]) -> list[_Statement]:
    """The last statement, after the earlier ones that its result depends on.

    A function reads its globals when it is called, so the names in its body are also wanted at the very end.
    """
    modules = {n for s, _ in statements if isinstance(s, ast.Import | ast.ImportFrom) for n in _replaced(s)}
    at_end = _replaced(statements[-1].node)
    while True:
        wanted, chosen = set(at_end), []
        for statement in reversed(statements):
            node = statement.node
            if (_replaced(node) | (_changed(node) - modules)) & wanted:
                chosen.append(statement)
                wanted = (wanted - _replaced(node)) | _read(node)
        functions = [n for node, _ in chosen for n in ast.walk(node) if isinstance(n, _FUNCTIONS)]
        late = set().union(*map(_read, functions))
        if late <= at_end:
            return chosen[::-1]
        at_end |= late


def _stored(node: ast.AST) -> set[str]:
    return {n.id for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}


def _replaced(node: ast.stmt) -> set[str]:
    """The names that a statement is sure to give new values."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return {node.name}
    if isinstance(node, ast.Import | ast.ImportFrom):
        return {alias.asname or alias.name.split(".")[0] for alias in node.names}
    return set().union(*map(_stored, node.targets)) if isinstance(node, ast.Assign) else set()


def _changed(node: ast.AST) -> set[str]:
    """The names that a statement may change: ``a = 1`` in a loop, ``a += 1``, ``a[0] = 1``, ``a.append(1)``."""
    if isinstance(node, _SCOPES):
        return set()
    names = set().union(*map(_changed, ast.iter_child_nodes(node)))
    target: ast.AST | None = node if isinstance(getattr(node, "ctx", None), ast.Store) else None
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        target = node.value.func if isinstance(node.value.func, ast.Attribute) else None
    while isinstance(target, ast.Attribute | ast.Subscript):
        target = target.value
    return names | {target.id} if isinstance(target, ast.Name) else names


def _read(node: ast.AST) -> set[str]:
    """The names from outside that a piece of code uses."""
    if isinstance(node, ast.Name):
        return {node.id} if isinstance(node.ctx, ast.Load) else set()
    names = set().union(*map(_read, ast.iter_child_nodes(node)))
    if isinstance(node, _FUNCTIONS):
        body = node.body if isinstance(node.body, list) else [node.body]
        local = {a.arg for a in ast.walk(node.args) if isinstance(a, ast.arg)}.union(*map(_stored, body))
        outside = [node.args, *getattr(node, "decorator_list", [])]
        return (names - local).union(*map(_read, outside))
    if isinstance(node, ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp):
        return names.difference(*(_stored(g.target) for g in node.generators)) | _read(
            node.generators[0].iter
        )
    return names
