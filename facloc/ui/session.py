"""One planner's work in progress. It is also on disk, under a key in the page's address."""

from collections import deque
from collections.abc import Callable, Mapping
from typing import Any

from facloc.core.errors import InputError
from facloc.core.region import Region
from facloc.core.result import Result
from facloc.core.text import LANGUAGES, Language, Text, language_for, text
from facloc.models.base import Model
from facloc.models.presenter import presenter_class
from facloc.models.registry import FAMILIES
from facloc.regions.build import problem_for
from facloc.regions.cases import DEFAULT_CASE, load_region
from facloc.studies.access import AccessLevel
from facloc.studies.blobs import draft_key
from facloc.studies.jobs import Job, Jobs
from facloc.studies.outcome import Dataset, Outcome
from facloc.studies.scenario import Scenario, Setup
from facloc.studies.store import Saved, Store, Study
from facloc.ui.families import is_case, page_of, worked_example
from facloc.ui.streamlit_internals import session_id

UNDO_STEPS = 100
NO_LONGER_SHARED = text(
    "Work that you had open is no longer shared with you. Ask its owner for access."
)


class Session:
    """`draft` is the scenario on the table, and `opened` the saved one that it came from.

    `faults` and `news` are what the planner's last action has to say on the next run.
    `user` is the planner's e-mail address in lower case, or None where nobody signs in.
    """

    def __init__(
        self,
        store: Store,
        jobs: Jobs,
        address: Mapping[str, str],
        locale: str | None,
        *,
        user: str | None = None,
        is_signed_in: Callable[[], bool] = lambda: True,
    ) -> None:
        self.store, self.jobs, self.user = store.seen_by(user), jobs, user
        self._is_signed_in = is_signed_in
        self.browser_language = language_for(locale)
        self.tr: Language = LANGUAGES.get(address.get("lang", ""), self.browser_language)
        self.page = ""
        self.faults: list[Text] = []
        self.news: list[Text] = []
        self._refusal: Text | None = None  # why the work that was asked for is not on the table
        self.history: deque[tuple[Scenario, Saved | None]] = deque(maxlen=UNDO_STEPS)
        self.watched: dict[str, Job[Any]] = {}
        self.layers, self.click, self.what_if = {"routes", "referrals"}, "toggle", "moves"
        self.choices: dict[str, Any] = {}  # what the pages' own widgets hold
        self.came_with_work = "draft" in address or "study" in address
        self._set_aside: dict[str, tuple[Scenario, Saved | None]] = {}
        self._entered: set[str] = set()  # studies of which the desk may still hold something
        self.opened: Saved | None = None
        self.study_id: str | None = None
        self.draft = self._first_draft(load_region(DEFAULT_CASE))
        self._reopen(address)

    def begin_run(self, page: str) -> None:
        """Before any page draws, so that it shows nothing to which access was lost."""
        if page != self.page and self._refusal not in self.faults:
            self._refusal = None
        self.page = page
        self.attempt(lambda: None)
        # It stays until the planner moves on, since a solve that ends runs the page again.
        if self._refusal is not None and self._refusal not in self.faults:
            self.faults.append(self._refusal)

    def _lost_studies(self) -> set[str]:
        return {key for key in list(self._entered) if self.store.study(key) is None}

    def has_lost_access(self) -> bool:
        return self.user is not None and (
            not self._is_signed_in()
            or bool(self._lost_studies())
            or not self.store.blobs.may_use_region(self.draft.setup.region)
        )

    def _require_access(self) -> None:
        """Clear the desk of whatever is no longer shared with the planner, and say so."""
        if not self.has_lost_access():
            return
        lost = self._lost_studies()
        if self.store.blobs.draft(draft_key(self.draft)) is None:
            self.draft = self._first_draft(load_region(DEFAULT_CASE))
        if self.study_id in lost:
            self.study_id = None
        self._entered -= lost
        self.opened = None
        self.history.clear()
        self._set_aside.clear()
        self.choices.clear()
        self.leave_jobs()
        self._refusal = NO_LONGER_SHARED
        raise InputError(NO_LONGER_SHARED)

    def leave_jobs(self) -> None:
        while self.watched:
            self.jobs.leave(self.watched.popitem()[1], watcher=session_id())

    def _first_draft(self, region: Region) -> Scenario:
        return self._worked_example(region, self.store.blobs.put_region(region))

    def _worked_example(self, region: Region, key: str) -> Scenario:
        model, assumed = worked_example(region, self.page)
        return Scenario(setup=Setup(region=key, assumptions=assumed, model=model))

    def _reopen(self, address: Mapping[str, str]) -> None:
        study = self.store.study(address["study"]) if "study" in address else None
        draft = self.store.blobs.draft(address["draft"]) if "draft" in address else None
        if study is not None:
            self.enter(study)
        if draft is not None:
            self.draft = draft
            unchanged = (one for one in self.saved() if _version(one) == address.get("from"))
            self.opened = next(unchanged, None)
        if ("study" in address and study is None) or ("draft" in address and draft is None):
            self._refusal = _dead_link(self.user, study)
            self.faults.append(self._refusal)
        self.history.clear()

    def address(self) -> dict[str, str]:
        """The query that reopens this desk."""
        query = {"draft": self.store.blobs.put_draft(self.draft, self.study_id)}
        if self.study_id is not None:
            query["study"] = self.study_id
        if self.opened is not None:
            query["from"] = _version(self.opened)
        if self.tr != self.browser_language:
            query["lang"] = self.tr.tag
        return query

    @property
    def outcome(self) -> Outcome:
        return self.store.outcome(self.draft)

    @property
    def dataset(self) -> Dataset:
        return self.outcome.dataset

    @property
    def study(self) -> Study | None:
        return None if self.study_id is None else self.store.study(self.study_id)

    @property
    def only_views(self) -> bool:
        study = self.study
        return study is not None and study.role < AccessLevel.EDITOR

    def saved(self) -> list[Saved]:
        study = self.study
        return [] if study is None or study.deleted else self.store.scenarios(study.id)

    @property
    def replaceable(self) -> Saved | None:
        """The scenario that the draft came from, if it is still there and now differs."""
        if self.opened is None or self.holds(self.opened.scenario) or self.only_views:
            return None
        return self.opened if any(one.id == self.opened.id for one in self.saved()) else None

    @property
    def level(self) -> int | None:
        """The one level that the maps show; None for all."""
        level: int = self.choices.get("level", 0)
        return level if 0 < level <= self.draft.model.top_level > 1 else None

    def title_for(self, region: Region) -> str:
        """The study's name; but not if that is only the name of another region, where it began."""
        study, saved = self.study, self.saved()
        if study is not None and saved:
            first = self.store.blobs.region(saved[0].scenario.setup.region).about.title
            if first == region.about.title or not study.name.startswith(tuple(first.values())):
                return study.name
        return self.tr.pick(region.about.title)

    def holds(self, scenario: Scenario) -> bool:
        return (scenario.setup, scenario.plan) == (self.draft.setup, self.draft.plan)

    def attempt(self, action: Callable[..., object], *arguments: Any) -> None:
        """Run a widget's callback. A refusal is shown, and changes nothing."""
        try:
            self._require_access()
            action(*arguments)
        except InputError as error:
            self.faults += error.faults

    def change(self, draft: Scenario) -> None:
        """Assumptions that do not fit the data are refused, since no page could show them."""
        problem_for(self.store.blobs.region(draft.setup.region), draft.setup.assumptions)
        if draft != self.draft:
            self.history.append((self.draft, self.opened))
            self.draft, self._refusal = draft, None

    def settle(self, asked: Scenario, result: Result) -> None:
        """Give the draft its answer, unless a newer run put another question during the wait."""
        if self.draft is asked:
            self.draft = asked.replace(result=result)

    def pose(self, model: Model) -> None:
        """A new question. A plan made by hand stays if the question was changed to fit it."""
        by_hand, problem = self.draft.edit, self.dataset.problem
        if (
            by_hand
            and self.outcome.broken_rules
            and not any(model.broken_rules(problem, by_hand.plan))
        ):
            self.change(self.draft.with_setup(model=model))
            return
        self.change(self.draft.with_model(model))
        if by_hand is not None:
            self.news.append(text("The solver's plan replaces yours. Undo brings it back."))

    def ask(self, **changes: Any) -> None:
        self.pose(self.draft.model.replace(**changes))

    def turn_to(self, page: str) -> None:
        """Take up that page's question where it was left, or else its worked example.

        A state, or the planner's own region, goes along from page to page.
        """
        self.page = page
        self._set_aside[page_of(self.draft.model)] = self.draft, self.opened
        region, (draft, opened) = self.dataset.region, self._set_aside.get(page, (None, None))
        if draft is not None and (is_case(region) or draft.setup.region == self.draft.setup.region):
            self.change(draft)
            self.opened = opened
        elif is_case(region):
            self.start_on(load_region(presenter_class(FAMILIES[page][0]).usual_case))
        else:  # not `start_on`, which would make shared data the planner's own for good
            self.change(self._worked_example(region, self.draft.setup.region))
            self.opened = None

    def undo(self) -> None:
        if self.history:
            self.draft, self.opened = self.history.pop()

    def start_on(self, region: Region) -> None:
        self.change(self._first_draft(region))
        self.opened = None

    def enter(self, study: Study) -> None:
        """Work in this study, from its latest scenario."""
        self.study_id, self.opened, self._refusal = study.id, None, None
        self._entered.add(study.id)
        if saved := self.saved():
            self.open(saved[-1])

    def restore(self, study: Study) -> None:
        self.store.mark_study(study.id, deleted=False)
        self.study_id = study.id
        self._entered.add(study.id)

    def open(self, saved: Saved) -> None:
        self.change(saved.scenario)
        self.opened = saved

    def save(self, name: str, notes: str) -> None:
        """As a new scenario. The first one starts a study, and so does a viewer's."""
        scenario, study = self.outcome.to_save(name, notes), self.study
        if study is None or study.deleted:
            self._start_study(self.tr.pick(self.dataset.region.about.title), scenario)
        elif study.role < AccessLevel.EDITOR:
            self._start_study(study.name, scenario)
            self.news.append(
                text(
                    "You can only view the study of {owner}, so this went to a study of your own.",
                    owner=study.owner or "",
                )
            )
        else:
            self._have_saved(self.store.add(study.id, scenario))

    def _start_study(self, name: str, scenario: Scenario) -> None:
        self.study_id = self.store.create_study(name, [scenario]).id
        self._entered.add(self.study_id)
        self._have_saved(self.saved()[0])

    def save_over(self, saved: Saved, name: str, notes: str) -> None:
        self._have_saved(self.update(saved, self.outcome.to_save(name, notes)))

    def update(self, saved: Saved, scenario: Scenario) -> Saved:
        stored = self.store.update(saved, scenario)
        if stored.id != saved.id:
            self.faults.append(
                text(
                    "Someone changed “{name}” meanwhile. Theirs stays, and yours is saved as "
                    "“{yours}”.",
                    name=saved.scenario.name,
                    yours=stored.scenario.name,
                )
            )
        if self.opened == saved:
            self.opened = stored
        return stored

    def _have_saved(self, saved: Saved) -> None:
        self.draft, self.opened, self._refusal = saved.scenario, saved, None
        self.news.append(text("Saved as “{name}”.", name=saved.scenario.name))


def _dead_link(user: str | None, study: Study | None) -> Text:
    if study is not None:
        return text("The unsaved work in this link is private or gone. Here is the saved study.")
    if user is not None:
        return text(
            "This link is to work that is not shared with you, or not stored here. Ask its "
            "owner to save it and share the study with {user}.",
            user=user,
        )
    return text(
        "This link is to work that is not stored on this computer. Ask for the "
        "study's file, and import it on the Studies page."
    )


def _version(saved: Saved) -> str:
    return f"{saved.id}.{saved.revision}"
