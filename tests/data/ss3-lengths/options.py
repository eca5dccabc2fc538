"""The list of options. Each is a function that changes the base model."""

from collections.abc import Callable
from dataclasses import dataclass

from model import Model

# An option of an earlier stage is applied first, so that a later one can look at what it did.
STAGES = ["structure", "biology", "variation", "selectivity", "retention", "data", "advice"]


@dataclass
class Option:
    change: Callable
    stage: str
    # The parts of the model that it sets or relies on. Two options that name the same part are never combined.
    parts: tuple
    # The options that always come with it.
    needs: tuple


OPTIONS = {}


def option(stage, *parts, needs=()):
    """Lists a function as an option, under its own name with hyphens."""

    def add(change):
        name = change.__name__.replace("_", "-")
        assert name not in OPTIONS, f"two options are named {name}"
        OPTIONS[name] = Option(change, stage, parts, tuple(needs))
        return change

    return add


def with_needs(names):
    """The options and all that they need, each once, in the order in which they are applied."""
    found = []
    for name in names:
        for needed in [*with_needs(OPTIONS[name].needs), name]:
            if needed not in found:
                found.append(needed)
    return sorted(found, key=lambda name: STAGES.index(OPTIONS[name].stage))


def can_join(chosen, name):
    """Whether an option, with those that it needs, shares no part with the other chosen ones."""
    joining = set(with_needs([name]))
    kept = set(with_needs(chosen))
    parts = {part for other in kept - joining for part in OPTIONS[other].parts}
    return not any(part in parts for new in joining - kept for part in OPTIONS[new].parts)


def build(names):
    model = Model()
    for name in with_needs(names):
        OPTIONS[name].change(model)
    return model
