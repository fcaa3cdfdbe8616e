"""Hold the docstring of every public name to numpydoc's rules, and to what the name takes."""

import inspect
import sys
import typing
from functools import cached_property

from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

import sweepcov as sc

#: numpydoc's checks that apply here. The types stand in the annotations, and not in the text.
RULES = {
    *("GL03", "GL06", "GL07", "GL08"),  # There is a docstring, with known sections in order.
    *("SS01", "SS03", "SS06"),  # It opens with one sentence on one line.
    *("PR07", "PR09"),  # Each parameter has a description that ends in a full stop.
    *("RT01", "RT03", "RT05"),  # So has what is returned.
}
MODULES = sc, sc.io, sc.plot


def names_in(module):
    """The functions and classes that a module offers, by the names that a user imports."""
    things = {f"{module.__name__}.{name}": getattr(module, name) for name in module.__all__}
    return {name: thing for name, thing in things.items() if not inspect.ismodule(thing)}


def members_of(thing, kinds):
    """The public members that a class defines and that are of one of these kinds, by name."""
    members = vars(thing) if inspect.isclass(thing) else {}
    return {
        name: getattr(thing, name)
        for name, member in members.items()
        if isinstance(member, kinds) and not name.startswith("_")
    }


def methods_of(thing):
    return members_of(thing, (type(methods_of), classmethod))


def properties_of(thing):
    return members_of(thing, (property, cached_property))


def sections_of(thing):
    return NumpyDocString(inspect.cleandoc(thing.__doc__ or ""))


def parameters_of(thing):
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return []
    return [each for each in inspect.signature(thing).parameters.values() if each.name != "self"]


def _described(thing):
    sections = sections_of(thing)
    entries = sections["Parameters"] + sections["Attributes"]
    return {name.strip() for entry in entries for name in entry.name.split(",")}


def _taken(thing, described):
    """Its arguments and attributes. The keywords of ``**options`` count one by one, if known."""
    names = set()
    for parameter in parameters_of(thing):
        keywords = typing.get_args(parameter.annotation)
        if parameter.kind is not parameter.VAR_KEYWORD:
            names.add(parameter.name)
        elif keywords and f"**{parameter.name}" not in described:
            names.update(keywords[0].__annotations__)
        else:
            names.add(f"**{parameter.name}")
    if inspect.isclass(thing):
        names.update(name for name in inspect.get_annotations(thing) if not name.startswith("_"))
    return names


def mismatches(thing):
    """A sentence for each way in which a docstring and what it describes have drifted apart."""
    described = _described(thing)
    taken = _taken(thing, described)
    yield from (f"{name} is not described" for name in sorted(taken - described))
    yield from (f"{name} is described, but is not there" for name in sorted(described - taken))
    for name, member in properties_of(thing).items():
        if not member.__doc__:
            yield f"{name} has no docstring"


def faults():
    for module in MODULES:
        for name, thing in names_in(module).items():
            methods = {f"{name}.{each}": method for each, method in methods_of(thing).items()}
            for path, documented in {name: thing, **methods}.items():
                broken = [text for code, text in validate(path)["errors"] if code in RULES]
                yield from (f"{path}: {fault}" for fault in [*broken, *mismatches(documented)])


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
