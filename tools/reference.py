"""Write docs/reference.md from the docstrings of the public names."""

import inspect
import re
from pathlib import Path

from docstrings import MODULES, methods_of, names_in, parameters_of, properties_of, sections_of

PAGE = Path(__file__).resolve().parents[1] / "docs/reference.md"
OPENING = """\
# Python reference

These are all the public names. `help()` shows the same text, with the types of the arguments.
[Python](python.md) shows them in use. `make reference` writes this page from the docstrings."""


def page():
    things = {name: thing for module in MODULES for name, thing in names_in(module).items()}
    things = {name.removeprefix("sweepcov."): thing for name, thing in things.items()}
    links = (f"[`{name}`](#{name.replace('.', '').lower()})" for name in things)
    blocks = [OPENING, ", ".join(links)]
    for name, thing in things.items():
        blocks += [f"## {name}", *_described(name, thing)]
        for method_name, method in methods_of(thing).items():
            blocks += [f"### {name}.{method_name}", *_described(method_name, method)]
    return "\n\n".join(blocks) + "\n"


def _described(name, thing):
    """The paragraphs, tables and examples for one function, class or method."""
    sections = sections_of(thing)
    if parameters := parameters_of(thing):
        yield f"`{name}{_signature(parameters)}`"
    yield _text(sections["Summary"])
    if sections["Extended Summary"]:
        yield "\n".join(sections["Extended Summary"]).replace("``", "`")

    properties = [(each, member.__doc__) for each, member in properties_of(thing).items()]
    for title, more in (("Parameters", []), ("Attributes", properties)):
        rows = [(entry.name, _text(entry.desc)) for entry in sections[title]] + more
        if rows:
            lines = (f"| {_code(names)} | {_text([text])} |" for names, text in rows)
            yield "\n".join([f"| {title} | |", "|---|---|", *lines])
    for title in ("Returns", "Raises"):
        for entry in sections[title]:
            yield f"**{title}** `{entry.type}`. {_text(entry.desc)}"
    if related := [name for names, _ in sections["See Also"] for name, _ in names]:
        yield f"**See also** {_code(', '.join(related))}."
    for paragraph in filter(None, "\n".join(sections["Examples"]).split("\n\n")):
        yield f"```pycon\n{paragraph}\n\n```" if paragraph.startswith(">>>") else paragraph


def _signature(parameters):
    return inspect.Signature([each.replace(annotation=each.empty) for each in parameters])


def _text(lines):
    return re.sub(r"\s+", " ", " ".join(lines)).replace("``", "`").strip()


def _code(names):
    return ", ".join(f"`{name.strip()}`" for name in names.split(","))


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
