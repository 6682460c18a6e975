"""What is released lasts: public signatures and flags are pinned in fixtures/public_names.txt.

Lines there may be added, or gain an optional argument or a choice. Nothing may be taken away or changed.
After such an addition, `python tests/test_public_names.py` writes the file again.
"""

import dataclasses
import inspect
import re
from pathlib import Path

import lrp_rs
from lrp_rs.cli._main import build_parser

PINNED = Path(__file__).parent / "fixtures" / "public_names.txt"
# The package makes these and the caller only reads them, so their constructors are not public.
RESULTS = {"Anova", "Comparison", "Front", "Plan", "Route", "Run", "Simulation", "Snapshot", "Tuning"}
PROTOCOLS = {"__getitem__", "__iter__", "__len__"}


def signature(function):
    """Without the types, whose spelling is not part of the promise."""
    parameters = inspect.signature(function).parameters.values()
    return inspect.Signature([each.replace(annotation=each.empty) for each in parameters])


def class_lines(path, kind):
    if issubclass(kind, BaseException):
        yield f"{path}: {kind.__base__.__name__}"
    elif kind.__name__ not in RESULTS:
        yield f"{path}{signature(kind)}"
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    for name in sorted({*vars(kind), *inspect.get_annotations(kind), *fields}):
        if not name.startswith("_") or name in PROTOCOLS:
            member = getattr(kind, name, None)
            yield f"{path}.{name}{signature(member) if inspect.isfunction(member) else ''}"


def module_lines(module):
    for name in sorted(module.__all__):
        path, value = f"{module.__name__}.{name}", getattr(module, name)
        if inspect.ismodule(value):
            yield from module_lines(value)
        elif inspect.isclass(value):
            yield from class_lines(path, value)
        else:
            yield f"{path}{signature(value) if callable(value) else ''}"


def command_lines(parser):
    for action in parser._actions:
        if isinstance(action.choices, dict) and not action.option_strings:
            for command in action.choices.values():
                yield from command_lines(command)
        elif action.dest != "help":
            words = [parser.prog, " | ".join(action.option_strings) or action.metavar or action.dest]
            if action.option_strings and action.nargs != 0:
                words.append("|".join(map(str, action.choices)) if action.choices else "VALUE")
            yield " ".join(words) + (" (required)" if action.required and action.option_strings else "")


def public_lines():
    return [*module_lines(lrp_rs), *sorted(command_lines(build_parser()))]


def test_the_public_names_are_the_pinned_ones():
    assert public_lines() == PINNED.read_text(encoding="utf-8").splitlines()


def test_the_manual_mentions_every_public_name_and_flag():
    manual = " ".join(
        page.read_text(encoding="utf-8") for page in Path(__file__).parents[1].glob("docs/*.md")
    )
    names = {re.match(r"[\w.]+", line)[0].rpartition(".")[2] for line in module_lines(lrp_rs)} - PROTOCOLS
    flags = {re.search(r"--[\w-]+|$", line)[0] for line in command_lines(build_parser())} - {""}
    assert (names | flags) - set(re.findall(r"--[\w-]+|\w+", manual)) == set()


if __name__ == "__main__":
    PINNED.write_text("\n".join([*public_lines(), ""]), encoding="utf-8")
