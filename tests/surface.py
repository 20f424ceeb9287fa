"""Lists what programs may rely on, a fact a line.

For a release: `python tests/surface.py > tests/surfaces/VERSION.txt`.
"""

import dataclasses
import inspect
import json
import tempfile
from pathlib import Path

import click
from click.testing import CliRunner

import lclust
from lclust.cli.group import COMMANDS, cli

DATASETS = Path(__file__).parents[1] / "datasets"
KARATE = str(DATASETS / "karate.txt")


def parameters(name, function):
    for at, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name} takes {parameter.name} at {at}"
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
            default = parameter.default
            needed = "needs" if default is parameter.empty else "takes"
            yield f"{name} {needed} {parameter.name}"
            if default is not parameter.empty:
                yield f"{name} defaults {parameter.name} to {default!r}"


def library():
    for name in lclust.__all__:
        value = getattr(lclust, name)
        yield f"{name} exists"
        if inspect.isfunction(value):
            yield from parameters(name, value)
        elif inspect.isclass(value) and issubclass(value, Exception):
            yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:-2])
        elif inspect.isclass(value):
            yield from parameters(name, value)
            fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else []
            for member in sorted({*dir(value), *(field.name for field in fields)}):
                if not member.startswith("_"):
                    yield f"{name} has {member}"
                    if inspect.isfunction(method := getattr(value, member, None)):
                        yield from parameters(f"{name}.{member}", method)


def options():
    for name in COMMANDS:
        for parameter in cli.get_command(None, name).params:
            for flag in parameter.opts + parameter.secondary_opts:
                kind = "flag" if getattr(parameter, "is_flag", False) else "value"
                yield f"lclust {name} has {flag} as a {kind}"
                if isinstance(parameter.type, click.Choice):
                    yield from (f"lclust {name} {flag} {x}" for x in parameter.type.choices)


def keys(value, path):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from keys(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from keys(inner, f"{path}[]")


def output(folder):
    truth, seeds = Path(folder, "truth"), Path(folder, "seeds")
    truth.write_text("1 2 3 4 8\n33 34 9 31\n")
    seeds.write_text("1\nnobody\n")
    runs = {
        "cluster": ["--seeds-file", seeds, "--phi", 0.2, "--refine"],
        "communities": ["--seeds-file", seeds],
        "ppr": ["--seeds-file", seeds],
        "l1": ["--seeds-file", seeds],
        "info": [],
        "convert": [Path(folder, "graph.lcg")],
        "evaluate": ["--truth", truth],
        "profile": ["--sample", 3],
        "refine": ["--set", Path(folder, "set")],
    }
    Path(folder, "set").write_text("1\n2\n3\n34\n")
    for name in COMMANDS:
        line = [name, KARATE, *map(str, runs[name]), "--format"]
        for record in CliRunner().invoke(cli, [*line, "json"]).stdout.splitlines():
            yield from keys(json.loads(record), f"lclust {name} gives ")
        header = CliRunner().invoke(cli, [*line, "tsv"]).stdout.splitlines()[0]
        yield from (f"lclust {name} column {at} {x}" for at, x in enumerate(header.split("\t")))


def surface():
    with tempfile.TemporaryDirectory() as folder:
        facts = {*library(), *options(), *output(folder)}
    return {fact for fact in facts if " _" not in fact}


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
