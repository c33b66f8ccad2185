"""Reads a straight-line FPCore program as a box and a list of steps, for translation to other tools.

Only what the comparison needs is read. Anything else raises Unsupported, and that row then has no peer.
"""
import re
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

Item = str | list["Item"]

TOKEN = re.compile(r';[^\n]*|"(?:\\.|[^"\\])*"|[()\[\]]|[^\s()\[\];"]+')
WIDTHS = {"binary16": 16, "binary32": 32, "binary64": 64, "binary80": 80, "binary128": 128, "real": 0}


class Unsupported(Exception):
    """The program is outside what a translation covers."""


@dataclass(frozen=True)
class Context:
    width: int = 64  # bits in the format; 0 for the reals
    rounding: str = "nearestEven"


@dataclass(frozen=True)
class Step:
    operation: str  # FPCore's name, or "input", "number" or "neg"
    operands: tuple[int, ...]  # earlier steps
    context: Context
    value: Fraction = Fraction(0)  # of a number, or the index of an input


@dataclass
class Program:
    """Input i is step i, and its side of the box is box[i]."""

    box: list[tuple[Fraction, Fraction]] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    result: int = 0


def parse(text: str) -> list[Item]:
    stack: list[list[Item]] = [[]]
    for token in TOKEN.findall(text):
        if token in "([":
            stack.append([])
        elif token in ")]":
            closed = stack.pop()
            stack[-1].append(closed)
        elif token[0] != ";":
            stack[-1].append(token)
    return stack[0]


def split_properties(items: list[Item]) -> tuple[dict[str, Item], Item]:
    """The properties that precede the last item, and that item."""
    return {str(key): value for key, value in zip(items[:-1:2], items[1:-1:2])}, items[-1]


def forms(file: Path) -> dict[str, list[Item]]:
    """By name, each program's arguments, properties and body."""
    found: dict[str, list[Item]] = {}
    for index, form in enumerate(parse(file.read_text(encoding="utf-8")), 1):
        identifier = form[1] if isinstance(form[1], str) else ""
        rest = list(form[2 if identifier else 1:])
        name = str(split_properties(rest[1:])[0].get(":name", identifier or f"program-{index}"))
        found.setdefault(name.strip('"'), rest)
    return found


def number(item: Item) -> Fraction | None:
    if not isinstance(item, str):
        return None
    if hexadecimal := re.fullmatch(r"([-+]?)0x([0-9a-f]*)\.?([0-9a-f]*)(?:p([-+]?\d+))?", item.lower()):
        sign, whole, part, exponent = hexadecimal.groups()
        return int(sign + whole + part, 16) * Fraction(2) ** (int(exponent or 0) - 4 * len(part))
    return Fraction(item) if re.match(r"[-+]?\.?\d", item) else None


def context_of(properties: dict[str, Item], outer: Context) -> Context:
    if ":precision" in properties:
        if str(properties[":precision"]) not in WIDTHS:
            raise Unsupported(f"the format {properties[':precision']}")
        outer = replace(outer, width=WIDTHS[str(properties[":precision"])])
    return replace(outer, rounding=str(properties.get(":round", outer.rounding)))


def side_of(name: str, pre: Item) -> tuple[Fraction, Fraction]:
    """The tightest numbers on either side of the input in a chain of comparisons. Constraints are left out."""
    lows: list[Fraction] = []
    highs: list[Fraction] = []
    pending = [pre]
    while pending:
        head, *chain = list(pending.pop())
        if head == "and":
            pending += chain
        elif head in ("<", "<=", ">", ">=") and name in chain:
            chain = chain if head in ("<", "<=") else chain[::-1]
            lows += [value for value in map(number, chain[:chain.index(name)]) if value is not None]
            highs += [value for value in map(number, chain[chain.index(name):]) if value is not None]
    if not lows or not highs:
        raise Unsupported(f"the input {name} is not between two numbers")
    return max(lows), min(highs)


def fits_every_format(value: Fraction) -> bool:
    """The narrowest is binary16, with 11 bits and a largest value of 65504."""
    odd_part = value.numerator // (value.numerator & -value.numerator or 1)
    return value.denominator.bit_count() == 1 and value.denominator <= 2**24 and abs(odd_part) < 2**11 and (
        abs(value) < 2**16)


def read(form: list[Item], bare_literals: bool = False) -> Program:
    """With `bare_literals`, a small literal that is exact in its format is given no rounding."""
    properties, body = split_properties(form[1:])
    context = context_of(properties, Context())
    program = Program()
    known: dict[Step, int] = {}

    def add(step: Step) -> int:
        if step not in known:
            known[step] = len(program.steps)
            program.steps.append(step)
        return known[step]

    def walk(item: Item, scope: dict[str, int], context: Context) -> int:
        if (value := number(item)) is not None:
            return add(Step("number", (), Context(0) if bare_literals and fits_every_format(value) else context, value))
        if isinstance(item, str):
            if item not in scope:
                raise Unsupported(f"the constant {item}")
            return scope[item]
        head, *rest = item
        if head == "!":
            annotations, inner = split_properties(rest)
            return walk(inner, scope, context_of(annotations, context))
        if head in ("let", "let*"):
            bound = dict(scope)
            for binding in rest[0]:
                bound[str(binding[0])] = walk(binding[1], bound if head == "let*" else scope, context)
            return walk(rest[1], bound, context)
        if head in ("if", "while", "while*", "for", "for*", "digits"):
            raise Unsupported(f"`{head}`")
        operation = "neg" if head == "-" and len(rest) == 1 else str(head)
        return add(Step(operation, tuple(walk(operand, scope, context) for operand in rest), context))

    inputs: dict[str, int] = {}
    for argument in form[0]:
        annotations, name = ({}, argument) if isinstance(argument, str) else split_properties(argument[1:])
        inputs[str(name)] = add(Step("input", (), context_of(annotations, context), Fraction(len(inputs))))
        program.box.append(side_of(str(name), properties.get(":pre", ["and"])))
    program.result = walk(body, inputs, context)
    return program
