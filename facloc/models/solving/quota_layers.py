"""Quotas in a form in which a compiled local search can check a swap at once."""

from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Positions
from facloc.models.solving.site_limits import Quota, SiteLimits


class QuotaLayers(NamedTuple):
    """Quotas in layers, within which none overlap. `group[site, layer]` is 0 for no quota.

    Today's sites that must stay are one more quota. The limits count no required site.
    """

    group: Positions
    at_least: Positions
    at_most: Positions

    @classmethod
    def of(cls, limits: SiteLimits) -> "QuotaLayers":
        sites = len(limits.low)
        todays = [Quota(limits.existing, limits.kept)] if limits.kept else []
        quotas = [Quota(np.zeros(sites, dtype=np.bool_)), *todays, *limits.quotas]
        layers: list[Positions] = []
        for number, one in enumerate(quotas[1:], start=1):
            if not layers or layers[-1][one.sites].any():
                layers.append(np.zeros(sites, dtype=np.int64))
            layers[-1][one.sites] = number
        ranges = np.array([(one.at_least, one.at_most) for one in quotas]).clip(-1, sites + 1)
        ranges -= np.array([one.count(limits.required) for one in quotas])[:, np.newaxis]
        group = np.array(layers, dtype=np.int64).reshape(len(layers), sites).T.copy()
        return cls(group, *ranges.T.astype(np.int64, order="C"))
