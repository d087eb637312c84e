import json
import pickle
import random
from collections import Counter
from dataclasses import replace

import pytest

from eegreview.events.packed_details import PackedDetails
from eegreview.report.batched_items import BatchedItems
from eegreview.review.changed_stretch import changed_stretch
from eegreview.review.event_index import proposed_item
from eegreview.review.items import DETECTOR, item_from_json, item_to_json
from eegreview.review.queue import RunIndex
from tests.review.samples import review_of, seizure, spike

DETAILS = {"field": [100, -3], "reasons": [["Stands out, µV", 1.5]], "positive": True}


def change_something(review, rng):
    item, some = rng.choice(review.items), rng.sample(review.items, 5)
    time = rng.uniform(1, 150)
    changes = [
        lambda: review.confirm(item),
        lambda: review.reject(item),
        lambda: review.decide(some[:3], some[3:], "Several"),
        lambda: review.retype([item], "artifact"),
        lambda: review.move(item, time, item.event.duration),
        lambda: review.add(spike(time)),
        lambda: review.add(seizure(time, rng.uniform(2, 25))),
        lambda: review.delete(item),
        review.undo,
        review.undo,
        review.redo,
    ]
    rng.choice(changes)()


@pytest.mark.parametrize("seed", range(4))
def test_after_any_change_the_events_and_runs_are_those_of_a_review_opened_afresh(seed):
    rng = random.Random(seed)
    proposals = [seizure(20, 110), seizure(200)]
    proposals += [
        spike(rng.uniform(1, 240), electrode=rng.choice(["F7", "O1"])) for _ in range(150)
    ]
    review, runs = review_of(*proposals), RunIndex()
    for _ in range(40):
        before = review.event_index
        kept = list(before.items), dict(before.by_key)
        if rng.random() < 0.3:
            fork, forked_runs, decisions = review.forked(), runs.forked(), review.decisions
            change_something(fork, rng)
            forked_runs.update(fork.items)
            assert review.decisions == decisions
            if rng.random() < 0.5:
                change_something(review, rng)
            review.take_fork(fork)
            runs = forked_runs
        else:
            change_something(review, rng)
        runs.update(review.items)
        afresh, all_runs = review_of(*proposals, recording=review.recording), RunIndex()
        all_runs.update(afresh.items)
        assert Counter(review.items) == Counter(afresh.items)
        assert [i.event.onset for i in review.items] == [i.event.onset for i in afresh.items]
        assert review.event_index.by_key == afresh.event_index.by_key
        assert set(review.event_index.between(50, 90)) == set(afresh.event_index.between(50, 90))
        assert Counter(r.keys for r in runs.runs) == Counter(r.keys for r in all_runs.runs)
        assert runs.by_key == {key: run for run in runs.runs for key in run.keys}
        assert (before.items, before.by_key) == kept


@pytest.mark.parametrize(
    ("before", "now", "ends"),
    [
        ("abcd", "abcd", (4, 0)),
        ("abcd", "axcd", (1, 2)),
        ("abcd", "ad", (1, 1)),
        ("aa", "aaa", (2, 0)),
        ("bc", "abc", (0, 2)),
        ("", "ab", (0, 0)),
    ],
)
def test_the_unchanged_ends_of_a_list_never_overlap(before, now, ends):
    assert changed_stretch(list(before), list(now)) == ends


def test_packed_details_are_read_sent_and_stored_like_plain_ones():
    packed = pickle.loads(pickle.dumps(PackedDetails.of(DETAILS)))
    assert (dict(packed), packed.get("shape")) == (DETAILS, None)
    assert (packed | {"shape": [1]}).text == PackedDetails.of(DETAILS | {"shape": [1]}).text
    item = proposed_item(DETECTOR, replace(spike(5), details=packed), '"details":null')
    text = item_to_json(item)
    assert json.loads(text)["proposal"]["details"] == DETAILS
    stored = item_from_json(item.key, text)
    assert (stored, stored.event.details) == (item, DETAILS)


def test_a_reports_items_reach_its_process_whole_and_in_order():
    items = [proposed_item(DETECTOR, spike(1 + number), "first") for number in range(1201)]
    assert pickle.loads(pickle.dumps(BatchedItems(items))) == items
