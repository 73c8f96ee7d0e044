"""Rules as a user of the library would write them, with nothing but the public pieces."""

from dataclasses import replace
from typing import ClassVar

from facloc.core.ids import IdSet
from facloc.core.text import text
from facloc.models.rules import RULES, Rule
from facloc.models.solving.site_limits import Quota


class AboutSites(Rule):
    positional: ClassVar = ("sites",)

    sites: IdSet

    def violations(self, problem, model, plan):
        if not self.is_kept(set(plan.open)):
            yield self.words(problem)

    def words(self, problem):
        return text("Rule {rule}: {sites}.", rule=self.name, sites=problem.names_of(self.sites))


class OnlyAmong(AboutSites):
    name: ClassVar = "only-among"

    def narrow(self, view):
        return view.bounded(~view.flags(self.sites), high=0)

    def is_kept(self, open_sites):
        return open_sites <= set(self.sites)


class AlwaysOpen(AboutSites):
    name: ClassVar = "always-open"

    def narrow(self, view):
        return view.bounded(view.flags(self.sites), low=1)

    def is_kept(self, open_sites):
        return open_sites >= set(self.sites)


class OpenAmong(AboutSites):
    name: ClassVar = "open-among"
    positional: ClassVar = ("sites", "at_least", "at_most")

    at_least: int
    at_most: int

    def narrow(self, view):
        quota = Quota(view.flags(self.sites), self.at_least, self.at_most)
        return replace(view, quotas=(*view.quotas, quota))

    def is_kept(self, open_sites):
        return self.at_least <= len(open_sites & set(self.sites)) <= self.at_most


# Defining a rule registers it, which other tests must not see.
OWN_RULES = {kind.name: RULES.pop(kind.name) for kind in (OnlyAmong, AlwaysOpen, OpenAmong)}
