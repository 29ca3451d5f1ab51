"""Random documents and expressions, over so few names and values that most paths find something."""

import random
from collections.abc import Callable

NAMES = ["a", "b", "c", "p:a"]
VALUES = ["x", "y", "1", "2", " x ", "", "1.5", "x y", "-1", "2"]
AXES = ["child", "descendant", "descendant-or-self", "self", "parent", "ancestor",
        "ancestor-or-self", "following", "following-sibling", "preceding", "preceding-sibling"]
RELATIONS = ["=", "=", "!=", "<", "<=", ">", ">="]


def random_document(dice: random.Random, is_wide: bool = False) -> str:
    """A wide one has enough siblings of one name for the indexes of joins."""
    def element(name: str, content: str) -> str:
        keys = [key for key in "kr" if dice.random() < 0.6]
        attributes = "".join(f' {key}="{dice.choice(VALUES)}"' for key in keys)
        return f"<{name}{attributes}>{content}</{name}>"

    def child(depth: int) -> str:
        roll = dice.random()
        if roll < 0.1:
            return dice.choice(["<!--x-->", "<?t y?>", "x"])
        if roll < 0.45 or depth == 0:
            return element(dice.choice(NAMES), dice.choice(VALUES))
        name = dice.choice(NAMES)
        return element(name, "".join(child(depth - 1) for _ in range(dice.randint(1, 3))))

    children = [child(2) for _ in range(3)]
    if is_wide:
        children += [element("b", child(0) if dice.random() < 0.2 else "") for _ in range(19)]
        dice.shuffle(children)
    return f'<a xmlns:p="urn:p">{"".join(children)}</a>'


class Expressions:
    """Fills templates, in which each {kind} stands for a random expression of that kind."""

    def __init__(self, dice: random.Random, templates: dict[str, list[str]]) -> None:
        self.dice = dice
        self.templates = templates
        self.variables: list[str] = []
        self.leaves: dict[str, Callable[[], str]] = {
            "name": lambda: dice.choice(NAMES + ["b", "b"]),
            "axis": lambda: dice.choice(AXES),
            "relation": lambda: dice.choice(RELATIONS),
            "literal": lambda: f"'{dice.choice(VALUES)}'",
            "digit": lambda: dice.choice("01123"),
            "variable": lambda: dice.choice(self.variables or ["(/)"]),
        }

    def make(self, kind: str, depth: int) -> str:
        """The first three templates of each kind end the recursion."""
        if kind in self.leaves:
            return self.leaves[kind]()
        choices = self.templates[kind]
        outer_variables = len(self.variables)
        pending = ""
        text = ""
        template = self.dice.choice(choices if depth > 0 else choices[:3])
        for at, piece in enumerate(template.replace("}", "{").split("{")):
            if at % 2 == 0:
                text += piece
            elif piece == "new":  # a variable, whose scope starts at {scope}
                pending = f"$v{len(self.variables)}"
                text += pending
            elif piece == "scope":
                self.variables += [pending] * 3
            else:
                text += self.make(piece, depth - self.dice.choice([1, 1, 2]))
        del self.variables[outer_variables:]
        return text


XPATH_1 = {
    "test": [
        "{name}", "{name}", "*", "node()", "text()", "comment()", "p:*", "processing-instruction()",
        "{name}",
    ],
    "step": [
        "{name}", "{name}", "{axis}::{test}", "{name}[{boolean}]", "{axis}::{test}[{boolean}]", "*",
        "{axis}::{test}[{number}]", "{name}[{digit}]", "{test}[last()]", "..", ".",
        "{axis}::{name}", "*[{boolean}][{digit}]", "*[position() {relation} {digit}]",
    ],
    "steps": ["{step}", "{step}", "{name}/{name}", "{step}/{steps}", "{step}//{steps}"],
    "key": ["@k", "@r", ".", "{name}", "{name}/@k", "@*"],
    "nodes": [
        "{steps}", "{key}", "//{steps}", "/*/{steps}", "{steps}/{key}", "//{steps}/{key}",
        ".//{steps}", "//@k", "({nodes} | {nodes})", "({nodes})[{boolean}]", "({nodes})[{digit}]",
        "({steps} | {steps})/{steps}",
    ],
    "string": [
        "{literal}", "string({key})", "name()", "string({nodes})", "concat({string}, {value})",
        "normalize-space({nodes})", "local-name({nodes})", "namespace-uri({nodes})",
        "substring({string}, {number})", "substring({string}, {number}, {number})",
        "substring-before({string}, {string})", "substring-after({string}, {string})",
        "translate({string}, 'xy1', {string})", "string({boolean})",
    ],
    "number": [
        "{digit}", "count({nodes})", "{digit}.5", "({number} + {value})", "({value} - {number})",
        "({number} * {number})", "({number} div 4)", "({number} mod {number})",
        "(1 div {digit} * 3)", "-{number}", "number({value})", "sum({nodes})",
        "string-length({string})", "floor({number})", "ceiling({number})", "round({number})",
    ],
    "boolean": [
        "{key} = {literal}", "{key}", "{name}", "not({value})", "{value} {relation} {value}",
        "{nodes} {relation} {nodes}", "({boolean} and {boolean})", "({boolean} or {boolean})",
        "count({nodes}) {relation} {digit}", "contains({string}, {string})", "{nodes} != {literal}",
        "starts-with({string}, {string})", "boolean({value})", "{nodes} = {literal}",
        "{number} {relation} {number} {relation} {digit}",
    ],
    "value": ["{nodes}", "{string}", "{number}", "({boolean})"],
}

# What rule sets do, and so what the optimizer looks for.
XPATH_3 = XPATH_1 | {
    "outer": [
        "current()/{key}", "{variable}/{key}", "{variable}", "current()", "{variable}/string(@k)",
        "('x', '1')",
    ],
    "match": [
        "{key} = {outer}", "{outer} = {key}", "@k eq current()/@r", "{key} = {outer} and {boolean}",
        "{boolean} and {key} = {outer}", "number(@k) = {outer}", "normalize-space(@k) = {outer}",
    ],
    "nodes": XPATH_1["nodes"] + [
        "{variable}", "{variable}/{steps}", "current()/{steps}", "//{name}[{match}]",
        "{axis}::{name}[{match}]", "../b[{match}]", "/a/b[{match}]", "{variable}[{match}]",
        "{axis}::b[{match}][{digit}]", "//b[{key} = {literal}]",
        "//b[normalize-space(@k) = {literal}]", "{steps}[{key}/normalize-space(@k) = 'x']",
        "//({steps} | {steps})", "({nodes} except {nodes})", "({nodes} intersect {nodes})",
        "({nodes}, {nodes})", "(({nodes}) ! {step})", "{nodes}/({nodes})",
        "(for {new} in {nodes} return {scope}{nodes})",
        "(let {new} := {nodes} return {scope}{nodes})",
        "(if ({boolean}) then {nodes} else {nodes})", "reverse({nodes})",
        "filter({nodes}, function({new}) <[ {scope}exists({variable}/{steps}) ]>)",
    ],
    "string": [
        "{literal}", "string(@k)", "name()", "string(({nodes})[1])", "concat({string}, {string})",
        "normalize-space({key})", "string-join({nodes}/name(), '-')",
        "string-join({nodes}/position())", "string-join({nodes} ! last())", "local-name(..)",
        "translate(., 'x', 'y')",
    ],
    "number": [
        "{digit}", "count({nodes})", "position()", "last()", "({number} + {number})",
        "count({variable})", "string-length({string})", "count(distinct-values({nodes}))",
        "sum({nodes}/number())",
    ],
    "boolean": [
        "{key} = {literal}", "{key}", "{name}", "not({nodes})", "not({boolean})", "empty({nodes})",
        "({boolean} and {boolean})", "({boolean} or {boolean})",
        "count({nodes}) {relation} {digit}", "count({name}/{name}) {relation} {digit}",
        "{nodes} = {literal}", "{nodes} != {literal}", "{nodes} = {nodes}", "{key} = {outer}",
        "{key} = {axis}::b/{key}", "{axis}::b[{boolean}]/@k = @r",
        "normalize-space({key}) = {literal}", "{steps}/normalize-space({key}) = {literal}",
        "{string} {relation} {string}", "{number} {relation} {number}", "ends-with(name(), 'a')",
        "contains(' x 1 y 2  ', concat(' ', {string}, ' '))",
        "(@k = 'x' or @k = '2' or @k = '' or @k = 'y')",
        "(some {new} in {nodes} satisfies {scope}{boolean})",
        "(every {new} in {nodes} satisfies {scope}{boolean})",
    ],
    "value": ["{nodes}", "{nodes}", "{boolean}", "{boolean}", "{boolean}", "{string}", "{number}"],
}
