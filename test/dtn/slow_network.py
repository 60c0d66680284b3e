"""The rules of docs/dtn.md in plain lists and dicts, written to be obvious rather than fast."""

import math
from collections import defaultdict

import numpy as np


class SlowNetwork:
    """It draws the same random numbers as the engine, so the two must agree message for message."""

    def __init__(self, settings, seed, messages):
        self.settings = settings
        self.ideal = settings.link == "ideal"
        self.random = int(np.random.default_rng(seed).integers(1, 2**31 - 1, size=1)[0])
        self.messages = messages  # (time, source, destination, size), in order of time
        self.delivered = [math.nan] * len(messages)
        self.carried = defaultdict(list)  # in order of arrival
        self.shunned = defaultdict(set)
        self.churn = defaultdict(int)
        self.neighbours = defaultdict(list)
        self.transfers = []  # (finish, sender, receiver, message)
        self.copies = {}
        self.predictability = defaultdict(dict)
        self.now = 0.0
        self.aborted = self.drops = self.shuns = 0

    def play(self, contacts, until):
        events = [(time, 2, self.create, (m,)) for m, (time, *_) in enumerate(self.messages)]
        events += [
            (time + self.settings.ttl, 1, self.expire, (m,)) for m, (time, *_) in enumerate(self.messages)
        ]
        for a, b, start, end in sorted(zip(*contacts, strict=True)):
            events.append((start, 3, self.link, (a, b)))
            if end < until:
                events.append((end, 3, self.unlink, (a, b)))
        events = sorted((event for event in events if event[0] <= until), key=lambda event: event[:2])
        for time, _, action, arguments in [*events, (until, 4, lambda: None, ())]:
            while self.transfers and min(self.transfers)[0] <= time:
                self.finish(min(self.transfers, key=lambda transfer: transfer[0]))
            self.move_clock(time)
            action(*arguments)

    def move_clock(self, time):
        fade = 0.98 ** ((time - self.now) / self.settings.prophet_time_unit)
        for table in self.predictability.values():
            for goal in table:
                table[goal] *= fade
        self.now = time

    def create(self, message):
        source = self.messages[message][1]
        self.copies[source, message] = self.settings.spray_copies
        self.store(source, message)
        self.wake(source)

    def expire(self, message):
        for carried in self.carried.values():
            if message in carried:
                carried.remove(message)

    def link(self, a, b):
        if self.settings.router == "prophet":
            known = {node: dict(self.predictability[node]) for node in (a, b)}
            for node, peer in ((a, b), (b, a)):
                table = self.predictability[node]
                table[peer] = table.get(peer, 0) + (1 - table.get(peer, 0)) * 0.75
                for goal, theirs in known[peer].items():
                    if goal != node:
                        table[goal] = table.get(goal, 0) + (1 - table.get(goal, 0)) * table[peer] * theirs / 4
        for node, peer in ((a, b), (b, a)):
            self.neighbours[node].append(peer)
            self.shunned[node].clear()
            self.churn[node] = 0
        self.wake(*((a, b) if self.draw(2) else (b, a)))

    def unlink(self, a, b):
        self.neighbours[a].remove(b)
        self.neighbours[b].remove(a)
        for transfer in self.transfers:
            if set(transfer[1:3]) == {a, b}:
                self.transfers.remove(transfer)
                self.aborted += 1
                self.wake(a, b)
                break

    def finish(self, transfer):
        self.transfers.remove(transfer)
        time, sender, receiver, message = transfer
        self.move_clock(time)
        created, _, destination, _ = self.messages[message]
        if time <= created + self.settings.ttl:
            if receiver == destination:
                self.delivered[message] = time
            else:
                self.copies[receiver, message] = self.copies[sender, message] // 2
                self.copies[sender, message] -= self.copies[receiver, message]
                self.store(receiver, message)
        self.wake(sender, receiver)

    def store(self, node, message):
        carried, by_arrival = self.carried[node], self.settings.drop == "oldest-received"
        while not self.ideal and sum(self.messages[m][3] for m in [*carried, message]) > self.settings.buffer:
            victim = carried[0] if by_arrival else min(carried)
            carried.remove(victim)
            self.drops += 1
            self.churn[node] += self.messages[victim][3]
            if not by_arrival or self.churn[node] > 2 * self.settings.buffer:
                self.shunned[node].add(victim)
                self.shuns += 1
        carried.append(message)

    def wake(self, *nodes):
        for node in nodes:
            busy = {end for transfer in self.transfers for end in transfer[1:3]}
            peers = [] if node in busy else [peer for peer in self.neighbours[node] if peer not in busy]
            ways = [(node, peer) for peer in peers] + [(peer, node) for peer in peers]
            for rule, (sender, receiver) in [
                (rule, way) for rule in (self.awaits, self.relays) for way in ways
            ]:
                if offer := sorted(m for m in self.carried[sender] if rule(sender, receiver, m)):
                    message = offer[self.draw(len(offer))]
                    takes = max(
                        self.messages[message][3] / self.settings.rate, self.settings.min_transfer_time
                    )
                    self.transfers.append(
                        (self.now + (0 if self.ideal else takes), sender, receiver, message)
                    )
                    break

    def awaits(self, _sender, receiver, message):
        return self.messages[message][2] == receiver and math.isnan(self.delivered[message])

    def relays(self, sender, receiver, message):
        goal = self.messages[message][2]
        if goal == receiver or message in self.carried[receiver] or message in self.shunned[receiver]:
            return False
        return {
            "epidemic": True,
            "direct": False,
            "spray-and-wait": self.copies[sender, message] > 1,
            "prophet": self.predictability[receiver].get(goal, 0) > self.predictability[sender].get(goal, 0),
        }[self.settings.router]

    def draw(self, choices):
        self.random = self.random * 48271 % (2**31 - 1)
        return self.random * choices // 2**31
