"""One browser tab: its page, its address, its jobs, and what it may still show."""

from collections.abc import Callable, Mapping
from typing import Any

from facloc.core.assumptions import Assumptions
from facloc.core.errors import InputError
from facloc.core.region import Region, Words
from facloc.core.text import LANGUAGES, Text, language_for, text
from facloc.models.base import Model
from facloc.models.decision import Decision
from facloc.models.presenter import decided_model, presenter_class
from facloc.regions.build import problem_for
from facloc.regions.cases import (
    DEFAULT_CASE,
    built_in_name,
    case_titles,
    in_the_unit_of,
    load_region,
)
from facloc.studies.blobs import draft_key
from facloc.studies.jobs import Job, Jobs
from facloc.studies.outcome import Dataset, with_need_for
from facloc.studies.scenario import Scenario, Setup
from facloc.studies.store import Saved, Store, Study
from facloc.ui.carry_over import CarryOver, has_same_network, opening_model
from facloc.ui.question import Question
from facloc.ui.streamlit_internals import session_id
from facloc.ui.unsaved import UNSAVED, Unsaved
from facloc.ui.workspace import Workspace

NO_LONGER_SHARED = text(
    "Work that you had open is no longer shared with you. Ask its owner for access."
)
FILES_ARE_GONE = text(
    "The files that you dropped are no longer held here. Data that you put to use is safe. To "
    "correct how a file was read, drop it again."
)
ADDRESSED_CHOICES = ("compare", "basis", "among")  # the comparison's, which a reload keeps


class Session(Workspace):
    """The workspace of one browser tab. Its draft is also on disk, under a key in the address.

    `user` is the planner's e-mail address in lower case, or None where nobody signs in.
    """

    def __init__(
        self,
        store: Store,
        jobs: Jobs,
        questions: Mapping[str, Question["Session"]],
        address: Mapping[str, str],
        locale: str | None,
        *,
        user: str | None = None,
        is_signed_in: Callable[[], bool] = lambda: True,
    ) -> None:
        self.jobs, self.questions, self.user = jobs, questions, user
        self._is_signed_in = is_signed_in
        self.browser_language = language_for(locale)
        self.page = ""
        self.watched: dict[str, Job[Any]] = {}
        self.layers, self.click, self.what_if = {"referrals"}, "toggle", "moves"
        self.choices: dict[str, Any] = {}  # what the pages' own widgets hold
        self.came_with_work = "draft" in address or "study" in address
        self.unsaved = Unsaved()
        self._set_aside: dict[str, tuple[Scenario, Saved | None]] = {}
        self._as_redesign: Decision | None = None
        self._unmet: Decision | None = None  # what the draft's data could not keep
        store, region = store.seen_by(user), load_region(DEFAULT_CASE)
        tr = LANGUAGES.get(address.get("lang", ""), self.browser_language)
        super().__init__(store, tr, self._worked_example(region, store.blobs.put_region(region)))
        self._reopen(address)

    @property
    def question(self) -> Question["Session"]:
        """That of the draft."""
        return self.question_of(self.draft.model)

    def question_of(self, model: Model) -> Question["Session"]:
        return next(one for one in self.questions.values() if type(model) in one.models)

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
        """Let go of whatever is no longer shared with the planner, and say so."""
        if not self.has_lost_access():
            return
        lost = self._lost_studies()
        if self.store.blobs.draft(draft_key(self.draft)) is None:
            self.draft = self._worked_example(load_region(DEFAULT_CASE))
        if self.study_id in lost:
            self.study_id = None
        self._entered -= lost
        self.opened = None
        self.history.clear()
        self._set_aside.clear()
        self.unsaved.forget_drafts(unless=lambda draft: self.store.blobs.draft(draft_key(draft)))
        self.choices.clear()
        self.leave_jobs()
        self._refusal = NO_LONGER_SHARED
        raise InputError(NO_LONGER_SHARED)

    def leave_jobs(self) -> None:
        while self.watched:
            self.jobs.leave(self.watched.popitem()[1], watcher=session_id())

    def _worked_example(
        self, region: Region, key: str | None = None, aim: type[Model] | None = None
    ) -> Scenario:
        """The page's opening question on a region, which is stored unless it has a `key`."""
        kind = aim or self._question_for(region, is_new=key is None).models[0]
        data = with_need_for(kind, Dataset(region, Assumptions()))
        return self._posed(region, key, opening_model(kind, data), data.assumptions)

    def _question_for(self, region: Region, *, is_new: bool) -> Question["Session"]:
        """The page's; but a built-in case opens on the question that it was made for.

        So does a newly chosen service, if it has levels or the page needs them.
        """
        has_new_service = is_new and region.service is not None
        question = self.questions.get(self.page)
        if (
            question is None
            or (question.fits and (_is_case(region) or has_new_service))
            or (has_new_service and region.has_levels)
        ):
            question = [one for one in self.questions.values() if one.fits and one.fits(region)][-1]
        return question

    def _posed(
        self, region: Region, key: str | None, model: Model, assumed: Assumptions
    ) -> Scenario:
        example = self.question_of(model).example_assumptions(model, problem_for(region, assumed))
        calls = example.calls_an_hour and (assumed.calls_an_hour or example.calls_an_hour)
        assumed = assumed.replace(calls_an_hour=calls)
        key = key or self.store.blobs.put_region(region)
        return Scenario(setup=Setup(region=key, assumptions=assumed, model=model))

    def _carry_to(self, region: Region, key: str | None = None) -> None:
        """Put the page's question on a region, with all that can be kept of the draft's."""
        model, before, setup = self.draft.model, self.dataset, self.draft.setup
        question = self._question_for(region, is_new=key is None)
        if self.page not in self.questions and self._keeps_question_on(region):
            question = self.question
        kind = type(model) if question is self.question else question.models[0]
        carried = CarryOver(model, before, Dataset(region, Assumptions()))
        carried.after = with_need_for(kind, Dataset(region, carried.assumptions()))
        # A state has no sites until its service is chosen, so a decision waits for that.
        decision = (None if before.problem.existing else self._unmet) or self.decision
        draft = self._posed(region, key, carried.to(kind, decision), carried.after.assumptions)
        same_scale = draft.setup.region == setup.region or not (
            _is_case(region) or region.roads.unit != before.region.roads.unit
        )
        standard = setup.standard if same_scale else None
        self.change(draft.with_setup(time_limit=setup.time_limit, standard=standard))
        self.opened, self._unmet = None, carried.unmet
        self._tell_lost(carried)

    def _keeps_question_on(self, region: Region) -> bool:
        """The planner's own data does not change her question, unless it is made for another."""
        return built_in_name(region) is None and (
            self.question.fits is None or has_same_network(self.dataset.region, region)
        )

    def _tell_lost(self, carried: CarryOver) -> None:
        if carried.lost:
            lost = "; ".join(map(self.tr.say, carried.lost))
            self.news.append(text("Not kept: {lost}. Undo brings it back.", lost=lost))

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
        if "files" in address:
            if (unsaved := UNSAVED.reopen(self.user, address["files"])) is not None:
                self.unsaved = unsaved
            elif self._refusal is None and self.user is None:  # else it may be another's link
                self.news.append(FILES_ARE_GONE)
        self.choices |= {key: address[key] for key in ADDRESSED_CHOICES if key in address}
        self.history.clear()

    def address(self) -> dict[str, str]:
        """The query that reopens this session."""
        query = {"draft": self.store.blobs.put_draft(self.draft, self.study_id)}
        if self.study_id is not None:
            query["study"] = self.study_id
        if self.opened is not None:
            query["from"] = _version(self.opened)
        UNSAVED.keep(self.user, self.unsaved)
        if not self.unsaved.is_empty:
            query["files"] = self.unsaved.key
        if self.tr != self.browser_language:
            query["lang"] = self.tr.tag
        return query | {key: self.choices[key] for key in ADDRESSED_CHOICES if key in self.choices}

    @property
    def level(self) -> int | None:
        """The one level that the maps show; None for all."""
        level: int = self.choices.get("level", 0)
        return level if 0 < level <= self.draft.model.top_level > 1 else None

    def attempt(self, action: Callable[..., object], *arguments: Any) -> None:
        """Run a widget's callback. A refusal is shown, and changes nothing."""
        try:
            self._require_access()
            action(*arguments)
        except InputError as error:
            self.faults += error.faults

    def change(self, draft: Scenario) -> None:
        before = self.draft
        super().change(draft)
        self._remember(before)

    def undo(self) -> None:
        before = self.draft
        super().undo()
        self._remember(before)

    def _remember(self, left: Scenario) -> None:
        if left.setup.region != self.draft.setup.region:
            region = self.store.blobs.region(left.setup.region)
            if built_in_name(region) is None:
                self.unsaved.leave(region, left)

    def regions_left(self) -> dict[str, Words]:
        """The titles of the planner's other regions, by key, the latest first."""
        region, may_use = self.dataset.region, self.store.blobs.may_use_region
        return {
            key: left.title
            for key, left in reversed(self.unsaved.regions.items())
            if not left.is_version_of(region) and may_use(key)
        }

    def return_to(self, key: str) -> None:
        """Take up one of the `regions_left` as it was left, unless this page asks otherwise."""
        if key not in self.regions_left():
            raise InputError(NO_LONGER_SHARED)
        self.change(self.unsaved.regions[key].draft)
        self.opened = next((one for one in self.saved() if self.holds(one.scenario)), None)
        self._unmet = None
        if self.page in self.questions and self.page != self.question.family:
            self._set_aside[self.question.family] = self.draft, self.opened
            self._carry_to(self.store.blobs.region(key), key)
            self.history.pop()  # one step for Undo

    def turn_to(self, page: str) -> None:
        """Take up that page's question where it was left, or else its worked example.

        A state, or the planner's own region, goes along from page to page.
        """
        self.page = page
        self._set_aside[self.question.family] = self.draft, self.opened
        region = self.dataset.region.without_plots
        draft, opened = self._set_aside.get(page, (None, None))
        is_case = _is_case(region)
        if draft is not None and (is_case or draft.setup.region == self.draft.setup.region):
            if opened is None and self._is_untouched(draft):
                self._carry_to(self.store.blobs.region(draft.setup.region), draft.setup.region)
            else:
                self.change(draft)
                self.opened = opened
        elif is_case:
            case = load_region(presenter_class(self.questions[page].models[0]).usual_case)
            self._carry_to(in_the_unit_of(region, case))
        else:  # with its key, since storing shared data would make it the planner's own for good
            self._carry_to(region, self.draft.setup.region)

    def _is_untouched(self, draft: Scenario) -> bool:
        key = draft.setup.region
        example = self._worked_example(self.store.blobs.region(key), key)
        return draft.edit is None and draft.setup == example.setup

    def start_on(
        self,
        region: Region,
        *,
        family: str | None = None,
        decision: Decision | None = None,
        aim: type[Model] | None = None,
    ) -> None:
        """Turn to this data. The draft's question goes along, unless another is given."""
        if (family, decision, aim) == (None, None, None):
            self._carry_to(region)
            return
        aim = aim or (self.questions[family].models[0] if family else None)
        draft = self._worked_example(region, aim=aim)
        if decision is not None:
            problem, sites = problem_for(region, Assumptions()), region.usual_site_count
            model = decided_model(type(draft.model), problem, sites, decision)
            draft = draft.with_model(model)
        self.change(draft)
        self.opened = self._unmet = self._as_redesign = None

    def take_aim(self, kind: type[Model]) -> None:
        """Change to another model, keeping what it has in common with the draft's."""
        model = self.draft.model
        is_new_aim = kind in self.question.models
        carried = CarryOver(model, self.dataset, self.dataset, is_new_aim=is_new_aim)
        self.pose(carried.to(kind, self.decision))
        self._tell_lost(carried)

    @property
    def decision(self) -> Decision:
        """The draft's. A redesign stays one when its numbers come to match another decision."""
        read = Decision.of(self.draft.model, self.dataset.problem)
        is_redesign = read == self._as_redesign
        return Decision("redesign", self.draft.model.site_count) if is_redesign else read

    def decide(self, decision: Decision) -> None:
        self.pose(decision.applied_to(self.draft.model, self.dataset.problem))
        self._as_redesign = None

    def set_site_rules(self, model: Model) -> None:
        """The decision stays, though a rule may change which units can meet it."""
        if (decision := self.decision).kind != "redesign":
            model = decision.applied_to(model, self.dataset.problem)
        self.change(self.draft.with_site_rules(model))

    def pose(self, model: Model) -> None:
        is_redesign = self.decision.kind == "redesign" and type(model) is type(self.draft.model)
        super().pose(model)
        if is_redesign:
            self._as_redesign = Decision.of(model, self.dataset.problem)


def _is_case(region: Region) -> bool:
    return built_in_name(region) in case_titles()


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
