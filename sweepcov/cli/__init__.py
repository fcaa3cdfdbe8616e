"""The ``sweepcov`` command. Each subcommand is a module: `add_arguments`, `run` and `EXAMPLE`."""

import argparse
import difflib
import io
import os
import re
import sys
import textwrap
from collections.abc import Collection, Mapping, Sequence
from itertools import takewhile
from types import MappingProxyType
from typing import Any, NoReturn

from .. import __version__
from .._lib.spelling import spelled
from .._lib.text import listed
from ..errors import InputError, MissingExtraError
from . import _check, _compare, _export, _generate, _score, _size, _solve
from ._flags import flag
from ._help import short_help
from ._signals import interruptible
from ._terminal import Exit, notify

_COMMANDS = {
    "solve": _solve,
    "check": _check,
    "export": _export,
    "size": _size,
    "score": _score,
    "compare": _compare,
    "generate": _generate,
}
#: Like any file, these may seem to add up, or bear on safety or money. So none may be given twice.
_ONLY_ONCE = re.compile(r"hours|pieces|altitude|avoid_\w+|terrain_unit|base_c\w+|\w*(layer|sheet)")


class _Formatter(argparse.HelpFormatter):
    """Wraps the help, but leaves its example as it was typed."""

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return text if text.startswith("example:") else super()._fill_text(text, width, indent)


class _Help(argparse.Action):
    """Shows the common options, or with `const` all of them."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> NoReturn:
        print(parser.format_help() if self.const else short_help(parser), end="")
        parser.exit()


class _Once(argparse.Action):
    """Stores a value. A second never drops the first unnoticed, though a script may override."""

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        given = vars(namespace).setdefault("given", {})
        if given.setdefault(self.dest, value) != value:
            if self.metavar == "FILE" or _ONLY_ONCE.fullmatch(self.dest):
                parser.error(f"{flag} is given twice, and takes one value; give it once")
            notify(f"{flag} is given twice, and the last counts: {value}.")
        setattr(namespace, self.dest, value)


class _Parser(argparse.ArgumentParser):
    """The parser of the command or of one subcommand."""

    commands: "Mapping[str, _Parser]" = MappingProxyType({})

    @property
    def options(self) -> Collection[str]:
        return self._option_string_actions

    def error(self, message: str) -> NoReturn:
        if wrong := re.search(r"invalid choice: '(.*)' \(choose from (.*)\)", message):
            message += _suggestion(wrong[1], re.findall(r"[\w-]+", wrong[2]))
        raise InputError(f"{message} (see {self.prog} --help)")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """A mistyped option is named first: argparse would tell of what its value upsets."""
        known = self.options
        for word in takewhile("--".__ne__, args if self._subparsers is None else ()):
            name = word.partition("=")[0]
            if re.fullmatch(r"--[\w-]+", name) and name not in known:
                owners = [each for each, own in self.commands.items() if name in own.options]
                if owners:
                    self.error(
                        f"{self.prog.split()[-1]} and {name} do not go together: it is an option "
                        f"of {listed(owners)}"
                    )
                self.error(f"unrecognized arguments: {name}{_suggestion(name, [*known])}")
        return super().parse_known_args(args, namespace)


def _suggestion(word: str, choices: list[str]) -> str:
    # The dashes that every option has would make any two look alike.
    bare = {choice.lstrip("-"): choice for choice in choices}
    wanted = word.lstrip("-").lower().replace("_", "-")
    near = [name for name in bare if len(wanted) > 2 and name.startswith(wanted)]
    near = near or difflib.get_close_matches(wanted, bare, n=1, cutoff=0.7)
    return f"; did you mean {' or '.join(bare[name] for name in near[:3])}?" if near else ""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        parser = _parser()
        if not words:
            parser.print_help(sys.stderr)
            return Exit.BAD_INPUT
        arguments = parser.parse_args(_with_negative_values_attached(words))
        with spelled(flag), interruptible():
            status: int = _COMMANDS[arguments.command].run(arguments)
        sys.stdout.flush()
    except (InputError, MissingExtraError) as error:
        notify(f"sweepcov: error: {error}")
        return Exit.BAD_INPUT
    except MemoryError:
        notify("sweepcov: error: there is not enough memory for this input")
        return Exit.BAD_INPUT
    except KeyboardInterrupt as interruption:
        notify("Interrupted.")
        return getattr(interruption, "exit_status", Exit.INTERRUPTED)
    except OSError as error:
        # Nothing more can go to standard output, and Python would try again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return Exit.OK
        notify(f"sweepcov: error: {error}")
        return Exit.BAD_INPUT
    return status


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="sweepcov",
        description="Plan which mobile sensor patrols which part of a line, network or plane.",
        epilog="Exit status: 0 a plan; 1 no plan, or a failed check; 2 bad input; 130 interrupted, "
        "or 143 by SIGTERM.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"sweepcov {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, module in _COMMANDS.items():
        summary = module.__doc__
        # Abbreviations are off, because a new option would break a script that relied on one.
        command = commands.add_parser(
            name,
            help=summary,
            description=summary,
            epilog="example:\n" + textwrap.indent(module.EXAMPLE, "  "),
            formatter_class=_Formatter,
            allow_abbrev=False,
            add_help=False,
        )
        helps: dict[str, Any] = {"action": _Help, "nargs": 0, "default": argparse.SUPPRESS}
        command.add_argument("-h", "--help", **helps, help="show the common options")
        command.add_argument(
            "--help-all", **helps, const=True, help="show all the options, by group"
        )
        command.register("action", None, _Once)
        module.add_arguments(command)
        command.commands = commands.choices
    return parser


def _with_negative_values_attached(words: list[str]) -> list[str]:
    """argparse takes "-5min" for an option; as "--period=-5min" it gets our own message."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
