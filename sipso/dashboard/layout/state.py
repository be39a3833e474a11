"""All that a page shows, as one value. Making it and reading it change nothing."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple
from urllib.parse import urlencode

from sipso.dashboard.layout.pages import PAGES, RACE_PARAMS, Part
from sipso.engine.algorithms import TYPED_RULE, Algorithm, is_loaded
from sipso.errors import InputError, one_of, quoted, suggestion, whole_number
from sipso.lessons.link import FOREIGN
from sipso.lessons.reader import STEPS, Lesson, LessonError
from sipso.networks.network import Network
from sipso.problems.catalog import BENCHMARKS
from sipso.problems.formula.source import without_comments
from sipso.runs.algorithms import any_algorithm, rule_files
from sipso.runs.contenders import RACE, contender_word, read_contender, read_lanes
from sipso.runs.functions import function_names
from sipso.runs.labels import VARIABLE
from sipso.runs.options import OPTIONS, RULES, TYPED, UPLOADED, flag, whole
from sipso.runs.settings import Settings
from sipso.studies.sweep import EVERY_KC, Sweep, as_sweeps, read_sweep
from sipso.studies.sweep import words as split
from sipso.views.player.spec import SceneSpec
from sipso.views.projection import DEFAULT_VIEW, View, default_view, read_view, write_view

MAX_NETWORK_WORD = 1_500  # characters: a QR code must hold them
MAX_QUERY = 7_800  # characters: nginx takes a first line of 8 kB
MOST_SEEDS, MOST_CONTENDERS, MOST_VALUES = 200, 40, 20
SHOWS = ("runs", "share", "budget", "table")  # Explore's views
MEASURES = {"time": "ert", "success": "success", "value": "median"}  # and their columns
Notice = tuple[InputError, str]  # what was wrong, and what was done about it
_GIVE_WAY = (
    "switch", "bounds", "dimensions", "iterations", "particles", "network", "formula", *RULES,
)  # fmt: skip
_OF_SOME = ("shifted", "rotated", "rocks")  # functions
_FORMULAS_OWN = ("formula", "bounds", "goal", "maximize")


class _Param(NamedTuple):
    read: Callable[[str, Settings], Any]
    write: Callable[[Any], str] | None = None  # without one, a shared link leaves it out
    omit_default: bool = False


def _listed(read: Callable[[str], str]) -> _Param:
    return _Param(
        lambda text, _: tuple(dict.fromkeys(map(read, split(text)[:MOST_CONTENDERS]))), ",".join
    )


def _read_vary(text: str) -> Sweep:
    return read_sweep(text, MOST_VALUES, VARIABLE)


def _read_against(first: Sweep, text: str) -> Sweep:
    return as_sweeps([first, read_sweep(text, MOST_VALUES)])[1]


def shows_for(sweeps: Sequence[Sweep]) -> list[str]:
    """The views that Explore has of these sweeps."""
    names = [sweep.name for sweep in sweeps]
    equally_long = len(names) == 1 and names[0] not in ("particles", "iterations")
    fits = {"share": "kc" in names, "budget": equally_long}
    return [show for show in SHOWS if fits.get(show, True)]


def _sweeps(vary: Sweep, against: Sweep | None) -> tuple[Sweep, ...]:
    return (vary, against) if against else (vary,)


_PARAMS = {
    "view": _Param(read_view, write_view),
    "at": _Param(lambda text, run: whole_number("at", whole("at", text), 0, run.iterations)),
    "step": _Param(lambda text, _: one_of("step", text, STEPS)),
    "guess": _Param(lambda text, _: whole_number("guess", whole("guess", text), 1, 1_000)),
    "present": _Param(lambda text, _: flag("present", text)),
    "lanes": _Param(lambda text, _: read_lanes(text), ",".join),
    "same_scale": _Param(lambda text, _: flag("same_scale", text), lambda on: str(on).lower()),
    "runs": _Param(lambda text, _: whole_number("runs", whole("runs", text), 2, MOST_SEEDS), str),
    "vary": _Param(lambda text, _: _read_vary(text), lambda sweep: sweep.text, True),
    "against": _Param(lambda text, _: read_sweep(text), lambda sweep: sweep.text, True),
    "show": _Param(lambda text, _: one_of("show", text, SHOWS), str, True),
    "measure": _Param(lambda text, _: one_of("measure", text, list(MEASURES)), str, True),
    "functions": _listed(OPTIONS["function"].read),
    "algorithms": _listed(contender_word),
    # These name something in a page's results, so the page checks them as it shows those.
    **dict.fromkeys(
        ("shown", "cell", "reference", "study", "part"),
        _Param(lambda text, _: text[:1000], str, True),
    ),
}


@dataclass(frozen=True)
class PageState:
    page: str
    params: Mapping[str, str]  # as they were given, valid or not
    values: Mapping[str, Any]  # for widgets: each valid on its own, if perhaps not with the others
    settings: Settings
    notices: tuple[Notice, ...]
    rejected: tuple[str, ...]  # parameters that have had their notice, and go with the next edit
    view: View = DEFAULT_VIEW
    at: int | None = None
    present: bool = False
    step: str | None = None  # at which a class holds its lesson
    guess: int | None = None  # the student's vote there, from 1
    lanes: tuple[str, ...] = ()
    same_scale: bool = True
    runs: int = 20
    vary: Sweep = EVERY_KC
    against: Sweep | None = None
    show: str = SHOWS[0]
    measure: str = "time"
    cell: str | None = None  # of the map, as its column and row
    functions: tuple[str, ...] = ()
    algorithms: tuple[str, ...] = ("sipso", "sfpso", "sfipso", "gpso", "lpso")
    shown: str | None = None
    reference: str | None = None
    study: str | None = None
    part: str | None = None
    lesson: Lesson | None = None
    lessons: tuple[Lesson, ...] = ()
    faulty_lessons: tuple[LessonError, ...] = ()  # if one of them is chosen, `lesson` is None
    unread: bool = False  # the run only stands in for the one that the parameters ask for
    chosen: Mapping[str, str] = field(default_factory=dict)  # own parameters, where not the default

    def has(self, part: Part) -> bool:
        return part in PAGES[self.page].parts

    @property
    def sweeps(self) -> tuple[Sweep, ...]:
        return _sweeps(self.vary, self.against)

    def varies(self, name: str) -> bool:
        return any(sweep.name == name for sweep in self.sweeps)

    @property
    def spec(self) -> SceneSpec:
        return SceneSpec(self.settings, self.lanes, self.view, self.same_scale)

    @property
    def algorithms_in_use(self) -> list[str]:
        params = self.algorithms if self.page == "compare" else self.lanes
        return [read_contender(word)["algorithm"] for word in params] or [self.settings.algorithm]

    @property
    def types_rule(self) -> bool:
        return any(any_algorithm(name).is_typed for name in self.algorithms_in_use)

    @cached_property
    def query(self) -> dict[str, str]:
        """The parameters that reproduce this page."""
        if self.page == "lessons" and not self.lesson:
            return {"lesson": self.params["lesson"]}
        if self.page == "paper":
            return dict(self.chosen)
        query = params_for(self.settings)
        if users := set(self.functions) - BENCHMARKS.keys():
            own = [name for name in _FORMULAS_OWN if name != "formula" or TYPED in users]
            shown = {name: OPTIONS[name].write(self.values[name]) for name in own}
            query |= {name: text for name, text in shown.items() if text}
        for function in self.functions:  # another may use a parameter that the first does not
            params = self.settings.changed(
                **{n: self.values[n] for n in _OF_SOME}, function=function
            )
            query |= {n: text for n, text in params.as_text().items() if n in _OF_SOME}
        if len(self.functions) > 1:  # the first one's own value is a change for the others
            given = [name for name in ("dimensions", "goal") if self.values[name] is not None]
            query |= {name: OPTIONS[name].write(self.values[name]) for name in given}
        for name in filter(_PARAMS.__contains__, _own_params(self.page, self.lesson)):
            value, (_, write, omit_default) = getattr(self, name), _PARAMS[name]
            if write and not (omit_default and value == getattr(PageState, name)):
                query[name] = write(value)
        if not self.lesson:
            return query
        # A default that is left out would let the lesson's own parameter come back.
        own = [name for name in self.lesson.params if OPTIONS[name].omit_default]
        spelled = {name: OPTIONS[name].write(getattr(self.settings, name)) for name in own}
        return query | spelled | {"lesson": self.lesson.slug}

    @property
    def address(self) -> dict[str, str]:
        moment = {"present": "true" if self.present else None, "at": self.at}
        moment |= {"step": self.step, "guess": self.guess}
        return self.query | {name: str(v) for name, v in moment.items() if v is not None}

    @property
    def carried(self) -> dict[str, str]:
        """The settings that follow the user to another page."""
        run, values = self.settings, self.values
        unused = {n: values[n] for n, o in OPTIONS.items() if o.needs and not run.applies(n)}
        plain = params_for(run.changed(**unused | {"switch": (), "algorithm": "sipso"}))
        return plain | {"algorithm": values["algorithm"]}


def _own_params(page: str, lesson: Lesson | None) -> tuple[str, ...]:
    """A lesson's address names its lanes too, so that it can be pasted into a lesson's file."""
    return (*PAGES[page].params, *(RACE_PARAMS if lesson and lesson.lanes else ()))


def fitting(params: Mapping[str, str], settings: Settings) -> dict[str, str]:
    """Another page's own parameters, brought up to date with these settings."""
    kept = dict(params)
    if "formula" in params and settings.is_typed:  # a user has one formula, on all pages
        kept = {name: word for name, word in params.items() if name not in _FORMULAS_OWN}
        kept |= {name: word for name, word in settings.as_text().items() if name in _FORMULAS_OWN}
    for name in params.keys() & {"at", "view", "switch"}:
        try:
            if name in _PARAMS:
                _PARAMS[name].read(params[name], settings)
            else:
                Settings.read({name: params[name], "iterations": settings.iterations})
        except InputError:
            del kept[name]
    return kept


def function_edits(old: str, new: str) -> dict[str, str | None]:
    """A goal belongs to its function, and so do the size and the view of a drawing."""
    drawn = any(name in BENCHMARKS and BENCHMARKS[name].drawing for name in (old, new))
    return {"function": new, **dict.fromkeys(["goal", *["dimensions", "view"] * drawn])}


def read_page(
    page: str,
    params: Mapping[str, str],
    edited: bool = False,
    last: Settings | None = None,
    upload: Network | None = None,
    lessons: tuple[Lesson, ...] = (),
    faulty_lessons: tuple[LessonError, ...] = (),
) -> PageState:
    """Any parameters give a page. `last` is the run that was shown before an edit."""
    notices: list[Notice] = []

    def own(name: str, read: Callable[[str], Any]) -> dict[str, Any]:
        try:
            return {name: read(params[name])} if name in params else {}
        except InputError as error:
            if not edited:  # else another edit has outdated it, as fewer dimensions do a view
                notices.append((error, "The default is used."))
            return {}

    fields: dict[str, Any] = {"lanes": read_lanes(RACE)} if page == "race" else {}
    if page == "lessons":
        slugs = [one.slug for one in lessons] + [one.slug for one in faulty_lessons]
        slug = own("lesson", lambda word: one_of("lesson", word, slugs)).get("lesson", slugs[0])
        lesson = next((one for one in lessons if one.slug == slug), None)
        params = lesson.address | dict(params) if lesson else {"lesson": slug}
        fields = {"lesson": lesson, "lanes": lesson.lanes if lesson else ()}
        notices += [(error, "") for error in faulty_lessons if error.slug == slug]

    own_params = _own_params(page, fields.get("lesson"))
    known = (*OPTIONS, *own_params)
    unknown = [name for name in params if name not in known]
    notices += [
        (InputError(f"{quoted(name)} is not a setting{suggestion(name, known)}"), "It is ignored.")
        for name in unknown[:5]
        if not name.startswith(FOREIGN)
    ]
    values, faults = _values(params, last, upload)
    shown = "The last valid one is shown." if last else "The default is used."
    notices += [(error, shown) for error in faults.values()]
    chosen, algorithm = values, values["algorithm"]
    users_own = not any_algorithm(algorithm).is_built_in
    if users_own:
        fields = _beside_sipso(page, values) if page != "lessons" else fields
    usual = dict(fields)
    if page == "explore":
        fields |= own("vary", _read_vary)
        first = fields.get("vary", EVERY_KC)
        fields |= own("against", lambda text: _read_against(first, text))
        sweeps = _sweeps(first, fields.get("against"))
        fields |= own("show", lambda text: one_of("show", text, shows_for(sweeps)))
        if any(sweep.name == "kc" for sweep in sweeps):
            algorithm = _swept(values, notices)
        chosen = values | {"algorithm": algorithm, "switch": ()}
    elif "algorithm" not in PAGES[page].parts:
        chosen = values | {"algorithm": "sipso", "switch": ()}
    elif fields.get("lanes") and users_own:
        chosen = values | {"algorithm": "sipso"}
    settings, refusals = _settings(chosen, last)
    notices += refusals
    if not edited:
        asked = {name: values[name] for name in params if name in values}
        if page == "compare":  # it says this of each function itself
            asked = {name: value for name, value in asked.items() if name not in _OF_SOME}
        notices += [(InputError(text), "") for text in settings.contradictions(asked)]

    usual |= {
        "view": default_view(settings),
        "functions": (settings.function,) * (page == "compare"),
    }
    fields = usual | fields
    for name in filter(_PARAMS.__contains__, own_params):
        if name not in ("vary", "against", "show"):
            fields |= own(name, lambda text, name=name: _PARAMS[name].read(text, settings))  # type: ignore[misc]
    fields["chosen"] = {
        name: (_PARAMS[name].write or str)(value)
        for name, value in fields.items()
        if name in _PARAMS and name != "present"
        if value != usual.get(name, getattr(PageState, name))
    }
    settings = _within_network(
        SceneSpec(settings, fields.get("lanes", ())),
        notices if "kc" in params and not edited else [],
    )
    if settings.entry and set(fields.get("functions", ())) - BENCHMARKS.keys():
        settings = replace(settings, goal=None)  # the goal is for the user's function
    rejected = (*unknown, *(() if edited else faults))
    fields |= {"lessons": lessons, "faulty_lessons": faulty_lessons}
    unread = bool(faults or refusals)
    return PageState(
        page, params, values, settings, tuple(notices), rejected, unread=unread, **fields
    )


def _method(values: Mapping[str, Any]) -> Algorithm:
    return Settings.read().changed(**{n: values[n] for n in ("algorithm", *RULES)}).method


def _beside_sipso(page: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """What a page opens on, for someone who comes with a rule of their own."""
    pair, method = (values["algorithm"], "sipso"), _method(values)
    if page == "explore" and not method.has_kc:
        return {"vary": read_sweep("inertia" if method.reads(OPTIONS["inertia"]) else "particles")}
    return {"race": {"lanes": pair}, "compare": {"algorithms": pair}}.get(page, {})


def _swept(values: Mapping[str, Any], notices: list[Notice]) -> str:
    """Whose kc Explore varies."""
    method = _method(values)
    if not method.has_kc and not method.is_built_in:
        notices.append((InputError(f"{method.label} has no kc"), "SIPSO's is varied."))
    return method.name if method.has_kc else "sipso"


def _values(
    params: Mapping[str, str], last: Settings | None, upload: Network | None
) -> tuple[dict[str, Any], dict[str, InputError]]:
    raw: dict[str, Any] = dict(params)
    if "formula" in raw:
        raw.setdefault("function", TYPED)
    if raw.keys() & RULES:
        raw.setdefault("algorithm", TYPED_RULE)
    if upload and raw.get("network") in (UPLOADED, _network_word(upload)):
        raw["network"] = upload
    values, faults = last.values() if last else {}, {}
    for name, option in OPTIONS.items():
        try:
            values[name] = option.read(raw[name], True) if name in raw else option.default
        except InputError as error:
            values.setdefault(name, option.default)
            faults[name] = error
    name = values["algorithm"]
    if is_loaded(name) and not rule_files().algorithm(name):  # the last one has left its file
        values["algorithm"] = OPTIONS["algorithm"].default
    if values["function"] not in function_names():
        values["function"] = OPTIONS["function"].default
    return values, faults


def _settings(values: Mapping[str, Any], last: Settings | None) -> tuple[Settings, list[Notice]]:
    """Or else, with a notice, the last valid run or, for a fresh address, the nearest one."""
    try:
        return Settings.read(values, on_page=True), []
    except InputError as error:
        fault = error
    if last:
        return last, [(fault, "The last valid run is shown.")]
    together = (_GIVE_WAY[:k] for k in range(2, len(_GIVE_WAY) + 1))
    for names in [*([name] for name in _GIVE_WAY), RULES, *together]:
        with suppress(InputError):
            kept = {name: value for name, value in values.items() if name not in names}
            settings = Settings.read(kept, on_page=True)
            return settings, [(fault, f"The default is used for {', '.join(names)}.")]
    return Settings.read(), [(fault, "The defaults are used.")]


def _within_network(spec: SceneSpec, notices: list[Notice]) -> Settings:
    try:
        nearest = spec.within_network()
    except InputError:  # a lane past the limits, which the page reports as it comes to show it
        return spec.settings
    if nearest != spec:
        ends = spec.thresholds[0], spec.thresholds[-1]
        try:
            whole_number("kc, on this network,", spec.settings.kc, *ends)
        except InputError as error:
            notices.append((error, f"kc = {nearest.settings.kc} gives the same run."))
    return nearest.settings


def _network_word(network: Network) -> str:
    fits = len(network.edges) < MAX_NETWORK_WORD and len(network.to_text()) <= MAX_NETWORK_WORD
    return network.to_text() if fits else UPLOADED


def params_for(settings: Settings) -> dict[str, str]:
    """A run's settings for an address. Where it gets too long, comments are left out."""
    params = settings.as_text()
    if isinstance(settings.network, Network):
        params["network"] = _network_word(settings.network)
    if any(map(params.get, RULES)) and len(urlencode(params)) > MAX_QUERY - 300:
        for name in params.keys() & RULES:
            lines = without_comments(params[name]).splitlines()
            params[name] = "\n".join(filter(None, map(str.rstrip, lines)))
    return params
