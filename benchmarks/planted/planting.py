"""Writes one fault, or its safe twin, into an application's modules."""

import random
from string import Template
from typing import NamedTuple

from application import Module
from faults import ENDINGS, Ending
from idioms import IDIOMS
from sites import Site

MARK = "  # planted "
"""With a plant's name, ends the line on which its finding would be."""
FEWEST_CALLS, MOST_CALLS = 3, 6


class Plan(NamedTuple):
    rule: str
    site: Site
    value: str
    idioms: list[str]
    hosts: list[Module]
    """Where each idiom goes, and then the ending."""
    ending: Ending
    twin_takes_other: bool
    """Whether the twin keeps the faulty call, and gives it the constant that travels alongside."""

    def last_statement(self, is_twin: bool) -> str:
        if is_twin and self.twin_takes_other:
            return self.ending.faulty.replace("value", "other")
        return self.ending.safe if is_twin else self.ending.faulty


def draw_plan(rule: str, site: Site, modules: list[Module], dice: random.Random) -> Plan:
    calls = dice.randint(FEWEST_CALLS, MOST_CALLS)
    return Plan(
        rule,
        site,
        dice.choice(site.values),
        dice.sample(list(IDIOMS), calls - 1),
        dice.sample(modules, calls) if len(modules) >= calls else dice.choices(modules, k=calls),
        dice.choice(ENDINGS[rule]),
        rule != "CFL301" and dice.random() < 0.5,
    )


def plant(plan: Plan, name: str, is_twin: bool) -> None:
    steps = [f"{name}_{index}" for index in range(len(plan.hosts))]
    is_blocking = plan.rule == "CFL301"

    def reach(index: int, caller: Module) -> tuple[str, str]:
        """The import of a step, made inside the caller so as to close no cycle, and its name."""
        host, step = plan.hosts[index], steps[index]
        if host is caller:
            return "pass", step
        if index % 2:
            return f"import {host.name} as {step}_module", f"{step}_module.{step}"
        return f"from {host.name} import {step}", step

    for index, idiom in enumerate(plan.idioms):
        host, step = plan.hosts[index], steps[index]
        load, callee = reach(index + 1, host)
        names = {"step": step, "Step": step.title().replace("_", "X"), "load": load, "next": callee}
        host.append(Template(IDIOMS[idiom].strip()).substitute(names))
    plan.hosts[-1].append(
        f"def {steps[-1]}(value, other):\n    import {plan.ending.imports}\n"
        f"    {plan.last_statement(is_twin)}{'' if is_blocking else MARK + name}"
    )
    load, callee = reach(0, plan.site.module)
    lines = [load, *["import os as planted_os"] * ("planted_os" in plan.value)]
    arguments = f'{plan.value}, "fixed"'
    if is_blocking and is_twin:
        lines.append("import asyncio as planted_asyncio")
        lines.append(f"await planted_asyncio.to_thread({callee}, {arguments})")
    else:
        lines.append(f"{callee}({arguments})")
    plan.site.module.insert(plan.site.function, "\n".join(lines) + (MARK + name) * is_blocking)
