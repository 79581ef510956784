"""Messages and help in the words of the form: labels in place of keys, and per cent in place of shares."""

import re
from collections.abc import Sequence

from hpsim.app.editing.fields import along, in_percent, label_and_help, unit_in_form
from hpsim.app.editing.paths import KeyPath, get
from hpsim.app.typed_text import is_percent, printed, typed
from hpsim.app.wording import language, t, translated
from hpsim.documents.blocks import Verbatim
from hpsim.documents.settings import words
from hpsim.documents.words import Words, say
from hpsim.inputs.numerals import open_mark, tidy
from hpsim.scenario.layers import Tables
from hpsim.units import split_unit

# A key cannot be told from a plain word unless it has a dot, an underscore or a digit, or a value after it.
_KEY = re.compile(
    r"(?<![\w./\\'\"“-])(?<!named )(?:[a-z]\w*(?:\[\d+\]|\.\w[\w-]*)+|[a-z]\w*[_\d]\w*|[a-z]+(?= = ))(?![\w/\\'\"”])"
)
_BOUND = re.compile(r"must be (above|at least|below|at most) (\S+), not (-?[\d.e+-]+?)\.(?: Write .*)?")
_HEADINGS = say("It has {a}.", a="…")
# How a reader of tables offers one way to read a file.
_WAY = re.compile(r" With (\w+ = .+?) it gives (.+?)\.(?= With \w+ = |$)")


class Message(Verbatim):
    """A finished message. ``ways`` has the settings for each way to read the file at ``table``, and what it gives."""

    table: KeyPath = ()
    ways: Sequence[tuple[Tables, str]] = ()


def plain(text: str, tables: Tables, near: KeyPath = ()) -> Message:
    """Return a message without keys, in the page's language. ``near`` is its place in the form.

    >>> tables = {"components": {"old_one": {"type": "boiler"}}}
    >>> plain("components.old_one.efficiency must be at most 1.1, not 1.5.", tables)
    '“Old one: Efficiency” must be at most 110 %, not 150 %.'
    """
    if isinstance(text, Words):
        text = t(text)
    first, _, problem = text.partition(" ")
    if (path := _path_of(first, tables, ())) is None or (len(path) == 1 and "." not in first and path != near[:1]):
        return Message(with_labels(translated(text), tables, near))
    setting = Verbatim(_label(path, tables, near))
    key = next(each for each in reversed(path) if not each.isdigit())
    if known := _known(setting, problem, unit_in_form(key)):
        return Message(t(known))
    ways, problem = _WAY.findall(problem), _WAY.sub("", in_percent(problem) if key == "roofs" else problem)
    message = Message(with_labels(translated(f"{setting} {problem}"), tables, path))
    message.table, message.ways = path[:-1], [_way(written, outcome, tables, path) for written, outcome in ways]
    return message


def _way(written: str, outcome: str, tables: Tables, near: KeyPath) -> tuple[Tables, str]:
    settings = typed("toml", f"{{ {written} }}")
    named = []
    for key, value in settings.items():
        shown = language().cell(value) if isinstance(value, bool) else printed("names", value)
        named.append(f"{_label((*near[:-1], key), tables, near)}: {shown}")
    return settings, f"{', '.join(named)} → {translated(outcome)}"


def with_labels(text: str, tables: Tables, near: KeyPath) -> str:
    """Return a text with a label for each key in it. The headings of a user's file, which come last, are kept."""

    def label(key: re.Match[str]) -> str:
        path = _path_of(key[0], tables, near)
        return key[0] if path is None else _label(path, tables, near)

    opening = re.escape(t(_HEADINGS).partition("…")[0])
    ours, *headings = re.split(rf"(?<=\. )({opening}.*)", text, maxsplit=1) if "file" in near else [text]
    return _KEY.sub(label, ours) + "".join(headings)


def _known(setting: str, problem: str, unit: str) -> str | None:
    """Return the commonest problems as sentences that can be translated."""
    if bound := _BOUND.fullmatch(problem):
        sign = " %" * is_percent(unit)
        limit, given = (Verbatim(printed("number", float(each), unit) + sign) for each in bound.groups()[1:])
        return {
            "above": say("{setting} must be above {limit}, not {given}.", setting=setting, limit=limit, given=given),
            "at least": say(
                "{setting} must be at least {limit}, not {given}.", setting=setting, limit=limit, given=given
            ),
            "below": say("{setting} must be below {limit}, not {given}.", setting=setting, limit=limit, given=given),
            "at most": say(
                "{setting} must be at most {limit}, not {given}.", setting=setting, limit=limit, given=given
            ),
        }[bound[1]]
    if re.fullmatch(r"is missing(?: \(.*\))?\. Add it\.|must be a (?:whole )?number, not ''\.", problem):
        return say("{setting} is missing. Fill it in.", setting=setting)
    if count := re.fullmatch(r"must have at (least|most) (\d+) values, not (\d+)\..*", problem):
        values = {"setting": setting, "limit": count[2], "given": count[3]}
        if count[1] == "least":
            return say("{setting} must have at least {limit} values, not {given}.", **values)
        return say("{setting} must have at most {limit} values, not {given}.", **values)
    if times := re.match(r"is paid for each unit of .*, and is (\d+) times the kit's example", problem):
        template = "{setting} is for each unit, and is {times} times the example. Divide a quotation by the size."
        return say(template, setting=setting, times=times[1])
    if problem.startswith("has no points."):
        return say("{setting} has no points yet. Paste them into a table below, or choose a file.", setting=setting)
    if not (found := re.fullmatch(r"must be a (whole )?number, not '?(.*?)'?\.(?: Write .*)?", problem)):
        return None
    given = Verbatim(found[2])
    if open_mark(tidy(given)):
        return why_no_number(given)
    if found[1]:
        return say("{setting} must be a whole number, not “{given}”.", setting=setting, given=given)
    return say("{setting} must be a number, not “{given}”.", setting=setting, given=given)


def why_no_number(text: str) -> str:
    """Return what is wrong with a text that was typed for a number."""
    if not open_mark(tidy(text)):
        return say("“{given}” is not a number.", given=Verbatim(text))
    given, whole, part = (Verbatim(text.replace(",", mark)) for mark in (",", "", "."))
    return say("{given} can be read in two ways. Write {whole} or {part}.", given=given, whole=whole, part=part)


def _path_of(key: str, tables: Tables, near: KeyPath) -> KeyPath | None:
    """Return the setting that a key stands for: by its whole path, within a table near by, or in some part."""
    keys = tuple(re.findall(r"[^.\[\]]+", key))
    starts = [*(near[:depth] for depth in range(len(near), -1, -1)), ("components",)]
    starts += [("components", name) for name in tables.get("components", ())] if near else []
    for start in starts if keys else ():
        steps = list(along(tables, path := (*start, *keys)))
        if len(steps) == len(path) and (steps[len(start)][0] is not None or get(tables, path[: len(start) + 1])):
            return path
    if keys[:1] == ("components",) or get(tables, ("components", *keys[:1], "type")):  # a port, a figure or a typo
        return keys if keys[0] == "components" else ("components", *keys)
    return None


def _label(path: KeyPath, tables: Tables, near: KeyPath) -> str:
    """Name a setting by the labels that lead to it, without those that it shares with the place of the message."""
    infos = [info for info, _ in along(tables, path)]
    shared = next(
        (depth for depth, (one, other) in enumerate(zip(path, near, strict=False)) if one != other), len(near)
    )
    last = max(depth for depth, key in enumerate(path) if not key.isdigit())
    labels = []
    for depth in range(min(max(shared, path[0] in ("components", "economics")), last), len(path)):
        key, info = path[depth], infos[depth] if depth < len(infos) else None
        if info is not None and depth > 0:
            labels.append(t(label_and_help(key, info.description or "")[0]))
        elif key.isdigit():
            labels.append(t(say("number {number}", number=key)))
        else:
            own = get(tables, (*path[: depth + 1], "label"))
            labels.append(
                t(own if isinstance(own, str) and own else words(split_unit(key)[0] if depth >= len(infos) else key))
            )
    return t(say("“{name}”", name=Verbatim(": ".join(labels))))
