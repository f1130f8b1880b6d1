"""Everything that a user's script or phone can depend on, one line for each thing."""

import inspect
import re
from importlib import import_module

from django.core.management import get_commands, load_command_class
from django.urls import URLResolver, get_resolver
from drf_spectacular.generators import SchemaGenerator

LIBRARY = ("solver", "solver.survey")


def surface():
    return sorted({*commands(), *routes(get_resolver()), *api(), *library()})


def commands():
    for name in (name for name, app in get_commands().items() if app == "surveyplan"):
        yield f"command {name}"
        parser = load_command_class("surveyplan", name).create_parser("surveyplan", name)
        yield from flags(f"command {name}", parser)


def flags(prefix, parser):
    for action in parser._actions:
        if action.help == "==SUPPRESS==" or action.dest == "help":
            continue
        for word in action.option_strings or [action.dest.upper()]:
            yield f"{prefix} {word}"
            for choice in action.choices or ():
                yield f"{prefix} {word} {choice}"
                if isinstance(action.choices, dict) and hasattr(action.choices[choice], "_actions"):
                    yield from flags(f"{prefix} {choice}", action.choices[choice])


def routes(resolver, prefix="/"):
    for entry in resolver.url_patterns:
        # A caller never sees what a part of the path is called.
        path = prefix + re.sub(r"<[^>]+>", "{}", str(entry.pattern))
        yield from routes(entry, path) if isinstance(entry, URLResolver) else [f"route {path}"]


def api():
    document = SchemaGenerator().get_schema(public=True)

    def fields(prefix, schema, within=()):
        if name := schema.get("$ref", "").rpartition("/")[2]:
            if name not in within:
                yield from fields(prefix, document["components"]["schemas"][name], (*within, name))
            return
        for key, inner in schema.get("properties", {}).items():
            yield f"{prefix}.{key}"
            yield from fields(f"{prefix}.{key}", inner, within)
        yield from (f"{prefix} = {value}" for value in schema.get("enum", ()) if value)
        parts = [part for key in ("allOf", "anyOf", "oneOf") for part in schema.get(key, ())]
        for inner in (schema.get("items"), schema.get("additionalProperties"), *parts):
            if isinstance(inner, dict):
                yield from fields(prefix, inner, within)

    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            call = f"api {method.upper()} {re.sub(r'{[^}]+}', '{}', path)}"
            yield call
            for parameter in operation.get("parameters", ()):
                if parameter["in"] != "path":
                    yield f"{call} ?{parameter['name']}"
            bodies = {"body": operation.get("requestBody", {}), **operation["responses"]}
            for label, body in bodies.items():
                for content in body.get("content", {}).values():
                    yield from fields(f"{call} {label}", content.get("schema", {}))


def library():
    for module in map(import_module, LIBRARY):
        for name in module.__all__:
            yield f"library {module.__name__}.{name}"
            if inspect.isfunction(value := getattr(module, name)):
                for parameter in inspect.signature(value).parameters:
                    yield f"library {module.__name__}.{name}({parameter})"
