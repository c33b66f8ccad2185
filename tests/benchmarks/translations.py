"""Writes a straight-line program for Gappa and for FPTaylor, with no hints, and reads the bound that each prints."""
import math
import re
from collections.abc import Callable
from fractions import Fraction

from straight_line import Context, Program, Step, Unsupported

ARITHMETIC = {"+": "{} + {}", "-": "{} - {}", "*": "{} * {}", "/": "{} / {}", "neg": "-{}", "cast": "{}",
              "sqrt": "sqrt({})", "fma": "{} * {} + {}"}
GAPPA_OPERATIONS = ARITHMETIC | {"fabs": "|{}|"}
FPTAYLOR_OPERATIONS = ARITHMETIC | {"fabs": "abs({})"} | {
    name: name + "({})" for name in ("exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "tanh")}
GAPPA_FORMATS = {16: "11,-24", 32: "ieee_32", 64: "ieee_64", 80: "x86_80", 128: "ieee_128"}
GAPPA_MODES = {"nearestEven": "ne", "nearestAway": "na", "toPositive": "up", "toNegative": "dn", "toZero": "zr"}
FPTAYLOR_MODES = {"nearestEven": "", "toPositive": "_up", "toNegative": "_down", "toZero": "_0"}


def decimal(value: Fraction) -> str | None:
    """The exact decimal spelling, if there is one."""
    for places in range(value.denominator.bit_length()):
        if 10**places % value.denominator == 0:
            return f"{value * 10**places}e-{places}" if places else str(value)
    return None


def expression(step: Step, operations: dict[str, str], names: list[str]) -> str:
    if step.operation == "number":
        return f"({decimal(step.value) or step.value})"
    if step.operation not in operations:
        raise Unsupported(f"`{step.operation}`")
    return "(" + operations[step.operation].format(*(names[operand] for operand in step.operands)) + ")"


def needs_rounding(program: Program, step: Step) -> bool:
    """A change of sign or of format rounds only if the format narrows."""
    if step.operation in ("neg", "fabs", "cast"):
        return 0 < step.context.width < (program.steps[step.operands[0]].context.width or math.inf)
    return step.context.width > 0


def gappa_rounding(context: Context) -> str:
    return f"float<{GAPPA_FORMATS[context.width]},{GAPPA_MODES[context.rounding]}>"


def gappa_end(value: Fraction, outward: Callable[[Fraction], int]) -> str:
    """Gappa takes no quotient as the end of a range."""
    return decimal(value) or f"{outward(value * 2**200)}b-200"


def to_gappa(program: Program, real_inputs: bool, relative: bool = False) -> str:
    lines: list[str] = []
    exact: list[str] = []
    rounded: list[str] = []
    for index, step in enumerate(program.steps):
        if step.operation == "input":
            if step.context.width:
                lines.append(f"f{index} = {gappa_rounding(step.context)}(x{index});")
            rounded.append(f"f{index}" if step.context.width else f"x{index}")
            exact.append(f"x{index}" if real_inputs else rounded[-1])
            continue
        # A term that has been written before keeps its first name: Gappa warns of a second.
        real, computed = expression(step, GAPPA_OPERATIONS, exact), expression(step, GAPPA_OPERATIONS, rounded)
        computed = gappa_rounding(step.context) + computed if needs_rounding(program, step) else computed
        lines.append(f"r{index} = {real};")
        exact.append(f"r{index}")
        if computed != real:
            lines.append(f"f{index} = {computed};")
        rounded.append(f"f{index}" if computed != real else f"r{index}")
    sides = [f"{exact[index]} in [{gappa_end(low, math.floor)}, {gappa_end(high, math.ceil)}]"
             for index, (low, high) in enumerate(program.box)]
    computed, real = rounded[program.result], exact[program.result]
    goal = f"{computed} -/ {real} in ?" if relative else f"|{computed} - {real}| in ?"
    return "\n".join([*lines, "{ " + (" /\\ ".join(sides) + " -> " if sides else "") + goal + " }\n"])


def gappa_bound(output: str) -> float | None:
    """The greater magnitude of the two ends."""
    end = r"-?(\d+)(?:b(-?\d+))?(?: \{[^}]*\})?"
    found = re.search(rf" in \[{end}, {end}", output)
    return max(math.ldexp(int(found[i]), int(found[i + 1] or 0)) for i in (1, 3)) if found else None


def fptaylor_rounding(context: Context) -> str:
    if context.width == 80 or context.rounding not in FPTAYLOR_MODES:
        raise Unsupported(f"rounding {context.rounding} to {context.width} bits")
    return f"rnd{context.width}{FPTAYLOR_MODES[context.rounding]}" if context.width else ""


def to_fptaylor(program: Program, real_inputs: bool) -> str:
    variables: list[str] = []
    definitions: list[str] = []
    names = [f"f{index}" for index in range(len(program.steps))]
    for index, step in enumerate(program.steps):
        rounding = fptaylor_rounding(step.context)
        if step.operation == "input":
            low, high = (decimal(end) or end for end in program.box[index])
            kind = "real" if real_inputs or not rounding else f"float{step.context.width}"
            variables.append(f"{kind} x{index} in [{low}, {high}]")
            definitions.append(f"f{index} = {rounding if real_inputs else ''}(x{index})")
        else:
            value = expression(step, FPTAYLOR_OPERATIONS, names)
            definitions.append(f"f{index} = {rounding if needs_rounding(program, step) else ''}{value}")
    sections = {"Variables": variables, "Definitions": definitions, "Expressions": [f"result = f{program.result}"]}
    return "".join(f"{title}\n  " + ",\n  ".join(lines) + ";\n" for title, lines in sections.items() if lines)


def fptaylor_bound(output: str) -> float | None:
    return min(map(float, re.findall(r"Absolute error \(\w+\): *([0-9][-+.e0-9]*)", output)), default=None)
