#!/usr/bin/env python3
"""Times fpcert-check and fpcert gen on hostile inputs and on large honest ones, under a 2 GB cap on memory.

Usage: scripts/bench-limits.py [FOLDER OF THE PROGRAMS [WORD]]    only the cases whose names hold WORD
       scripts/bench-limits.py --write hostile|honest FOLDER      write the inputs, for the tests
A hostile case is named LIMIT.CASE, for the limit that must refuse it.
"""

import os
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

Cases = Iterator[tuple[str, str]]
LONG = "0." + "142857" * 1600 + "1e-19999"  # the longest number that the limits allow, nearly


def program(body: str, inputs: int = 1, pre: str = "", properties: str = "") -> str:
    names = ["x"] + [f"x{i}" for i in range(1, inputs)]
    pre = pre or "(and " + " ".join(f"(<= -1 {name} 1)" for name in names) + ")"
    return f"(FPCore ({' '.join(names)}) {properties} :pre {pre} {body})"


def certificate(text: str, steps: str = "(interval)", inputs: int = 1, callee: str = "", box: str = "") -> str:
    box = box or "(x -1 1)" + "".join(f" (x{i} -1 1)" for i in range(1, inputs))
    return (f"(fpcert 1)\n(claim (program {text}) {f'(callee {callee})' if callee else ''}\n"
            f"(inputs float) (libm correctly-rounded) (abs-error 1e300))\n(proof (model binade) (box {box})\n{steps})\n")


def squarings(start: str, count: int = 200, then: str = "y") -> str:
    return f"(let* ((y {start}) {'(y (* y y)) ' * count}) {then})"


def loop(update: str, start: str = "x", count: int = 99_000) -> str:
    return f"(for ((i {count})) ((y {start} {update})) y)"


def total(terms: list[str]) -> str:
    return "(+ " * (len(terms) - 1) + terms[0] + "".join(f" {term})" for term in terms[1:])


def tree(leaf: str, count: int) -> str:
    """Leaves that each cover the whole box, since node 1, a literal, lies on both sides of its own value."""
    return f"(split 1 -1) {leaf}\n" * count + leaf


def hostile_programs() -> Iterator[tuple[str, str, str]]:
    """Names, programs and callees that both the checker and the generator must refuse."""
    yield "size.comment", program("x ;" + " " * 32_000_000 + "\n"), ""
    yield "nesting.brackets", program("(- " * 1_000_000 + "x" + ")" * 1_000_000), ""
    yield "exponent.literal", program("1e999999999999"), ""
    yield "exponent.digits", program("(digits 1 999999999999 10)"), ""
    yield "digits.literal", program("1" * 1_000_000), ""
    yield "unrolling.endless-loop", program("(while TRUE ((y x (- y))) y)"), ""
    yield "unrolling.long-loop", program(loop("y", count=2_000_000_000)), ""
    yield "unrolling.recursion", program("(f x)"), "(FPCore f (a) (f a))"
    yield "work.many-nodes", program(loop("(pow (pow (pow y 1023) 1023) 1023)")), ""
    yield "work.comparisons", program("(if (!= " + " ".join(map(str, range(5000))) + " x) 1 2)"), ""
    yield "work.long-zero", program(loop("(let* (" + f"(a {'0' * 9999}) " * 20 + ") y)")), ""
    yield "work.shared-conjuncts", program("x", pre="(let* ((c (<= -1 x 1)) " + "(c (and c c)) " * 200 + ") c)"), ""


def hostile_certificates() -> Cases:
    cube, wide = program("(* x (* x x))"), total(["x"] + [f"x{i}" for i in range(1, 3000)])
    square = f"(let ((s {total(['x'] + [f'x{i}' for i in range(1, 30)])})) (* s (* s s)))"
    yield "degree.order", certificate(cube, "(bernstein (order 1000000000))")
    yield "degree.degree", certificate(cube, "(bernstein (order 3) (degree 1000000000))")
    yield "degree.product", certificate(cube, f"(krivine-stengle (order 3) (bound 1) (slack (1{' +x' * 9999})))")
    yield "digits.name", certificate(program(f"(let (({'n' * 1_000_000} x)) {loop('n' * 1_000_000)})"))
    yield "nesting.deep-recursion", certificate(
        program("(f x)"), callee="(FPCore f (a) " + "(- " * 1000 + "(f a)" + ")" * 1001)
    yield "work.many-tokens", certificate(program("x"), "x " * 15_000_000)
    yield "work.many-properties", certificate(
        program(loop("(f y)", count=40_000)), callee=f"(FPCore f ((! {':a 1 ' * 20_000} a)) a)")
    yield "work.bernstein-degree", certificate(
        program("x", 8), "(bernstein (order 1) (degree" + " 64" * 8 + "))", 8)
    yield "work.bernstein-inputs", certificate(program(square, 30), "(bernstein (order 3))", 30)
    yield "work.polynomial-squarings", certificate(
        program(squarings("(* 0.3 (+ x (+ x1 x2)))"), 3), "(bernstein (order 64))", 3)
    yield "work.identity", certificate(
        program("x", 64), "(krivine-stengle (order 1) (bound 1) (slack (1"
        + "".join(f" +x{i}" for i in range(1, 64)) + ")))", 64)
    yield "work.huge-coefficients", certificate(
        program(squarings("2", 19, loop("(+ y y)", "y")), properties=":precision real"), "(bernstein (order 1))")
    yield "work.tiny-weights", certificate(program(
        f"(! :precision real {squarings('(! :precision binary64 (* x 0.1))', 13, loop('(+ y (* y y))', 'y', 30_000))})"
    ), "(bernstein (order 1))")
    yield "work.zonotope", certificate(program(loop("(+ y 0.1)")), "(zonotope)")
    padding = " " * 8_000_000  # earns all the extra work that a long file can
    yield "work.padded-zonotope", certificate(program(loop("(+ y 0.1)")), "(zonotope)" + padding)
    yield "work.padded-nodes", certificate(program(loop("(pow " * 9 + "y" + " 1023)" * 9)), "(interval)" + padding)
    yield "work.absorbed-forms", certificate(
        program(f"(let ((s {wide})) {loop('(+ s (* i 0x1p100))')})", 3000), "(affine)", 3000)
    yield "work.many-leaves", certificate(program(loop("(+ y 1)", count=1000)), tree("(interval)", 10_000))
    yield "work.dead-branch", certificate(
        program(f"(if (< x 2) x {loop('(- (- (- y)))')})"), tree("(interval)", 10_000))
    yield "work.elementary", certificate(program(loop("(atan (asin (* 0.5 (sin y))))", count=100)),
                                         tree("(zonotope)", 1000))
    yield "work.witness", certificate(program(loop("(atan (cos y))", count=2000)),
                                      "(witness (x 0.5)) (interval)")
    yield "work.witness-of-tiny-numbers", certificate(
        program(squarings("x", 18, loop("(atan y)", "y", 2000)), properties=":precision real"),
        "(witness (x 0.3)) (interval)")
    yield "work.long-bounds", certificate(program(
        "x", pre=f"(let* ((c (and (<= -1 x 1) (<= x {LONG}) (<= x {LONG[:-9]}3e-19999))) {'(c (and c c)) ' * 19}) c)"))
    yield "work.long-box", certificate(
        program("x"), "".join(f"(split x {-i}) " for i in range(400_000)), box="(x -1e19999 1e19999)")
    yield "work.long-box-leaves", certificate(
        program("x", pre="(<= -1 x 0)"), tree("(bernstein (order 1))", 50_000), box=f"(x -1.{'3' * 9990} {LONG})")
    yield "work.long-literals", certificate(program(f"(+ x {LONG})"), tree("(interval)", 200_000))
    yield "work.long-scale", certificate(program("x", 3), f"(bernstein (order 1) (scale {LONG}) (degree 64 64 64) "
                                         f"(coefficients {'1/3 ' * 65**3}))", 3)
    yield "work.many-groups", certificate(
        cube, f"(krivine-stengle (order 3) (scale {LONG}) (bound 1) {'(group (weight 1/3)) ' * 500_000})")


def hostile() -> Cases:
    for name, text, callee in hostile_programs():
        yield name + ".cert", certificate(text, callee=callee)
        yield name + ".fpcore", text + callee
    yield from ((name + ".cert", text) for name, text in hostile_certificates())


def honest() -> Cases:
    names = ["x"] + [f"x{i}" for i in range(1, 50_000)]
    dot = program(total([f"(* {i % 97 + 1}.1 {name})" for i, name in enumerate(names)]), len(names))
    witness = "(witness " + " ".join(f"({name} 0x1.23456789abcdep-1)" for name in names) + ")"
    yield "dot-product.cert", certificate(dot, witness + " (interval)", len(names))
    square = program(f"(let ((s {total(names[:10])})) (* s s))", 10)
    yield "ten-inputs-by-bernstein.cert", certificate(square, "(bernstein (order 2))", 10).replace(
        "binade", "simple").replace("inputs float", "inputs real")


def harmless() -> Cases:
    """Squarings need no limit: numbers keep 62 bits, so these overflow or are bounded at once."""
    for name, start in (("input", "(* x 3)"), ("constant", "3"), ("small-input", "(* x 0.3)"), ("small-constant", "0.3")):
        for precision in ("binary64", "real"):
            text = program(squarings(start), properties=f":precision {precision}")
            yield f"squarings-of-{name}-{precision}.cert", certificate(text, "(witness (x 0.75)) (interval)")
            yield f"squarings-of-{name}-{precision}.fpcore", text


def measure(command: list[str], folder: str) -> tuple[float, int, str]:
    """Seconds of CPU, peak megabytes, and the limit that is named or else the exit code."""
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (2_048_000_000, 2_048_000_000))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, preexec_fn=cap) as child:
        assert child.stderr is not None
        message = child.stderr.read().decode(errors="replace")
        _, status, usage = os.wait4(child.pid, 0)
    named = re.search(r"--limit (\w+)=", message)
    outcome = named[1] if named else f"exit {os.waitstatus_to_exitcode(status)} {message.strip()[-70:]}"
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024, outcome


def write(kind: str, folder: str) -> None:
    for name, text in {"hostile": hostile, "honest": honest, "harmless": harmless}[kind]():
        Path(folder, name).write_text(text)


def main(arguments: list[str]) -> int:
    if arguments[:1] == ["--write"]:
        write(*arguments[1:])
        return 0
    programs = Path(arguments[0] if arguments else "build/bin").resolve()
    slow = 0
    for kind in ("hostile", "harmless", "honest"):
        with tempfile.TemporaryDirectory() as folder:
            # In a process of its own, or the memory that it takes would be counted for every child.
            subprocess.run([sys.executable, __file__, "--write", kind, folder], check=True)
            for name in sorted(name for name in os.listdir(folder) if "".join(arguments[1:2]) in name):
                command = [f"{programs}/fpcert-check"] if name.endswith(".cert") else [f"{programs}/fpcert", "gen"]
                seconds, megabytes, outcome = measure([*command, name], folder)
                slow += kind != "honest" and seconds > 1
                print(f"{name:46} {seconds:5.2f} s {megabytes:5} MB  {outcome}", flush=True)
    return 1 if slow else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
