"""Which of a stored run's systems is meant."""

from collections.abc import Mapping

from asrnorm.errors import InputError
from asrnorm.evaluate.columns import CONDITION_COLUMNS, word_count
from asrnorm.store.run import StoredRun
from asrnorm.store.systems import StoredSystem
from asrnorm.wording import Say


def choose_system(run: StoredRun, method: str | None, condition: Mapping[str, object], say: Say) -> StoredSystem:
    """What is left open follows the run's order and prefers more data. No error rate has a say."""
    methods, names = run.settings.methods, list(dict.fromkeys(each.method for each in run.systems))
    if method is None:
        method = min(names, key=lambda name: (not methods[name].steps, methods[name].needs_references))
        if others := [name for name in names if name != method]:
            say(f"The method is {method}. The run also has {', '.join(others)}.")
    elif method not in names:
        raise InputError(f"{run.folder} has no method {method}. Choose from: {', '.join(names)}.")
    systems = [each for each in run.systems if each.method == method]
    for name, value in condition.items():
        if name not in CONDITION_COLUMNS:
            raise InputError(f"There is no condition {name}. Choose from: {', '.join(CONDITION_COLUMNS)}.")
        tried = dict.fromkeys(each.key[name] for each in systems)
        if not (systems := [each for each in systems if each.key[name] == _as_key(value)]):
            raise InputError(f"{run.folder} has no {method} with {name}={value}. Choose from: {', '.join(tried)}.")
    chosen = max(systems, key=lambda each: (float(each.train_fraction), word_count(each.enroll_words)))
    for name in CONDITION_COLUMNS:
        if others := list(dict.fromkeys(each.key[name] for each in systems if each.key[name] != chosen.key[name])):
            say(f"The condition is {name}={chosen.key[name]}. The run also has {', '.join(others)}.")
    return chosen


def _as_key(value: object) -> str:
    try:
        return f"{float(str(value)):g}"
    except ValueError:
        return str(value)
