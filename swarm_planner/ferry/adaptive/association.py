"""Which post serves which user, and who competes for a place."""

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import allocating_entry, inner


@allocating_entry
def associate(users: Floats, posts: Floats, away: int, reach: float, capacity: int) -> tuple[Ints, Ints]:
    """A largest association of (M, 2) `users` with (N, 2) `posts`, leaving out the post `away`.

    Returns each user's post or -1, and each user's queue. A queue is a set of full posts and all who
    compete for them, so serving anyone in it makes room for one who was left out. Queue N holds those
    out of everyone's reach, and -1 those whom there is no gain in serving.
    """
    count, cells = len(users), len(posts)
    starts, near = np.zeros(count + 1, np.int64), np.empty(count * cells + 1, np.int32)
    links = 0
    for user in range(count):
        for post in range(cells):
            near[links] = post
            dx, dy = users[user, 0] - posts[post, 0], users[user, 1] - posts[post, 1]
            links += (dx * dx + dy * dy <= reach * reach) & (post != away)
        starts[user + 1] = links

    served_by, load = np.full(count, -1), np.zeros(cells, np.int64)
    members = np.empty((cells, min(capacity, count)), np.int64)
    queue_of, seen = np.full(cells, -1), np.full(cells, -1)
    frontier, came_from, seat = (
        np.empty(cells, np.int64),
        np.empty(cells, np.int64),
        np.empty(cells, np.int64),
    )
    for user in range(count):
        found, reached, joined = -1, 0, -1
        for link in range(starts[user], starts[user + 1]):
            post = near[link]
            if queue_of[post] >= 0:
                joined = _merge(queue_of, joined, queue_of[post])
                continue
            seen[post], came_from[post], frontier[reached] = user, -1, post
            reached += 1
            if load[post] < capacity and (found < 0 or load[post] < load[found]):
                found = post
        done = 0
        while found < 0 and done < reached:  # look for users to move over, breadth first
            full = frontier[done]
            done += 1
            for place in range(capacity):
                other = members[full, place]
                for link in range(starts[other], starts[other + 1]):
                    post = near[link]
                    if queue_of[post] >= 0:
                        joined = _merge(queue_of, joined, queue_of[post])
                    elif seen[post] != user:
                        seen[post], came_from[post], seat[post], frontier[reached] = user, full, place, post
                        reached += 1
                        if load[post] < capacity:
                            found = post
        if found < 0:
            for index in range(reached):
                queue_of[frontier[index]] = frontier[0] if joined < 0 else joined
            continue
        place = load[found]
        load[found] += 1
        while came_from[found] >= 0:
            moved = members[came_from[found], seat[found]]
            members[found, place], served_by[moved] = moved, found
            found, place = came_from[found], seat[found]
        members[found, place], served_by[user] = user, found

    queues = np.full(count, cells)
    for user in range(count):
        if served_by[user] >= 0:
            queues[user] = queue_of[served_by[user]]
        elif starts[user + 1] > starts[user]:
            queues[user] = queue_of[near[starts[user]]]
    return served_by, queues


@inner
def _merge(queue_of: Ints, kept: int, other: int) -> int:
    if kept < 0:
        return other
    if kept != other:
        for post in range(len(queue_of)):
            if queue_of[post] == other:
                queue_of[post] = kept
    return kept
