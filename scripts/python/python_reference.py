"""Prints doc/python.md, from the docstrings of the Python package."""

import inspect
from typing import Any

import crkfr

INTRODUCTION = """# The Python package

This page is made from the package's docstrings, which `help(crkfr)` shows too.
[Analysing a run](analysis.md#python) says how to install it, and has an example.
A *table* is a dictionary of numpy arrays, by the name of the column."""


def text_of(member: Any) -> str:
    if not member.__doc__:
        raise SystemExit(f"{member} has no docstring.")
    return " ".join(member.__doc__.split())


def call_of(name: str, function: Any) -> str:
    parameters = [entry for entry in inspect.signature(function).parameters.values() if entry.name != "self"]
    plain = (str(entry.replace(annotation=inspect.Parameter.empty)) for entry in parameters)
    return f"{name}({', '.join(plain)})"


def row_of(name: str, member: Any) -> str:
    meaning = text_of(member).replace("|", r"\|")
    return f"| `{call_of(name, member) if inspect.isfunction(member) else name}` | {meaning} |"


def section_of(name: str, item: Any) -> list[str]:
    if inspect.isfunction(item):
        return [f"## crkfr.{name}", "", f"`{call_of(name, item)}`", "", text_of(item)]
    rows = [row_of(key, member) for key, member in vars(item).items() if not key.startswith("_")]
    return [f"## crkfr.{name}", "", text_of(item), *(["", "| member | |", "|---|---|", *rows] if rows else [])]


def main() -> None:
    print(INTRODUCTION)
    for name in crkfr.__all__:
        print("\n" + "\n".join(section_of(name, getattr(crkfr, name))))


if __name__ == "__main__":
    main()
