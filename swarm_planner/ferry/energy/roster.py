"""The posts, and which UAV holds each."""

import itertools

from swarm_planner.ferry.energy.crew import Duty, Post, Uav
from swarm_planner.ferry.energy.travel import Travel


class Roster:
    def __init__(self, travel: Travel, meeting_range: float) -> None:
        self.posts: list[Post] = []
        self.reliefs = 0  # times that a post has passed from one UAV to another
        self.late_reliefs = 0  # times that a holder left before its relief had come
        self._travel, self._meeting_range = travel, meeting_range
        self._ids = itertools.count()

    def resize(self, count: int, start: complex) -> None:
        """New posts begin at `start`. Those that close are the vacant ones, then those soonest due home."""
        while len(self.posts) < count:
            self.posts.append(Post(next(self._ids), start, start, self._travel.now))
        while len(self.posts) > count:
            post = min(self.posts, key=_worth)
            self.posts.remove(post)
            for uav in filter(None, (post.holder, post.relief)):
                uav.duty = Duty.HOMEBOUND

    def release(self, uav: Uav) -> None:
        """Take it off the post that it holds or is bound for."""
        for post in self.posts:
            if post.relief is uav:
                post.relief = None
            elif post.holder is uav:
                post.holder, post.leaver, post.vacated = None, uav, self._travel.now
                self.late_reliefs += 1

    def find_work(self, uav: Uav) -> None:
        """For one that is in the air without having been sent."""
        vacant = [post for post in self.posts if post.holder is None and post.relief is None]
        uav.duty = Duty.OUTBOUND if vacant else Duty.HOMEBOUND
        if vacant:
            min(vacant, key=lambda post: abs(post.place - uav.place)).relief = uav

    def change_guard(self) -> list[tuple[int, int]]:
        """Let each relief that has arrived take over. Returns who hands messages to whom."""
        hand_overs = []
        for post in self.posts:
            relief, last = post.relief, post.holder or post.leaver
            if relief is not None and relief.airborne:
                met = last is not None and abs(relief.place - last.place) <= self._meeting_range
                if met and last is not None and last is not relief:
                    hand_overs.append((last.id, relief.id))
                if met or last is None or not (post.holder or self._on_its_way(relief, last)):
                    self._take_over(post, relief)
            if post.holder is not None:
                post.place = post.holder.place
        return hand_overs

    def _on_its_way(self, relief: Uav, leaver: Uav) -> bool:
        """Whether the two can meet before the leaver lands."""
        if leaver.duty != Duty.HOMEBOUND:
            return False
        return self._travel.arrival(relief, leaver.goal) <= self._travel.arrival(leaver, leaver.goal)

    def _take_over(self, post: Post, relief: Uav) -> None:
        if post.holder is not None:
            post.holder.duty = Duty.HOMEBOUND
        self.reliefs += bool(post.holder or post.leaver)
        post.holder, post.relief, post.leaver = relief, None, None
        relief.duty = Duty.ON_POST


def _worth(post: Post) -> tuple[bool, float, int]:
    staff = post.relief or post.holder
    return (False, 0.0, -post.id) if staff is None or staff.retired else (True, staff.deadline, -post.id)
