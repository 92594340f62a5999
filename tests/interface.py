"""The public interface as lines of text: python -m tests.interface > tests/interface.txt."""

import inspect

import typer.main

import ordplot as op
from ordplot.cli.app import app
from ordplot.plot.geoms.inks import LAYER_PARAMS


def signature(function):
    found = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in found.parameters.values()]
    return str(found.replace(parameters=bare, return_annotation=found.empty))


def members(name, result):
    for member in sorted({*dir(result), *getattr(result, "__dataclass_fields__", ())}):
        if not member.startswith("_"):
            value = getattr(result, member, None)
            yield f"{name}.{member}{signature(value) if inspect.isfunction(value) else ''}"


def own_parameters(layer):
    """Those of plotnine's own classes change with its version."""
    theirs = [base for base in layer.__mro__ if base.__module__.startswith("plotnine")]
    inherited = {key for base in theirs for key in base.__dict__.get("DEFAULT_PARAMS", ())}
    params = getattr(layer, "DEFAULT_PARAMS", {})
    return {key: params[key] for key in sorted(params.keys() - inherited - {*LAYER_PARAMS, "geom"})}


def python_lines():
    for name in op.__all__:
        thing = getattr(op, name)
        if inspect.ismodule(thing):
            yield from (f"{name}.{f}{signature(getattr(thing, f))}" for f in thing.__all__)
        elif not callable(thing) or name in ("rows", "cols"):
            yield name
        elif not inspect.isclass(thing):
            yield name + signature(thing)
            yield from [f"{name}.register"] * hasattr(thing, "register")
        elif issubclass(thing, Exception):
            yield f"{name}({thing.__base__.__name__})"
        elif name[0].isupper():
            yield from members(name, thing)
        else:
            yield name + signature(thing)
            yield from (f"{name}: {k}={v!r}" for k, v in own_parameters(thing).items())


def command_lines():
    for name, command in sorted(typer.main.get_command(app).commands.items()):
        flags = sorted(flag for p in command.params for flag in (*p.opts, *p.secondary_opts))
        yield from (f"ordplot {name} {flag}" for flag in flags if flag.startswith("-"))


def lines():
    return [*python_lines(), *command_lines()]


if __name__ == "__main__":
    print("\n".join(lines()))
