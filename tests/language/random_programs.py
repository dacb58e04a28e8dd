"""Compares the evaluator with a naive interpreter, on seeded random programs.

    random_programs.py RUNNER [COUNT [FIRST_SEED]]

The programs nest what the compiler treats specially: LET, arguments passed by name, inlined and
real calls, cached definitions, primes, loops that drop their temporaries, and backtracking.

Each generator gives (text, meaning). An expression's meaning maps (names, now, next) to a value,
and an action's to the next states. A name stands for a function of (now, next) and any arguments.
"""
import itertools
import random
import subprocess
import sys
import tempfile
from collections import namedtuple
from pathlib import Path

VARIABLES = ("x", "y", "z")
START = {"x": 1, "y": 2, "z": 4}
INT, SET, BOOL = "int", "set", "bool"

# `primed` holds the variables whose next values the name reads.
Name = namedtuple("Name", "text kind parameters primed")
# `given` holds the variables whose next values may be read. A parameter may stand for a primed
# expression, so nothing is primed where there are any.
Scope = namedtuple("Scope", "names given depth has_parameters", defaults=[False])


def fixed(value):
    return lambda now, after: value


def by_name(meaning, names):
    return lambda now, after: meaning(names, now, after)


def operator(parameters, body, names):
    def apply(now, after, *arguments):
        return body({**names, **{p.text: a for p, a in zip(parameters, arguments)}}, now, after)
    return apply


def deeper(scope, *names):
    return scope._replace(names=scope.names + names, depth=scope.depth - 1)


def unprimed(scope):
    return deeper(scope)._replace(given=frozenset())


PLAIN = {
    INT: [("(({}) + ({})) % 5", (INT, INT), lambda a, b: (a + b) % 5),
          ("Cardinality({})", (SET,), len),
          ("<<{}, {}>>[2]", (SET, INT), lambda a, b: b),
          ("[a |-> {}, b |-> {}].a", (INT, SET), lambda a, b: a),
          ("IF {} THEN {} ELSE {}", (BOOL, INT, INT), lambda c, a, b: a if c else b),
          ("Spin(2, {}, {})", (INT, SET), lambda a, s: (a + 2 * len(s)) % 5)],
    SET: [("{{{}, {}}}", (INT, INT), lambda a, b: frozenset((a, b))),
          ("({})..({})", (INT, INT), lambda a, b: frozenset(range(a, b + 1))),
          ("({}) \\cup ({})", (SET, SET), lambda a, b: a | b),
          ("({}) \\ {{{}}}", (SET, INT), lambda a, b: a - {b}),
          ("({}) \\cap ({})", (SET, SET), lambda a, b: a & b)],
    BOOL: [("({}) <= ({})", (INT, INT), lambda a, b: a <= b),
           ("({}) # ({})", (INT, INT), lambda a, b: a != b),
           ("({}) = ({})", (SET, SET), lambda a, b: a == b),
           ("({}) \\in ({})", (INT, SET), lambda a, b: a in b),
           ("({}) \\subseteq ({})", (SET, SET), lambda a, b: a <= b),
           ("({}) /\\ ({})", (BOOL, BOOL), lambda a, b: a and b),
           ("({}) \\/ ({})", (BOOL, BOOL), lambda a, b: a or b)],
}

# The text, the kind of the body, and the result from the set and the body as a function.
LOOPS = {
    INT: [("FoldSet(LAMBDA {n}, t{n} : (t{n} + ({b})) % 5, 0, {s})", INT,
           lambda s, f: sum(map(f, s)) % 5)],
    SET: [("{{{n} \\in ({s}) : {b}}}", BOOL, lambda s, f: frozenset(filter(f, s))),
          ("{{({b}) : {n} \\in ({s})}}", INT, lambda s, f: frozenset(map(f, s))),
          ("UNION {{({b}) : {n} \\in ({s})}}", SET, lambda s, f: frozenset().union(*map(f, s)))],
    BOOL: [("\\A {n} \\in ({s}) : {b}", BOOL, lambda s, f: all(map(f, s))),
           ("\\E {n} \\in ({s}) : {b}", BOOL, lambda s, f: any(map(f, s)))],
}


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.serial = itertools.count()

    def name(self, kind, parameters=(), primed=frozenset()):
        return Name(f"n{next(self.serial)}", kind, parameters, primed)

    def expression(self, kind, scope):
        if scope.depth <= 0:
            return self.use(kind, scope)
        forms = [self.use, self.use, self.plain, self.plain, self.loop, self.let]
        if len(scope.given) == len(VARIABLES):
            forms.append(self.prime)
        if kind == BOOL and scope.depth > 2:
            forms.append(self.enabled)
        return self.random.choice(forms)(kind, scope)

    def leaf(self, kind, scope):
        variable = self.random.choice(VARIABLES)
        if kind == SET:
            return f"{{{variable}, 0, 3}}", lambda n, now, after: frozenset((now[variable], 0, 3))
        if kind == BOOL:
            return f"{variable} > 1", lambda n, now, after: now[variable] > 1
        if variable in scope.given:
            return f"{variable}'", lambda n, now, after: after[variable]
        number = self.random.randrange(8)
        if number < 5:
            return str(number), lambda n, now, after: number
        return variable, lambda n, now, after: now[variable]

    def use(self, kind, scope):
        known = [name for name in scope.names if name.kind == kind and name.primed <= scope.given
                 and (scope.depth > 0 or not name.parameters)]
        if not known or self.random.random() < 0.15:
            return self.leaf(kind, scope)
        name = self.random.choice(known[-4:] if self.random.random() < 0.7 else known)
        arguments = [self.expression(p.kind, deeper(scope)) for p in name.parameters]
        text = name.text + (f"({', '.join(a[0] for a in arguments)})" if arguments else "")
        return text, lambda names, now, after: names[name.text](
            now, after, *(by_name(a[1], names) for a in arguments))

    def plain(self, kind, scope):
        text, kinds, apply = self.random.choice(PLAIN[kind])
        parts = [self.expression(each, deeper(scope)) for each in kinds]
        return text.format(*(p[0] for p in parts)), lambda *at: apply(*(p[1](*at) for p in parts))

    def loop(self, kind, scope):
        text, body_kind, apply = self.random.choice(LOOPS[kind])
        name = self.name(INT)
        domain = self.expression(SET, deeper(scope))
        body = self.expression(body_kind, deeper(scope, name))
        return text.format(n=name.text, s=domain[0], b=body[0]), lambda names, *step: apply(
            domain[1](names, *step), lambda n: body[1]({**names, name.text: fixed(n)}, *step))

    def definition(self, scope):
        kinds = self.random.choices((INT, SET), k=self.random.choice((0, 0, 1, 2)))
        parameters = tuple(self.name(kind) for kind in kinds)
        if parameters or self.random.random() < 0.5:
            scope = scope._replace(given=frozenset(),
                                   has_parameters=scope.has_parameters or bool(parameters))
        name = self.name(self.random.choice((INT, SET, SET, BOOL)), parameters, scope.given)
        text, body = self.expression(name.kind, deeper(scope, *parameters))
        head = f"({', '.join(p.text for p in parameters)})" if parameters else ""
        return name, f"{name.text}{head} == {text}", lambda names: {
            **names, name.text: operator(parameters, body, names)}

    def let(self, kind, scope):
        name, text, extend = self.definition(scope)
        body = self.expression(kind, deeper(scope, name))
        return f"LET {text} IN {body[0]}", lambda names, *step: body[1](extend(names), *step)

    def prime(self, kind, scope):
        text, meaning = self.expression(kind, unprimed(scope))
        return f"({text})'", lambda names, now, after: meaning(names, after, None)

    def enabled(self, kind, scope):
        if scope.has_parameters:
            return self.plain(kind, scope)
        text, steps = self.action(VARIABLES[:1], unprimed(scope))
        return f"ENABLED ({text})", lambda names, now, after: any(
            True for _ in steps(names, now, {}))

    def action(self, variables, scope):
        """Gives each of the variables a value, on every branch."""
        if not variables:
            text, holds = self.expression(BOOL, deeper(scope))
            return text, lambda names, now, after: [after] if holds(names, now, after) else []
        forms = [self.assignment]
        if scope.depth > 2:
            forms += [self.either, self.witness, self.guarded, self.action_let, self.action_define]
        return self.random.choice(forms)(variables, scope)

    def assignment(self, variables, scope):
        variable, kind = variables[0], self.random.choice((INT, SET))
        text, meaning = self.expression(kind, scope._replace(depth=3))
        rest = self.action(variables[1:], scope._replace(given=scope.given | {variable}))

        def steps(names, now, after):
            found = meaning(names, now, after)
            for each in found if kind == SET else [found]:
                yield from rest[1](names, now, {**after, variable: each})
        sign = "\\in" if kind == SET else "="
        return f"{variable}' {sign} ({text}) /\\ ({rest[0]})", steps

    def either(self, variables, scope):
        a, b = (self.action(variables[:1], deeper(scope)) for _ in range(2))
        given = scope.given | {variables[0]}
        rest = self.action(variables[1:], deeper(scope)._replace(given=given))
        return f"(({a[0]}) \\/ ({b[0]})) /\\ ({rest[0]})", lambda names, now, after: (
            last for branch in (a, b) for middle in branch[1](names, now, after)
            for last in rest[1](names, now, middle))

    def witness(self, variables, scope):
        name = self.name(INT)
        domain = self.expression(SET, scope._replace(depth=2))
        body = self.action(variables, deeper(scope, name))
        return f"\\E {name.text} \\in ({domain[0]}) : {body[0]}", lambda names, *step: (
            state for n in domain[1](names, *step)
            for state in body[1]({**names, name.text: fixed(n)}, *step))

    def guarded(self, variables, scope):
        guard = self.expression(BOOL, scope._replace(depth=2))
        body = self.action(variables, deeper(scope))
        return f"({guard[0]}) /\\ ({body[0]})", lambda *at: body[1](*at) if guard[1](*at) else []

    def action_let(self, variables, scope):
        """The definition may read primed variables that are given only after the LET."""
        variable = variables[0]
        name = self.name(SET, (), scope.given | {variable})
        text, rest = self.expression(SET, scope._replace(given=name.primed, depth=2))
        body = self.action(variables, deeper(scope, name))

        def steps(names, *step):
            def meaning(now, after):
                return rest(names, now, after) | {after[variable]}
            return body[1]({**names, name.text: meaning}, *step)
        return f"LET {name.text} == ({text}) \\cup {{{variable}'}} IN {body[0]}", steps

    def action_define(self, variables, scope):
        name, text, extend = self.definition(scope._replace(depth=3))
        body = self.action(variables, deeper(scope, name))
        return f"LET {text} IN {body[0]}", lambda names, *step: body[1](extend(names), *step)


PRELUDE = """---- MODULE Random ----
EXTENDS Integers, FiniteSets, FiniteSetsExt
\\* cfg: INIT Init NEXT Stay
VARIABLES x, y, z
Init == x = 1 /\\ y = 2 /\\ z = 4
Stay == UNCHANGED <<x, y, z>>
RECURSIVE Spin(_, _, _)
Spin(n, a, S) == IF n = 0 THEN a % 5 ELSE Spin(n - 1, a + Cardinality(S), S)
"""


def module(seed):
    generator = Generator(seed)
    text, known, names = PRELUDE, (), {}
    for _ in range(5):
        name, line, extend = generator.definition(Scope(known, frozenset(), 4))
        text, known, names = f"{text}{line}\n", known + (name,), extend(names)
    for number in range(4):
        line, steps = generator.action(VARIABLES, Scope(known, frozenset(), 5))
        states = sorted({(s["x"], s["y"], s["z"]) for s in steps(names, START, {})})
        shown = ", ".join("<<%d, %d, %d>>" % state for state in states)
        text += f"Next{number} == {line}\n  \\* steps: {{{shown}}}\n"
    return text + "====\n"


def main(runner, count=100, first=0):
    with tempfile.TemporaryDirectory() as folder:
        paths = []
        for seed in range(int(first), int(first) + int(count)):
            paths.append(Path(folder, f"Seed{seed}.tla"))
            paths[-1].write_text(module(seed))
        return subprocess.run([runner, folder, *paths], check=False).returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
