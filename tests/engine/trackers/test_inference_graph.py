from tracking.trackers.fragment_groups.inference_graph import build_graph
from tracking.trackers.fragment_groups.labelling import Label, label_sets
from tracking.trackers.fragment_groups.target_sets import Event

F, O, G, FG = Label.FRAGMENT, Label.OBJECT, Label.GROUP, Label.FRAGMENT_OF_GROUP  # noqa: E741


def split(whole, *parts):
    return Event(whole, parts, is_merge=False)


def merge(whole, *parts):
    return Event(whole, parts, is_merge=True)


def labelled(events, *pairs_apart):
    count = 1 + max(max(event.whole, *event.parts) for event in events)
    return label_sets(build_graph(events, count), events, lambda *pair: set(pair) in pairs_apart)


def test_sets_made_of_the_same_units_are_one_vertex():
    vertex = build_graph([split(0, 1, 2), merge(3, 1, 2), split(3, 4, 5), merge(6, 4, 5)], 7).vertex
    assert vertex[0] == vertex[3] == vertex[6]
    assert len(set(vertex)) == 5


def test_a_set_whose_units_all_joined_another_is_its_child():
    graph = build_graph([split(0, 1, 2), merge(4, 1, 2, 3)], 5)
    assert graph.vertex[[4, 0]].tolist() in graph.edges.tolist()
    assert graph.vertex[[0, 4]].tolist() not in graph.edges.tolist()


def test_an_object_that_breaks_up_and_then_crosses_another():
    found = labelled([split(0, 1, 2), merge(3, 1, 2), merge(5, 3, 4), split(5, 6, 7)], {3, 4}, {6, 7})
    assert found.label.tolist() == [O, F, F, O, O, G, O, O]
    assert found.stitched.tolist() == [0, 0, 0, 0, 1, 2, 3, 4]


def test_a_group_stays_one_through_pieces_that_move_together():
    found = labelled([merge(2, 0, 1), split(2, 3, 4), merge(5, 3, 4)], {0, 1})
    assert found.label.tolist() == [O, O, G, FG, FG, G]


def test_whatever_holds_a_group_is_a_group():
    assert labelled([merge(2, 0, 1), merge(4, 2, 3)], {0, 1}).label[4] == G


def test_a_fragment_that_changes_hands_does_not_make_one_object_of_two():
    events = [split(0, 1, 2), merge(4, 2, 3)]
    assert labelled(events).stitched.tolist() == [0, 0, 0, 0, 0]
    assert labelled(events, {1, 4}).stitched.tolist() == [0, 0, 0, 1, 1]
