"""Lists every name that a program may rely on. Run it on a release to make that release's list."""

import dataclasses
import inspect

import typer

import hpsim
from hpsim import declare
from hpsim.cli.app import application
from hpsim.report.listing import listing
from hpsim.report.schema import scenario_schema


def python_names():
    for module in (hpsim, declare):
        for name in module.__all__:
            yield from _with_arguments(f"python {module.__name__}.{name}", getattr(module, name))
    for cls in (hpsim.Result, hpsim.Scenario, hpsim.Component):
        for name in dir(cls):
            if not name.startswith("_"):
                yield from _with_arguments(f"python hpsim.{cls.__name__}.{name}", getattr(cls, name))
    for name in declare.__all__:
        for member in getattr(getattr(declare, name), "__dataclass_fields__", ()):
            yield f"python hpsim.declare.{name}.{member}"


def _with_arguments(name, value):
    yield name
    is_record = inspect.isclass(value) and dataclasses.is_dataclass(value) and value is not hpsim.Scenario
    if inspect.isfunction(value) or is_record:
        for place, each in enumerate(inspect.signature(value).parameters.values()):
            yield f"{name}({each.name})"
            if each.kind is each.POSITIONAL_OR_KEYWORD:
                yield f"{name}({each.name}) in place {place}"


def commands(command=None, words="command hpsim"):
    command = command or typer.main.get_command(application())
    yield words
    for parameter in command.params:
        yield from (f"{words} {flag}" for flag in (*parameter.opts, *parameter.secondary_opts) if flag.startswith("-"))
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{words} {name}")


def settings():
    schema = scenario_schema()

    def keys(node, path):
        if "$ref" in node:
            yield from keys(schema["$defs"][node["$ref"].rpartition("/")[2]], path)
        for inner in (*node.get("anyOf", ()), node.get("items"), node.get("additionalProperties")):
            if isinstance(inner, dict):
                yield from keys(inner, path)
        for case in node.get("allOf", ()):
            yield from keys(case["then"], f"{path}.{case['if']['properties']['type']['const']}")
        for name, inner in node.get("properties", {}).items():
            yield f"{path}.{name}"
            yield from keys(inner, f"{path}.{name}")
        yield from (f"{path} = {choice}" for choice in node.get("enum", ()))

    return keys(schema, "setting ")


def results():
    offered = listing(None)[0]
    for topic, rows in offered.items():
        yield from (f"{topic} {row['name']}" for row in rows)
    for row in offered["components"]:
        described = listing(row["name"])[0]
        yield from (f"port {row['name']}.{port}" for port in described["ports"])
        for kind in ("series", "summary"):
            yield from (f"{kind} {row['name']}.{each['name']}" for each in described[kind])
    result = hpsim.run("r107-standard")
    yield from (f"summary {key}" for key in result.summary)
    yield from (f"summary weather.{key}" for key in result.summary["weather"])
    yield from (f"series of r107-standard {column}" for column in result.series)


def surface():
    return {*python_names(), *commands(), *settings(), *results()}


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
