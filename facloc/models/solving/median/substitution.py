"""Upper bounds: greedy addition and vertex substitution.

Substitution takes each open site in turn, and keeps its sums up to date for the few places that a
swap touches (Whitaker, 1983; Resende and Werneck, 2007). Swapping `entering` for `leaving` saves
gain[entering] − loss[leaving] + overlap, where the overlap is what the leaving site's own places
win back at the entering one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.search import Search
from facloc.models.solving.kernel import inlined_kernel, kernel
from facloc.models.solving.median.subproblem import Subproblem

NONE = -1
ENTRIES_PER_CALL = 50_000_000  # the work between two looks at the clock
ROUNDING = 1e-13  # a smaller share of the sums behind a saving may be rounding error


class _State(NamedTuple):
    """By place, its two cheapest open sites; by site, what opening gains and closing loses."""

    nearest_entry: Positions
    second_entry: Positions
    nearest: Floats
    second: Floats
    gain: Floats
    loss: Floats
    overlap: Floats
    touched: Positions


def greedy_plan(sub: Subproblem, search: Search) -> Flags:
    """Open the site that saves most until the rules are met and no site saves anything."""
    is_open = np.zeros(len(sub.sites), dtype=np.bool_)
    paying = sub.fallback.copy()
    while _add_sites(sub, is_open, paying, ENTRIES_PER_CALL):
        if search.is_over():
            fill_up(sub, is_open)
            break
    return is_open


def fill_up(sub: Subproblem, is_open: Flags) -> None:
    """Open the first sites that bring a plan up to the counts that the rules ask for."""
    missing = max(0, sub.kept - int((is_open & sub.existing).sum()))
    is_open[np.flatnonzero(sub.existing & ~is_open)[:missing]] = True
    is_open[np.flatnonzero(~is_open)[: max(0, sub.least - int(is_open.sum()))]] = True


def improve(sub: Subproblem, is_open: Flags, search: Search) -> float:
    """Swap, add or remove sites until nothing saves; return the plan's cost."""
    if not sub.is_long:  # which means few sites, and the relaxation places those sooner
        while _substitute(sub, is_open, ENTRIES_PER_CALL) and not search.is_over():
            pass
    return plan_cost(sub, is_open)


@kernel
def plan_cost(sub: Subproblem, is_open: Flags) -> float:
    total = sub.settled
    for site in range(len(is_open)):
        if is_open[site]:
            total += sub.fixed[site]
    for place in range(len(sub.fallback)):
        paying = sub.fallback[place]
        for entry in range(sub.start[place], sub.start[place + 1]):
            if is_open[sub.site[entry]]:
                paying = sub.cost[entry]
                break
        total += paying
    return total


@kernel
def _count_open(sub: Subproblem, is_open: Flags) -> tuple[int, int]:
    count = kept = 0
    for site in range(len(is_open)):
        count += is_open[site]
        kept += is_open[site] and sub.existing[site]
    return count, kept


@kernel
def _add_sites(sub: Subproblem, is_open: Flags, paying: Floats, work: int) -> bool:
    """Go on with greedy addition for about `work` entries; say whether there is more to do."""
    count, kept = _count_open(sub, is_open)
    while count < sub.most:
        if work <= 0:
            return True
        gain = -sub.fixed
        for place in range(len(paying)):
            for entry in range(sub.start[place], sub.start[place + 1]):
                if sub.cost[entry] >= paying[place]:
                    break
                gain[sub.site[entry]] += paying[place] - sub.cost[entry]
                work -= 1
        best = NONE
        for site in range(len(gain)):
            allowed = not is_open[site] and (sub.existing[site] or kept >= sub.kept)
            if allowed and (best == NONE or gain[site] > gain[best]):
                best = site
        if best == NONE or (count >= sub.least and kept >= sub.kept and gain[best] <= 0):
            break
        is_open[best] = True
        count += 1
        kept += sub.existing[best]
        for place in range(len(paying)):
            for entry in range(sub.start[place], sub.start[place + 1]):
                if sub.cost[entry] >= paying[place]:
                    break
                if sub.site[entry] == best:
                    paying[place] = sub.cost[entry]
        work -= len(paying) + len(gain)
    return False


@kernel
def _substitute(sub: Subproblem, is_open: Flags, work: int) -> bool:
    """Go on with substitution for about `work` entries; say whether there is more to do."""
    place_count, site_count = len(sub.fallback), len(is_open)
    first_user, user, entry_of = _by_site(sub)
    state = _State(
        np.empty(place_count, dtype=np.int64),
        np.empty(place_count, dtype=np.int64),
        np.empty(place_count),
        np.empty(place_count),
        -sub.fixed,
        -sub.fixed,
        np.zeros(site_count),
        np.empty(site_count + 1, dtype=np.int64),
    )
    for place in range(place_count):
        _enter(sub, state, is_open, place)
    count, kept = _count_open(sub, is_open)
    best, best_existing = _best_closed(sub, state, is_open)
    site, unchanged, moved = 0, 0, False
    while unchanged < site_count:
        if work <= 0:
            return True
        site, unchanged = (site + 1) % site_count, unchanged + 1
        entering = leaving = NONE
        if count < sub.most and best != NONE and state.gain[best] > 0:
            entering = best
        elif is_open[site]:
            tied = sub.existing[site] and kept <= sub.kept
            users = user[first_user[site] : first_user[site + 1]]
            entering, saving = _best_swap(
                sub, state, is_open, site, users, best_existing if tied else best, tied
            )
            work -= len(users) * len(sub.site) // (4 * place_count + 1) + 1
            if count > sub.least and not tied and -state.loss[site] > saving:
                entering, leaving = NONE, site
            elif entering != NONE:
                leaving = site
        if entering == NONE and leaving == NONE:
            continue
        saved = size = 0.0
        for changing in (entering, leaving):
            if changing == NONE:
                continue
            step = -1 if is_open[changing] else 1
            is_open[changing] = step > 0
            count, kept = count + step, kept + step * sub.existing[changing]
            saved, size = saved - step * sub.fixed[changing], size + sub.fixed[changing]
            for at in range(first_user[changing], first_user[changing + 1]):
                place = user[at]
                if sub.start[place] + entry_of[at] <= state.second_entry[place]:
                    before = state.nearest[place]
                    _leave(sub, state, place)
                    _enter(sub, state, is_open, place)
                    saved += before - state.nearest[place]
                    size += abs(before - state.nearest[place])
        if saved <= ROUNDING * size:  # the sums have drifted, and promised a saving that is none
            for changing in (entering, leaving):
                if changing != NONE:
                    is_open[changing] = not is_open[changing]
            return moved
        best, best_existing = _best_closed(sub, state, is_open)
        unchanged, moved, work = 0, True, work - site_count
    return False


@kernel
def _by_site(sub: Subproblem) -> tuple[Positions, NDArray[np.int32], NDArray[np.int32]]:
    """The lists turned round: each site's places, and where it stands in their lists."""
    entries = sub.start[len(sub.fallback)]
    first = np.zeros(len(sub.fixed) + 2, dtype=np.int64)
    for entry in range(entries):
        first[np.uint32(sub.site[entry]) + 2] += 1
    for site in range(2, len(first)):
        first[site] += first[site - 1]
    user, entry_of = np.empty(entries, dtype=np.int32), np.empty(entries, dtype=np.int32)
    for place in range(len(sub.fallback)):
        for rank in range(sub.start[place + 1] - sub.start[place]):
            slot = np.uint32(sub.site[np.uint64(sub.start[place] + rank)]) + 1
            at = np.uint64(first[slot])
            user[at], entry_of[at] = place, rank
            first[slot] += 1
    return first, user, entry_of


@inlined_kernel
def _enter(sub: Subproblem, state: _State, is_open: Flags, place: int) -> None:
    """Find the place's two cheapest open sites, and add its part of the gains and losses."""
    first, end = np.uint64(sub.start[place]), np.uint64(sub.start[place + 1])
    own = first
    while own < end and not is_open[np.uint32(sub.site[own])]:
        own += np.uint64(1)
    other = min(own + np.uint64(1), end)
    while other < end and not is_open[np.uint32(sub.site[other])]:
        other += np.uint64(1)
    nearest = sub.cost[own] if own < end else sub.fallback[place]
    second = sub.cost[other] if other < end else sub.fallback[place]
    state.nearest_entry[place], state.second_entry[place] = own, other
    state.nearest[place], state.second[place] = nearest, second
    for entry in range(first, own):
        state.gain[np.uint32(sub.site[entry])] += nearest - sub.cost[entry]
    if own < end:
        state.loss[sub.site[own]] += second - nearest


@inlined_kernel
def _leave(sub: Subproblem, state: _State, place: int) -> None:
    own, nearest = state.nearest_entry[place], state.nearest[place]
    for entry in range(np.uint64(sub.start[place]), np.uint64(own)):
        state.gain[np.uint32(sub.site[entry])] -= nearest - sub.cost[entry]
    if own < sub.start[place + 1]:
        state.loss[sub.site[own]] -= state.second[place] - nearest


@kernel
def _best_closed(sub: Subproblem, state: _State, is_open: Flags) -> tuple[int, int]:
    """The closed site that gains most, and the existing one that does."""
    best = best_existing = NONE
    most = most_existing = -np.inf
    for site in range(len(is_open)):
        if state.gain[site] > most and not is_open[site]:
            best, most = site, state.gain[site]
        if sub.existing[site] and state.gain[site] > most_existing and not is_open[site]:
            best_existing, most_existing = site, state.gain[site]
    return best, best_existing


@kernel
def _best_swap(
    sub: Subproblem,
    state: _State,
    is_open: Flags,
    leaving: int,
    users: NDArray[np.int32],
    elsewhere: int,
    needs_existing: bool,
) -> tuple[int, float]:
    """The site that saves most in place of `leaving`, if any saves; and the saving.

    Of the sites that none of its places would use, only `elsewhere` can be that one.
    """
    overlap, touched, touched_count = state.overlap, state.touched, np.uint64(0)
    for place in users:
        own, nearest, second = state.nearest_entry[place], state.nearest[place], state.second[place]
        if own == sub.start[place + 1] or sub.site[own] != leaving or second <= nearest:
            continue
        for entry in range(np.uint64(sub.start[place]), np.uint64(state.second_entry[place])):
            if sub.cost[entry] >= second:
                break
            site = np.uint32(sub.site[entry])
            touched[touched_count] = site
            touched_count += np.uint64(overlap[site] == 0)
            overlap[site] += second - max(sub.cost[entry], nearest)
    touched[touched_count] = elsewhere
    best, saving = NONE, ROUNDING * abs(state.loss[leaving])
    for entering in touched[: np.int64(touched_count) + 1]:
        if entering == NONE:
            continue
        swap = state.gain[entering] - state.loss[leaving] + overlap[entering]
        overlap[entering] = 0.0
        if swap > saving and not is_open[entering] and sub.existing[entering] >= needs_existing:
            best, saving = entering, swap
    return best, saving
