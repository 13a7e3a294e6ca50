"""Changes to one member of a group: a channel, a day's list, the titles with a word, or the links to a target.

Each function loads a group of the given size, and then yields the seconds of one change at a time. A large and a small
group share one pipeline, so that they differ in their size and not in the size of the database.
"""

import bisect
import random
from collections.abc import Iterator
from dataclasses import dataclass

from bench.measure import require
from bench.messages import NOON, after_noon, observation, seconds_to_commit, video_id
from bench.product import Live

CHANGES = 50
DAILY_TOP = 10


@dataclass
class Group:
    # It starts the ids of the group's videos, and is also the name of its channel or its word.
    name: str
    region: str
    size: int

    def video(self, number: int) -> str:
        return video_id(self.name, number)


def new_video(video: str, views: int, region: str, **fields: object) -> str:
    described = observation("videos", video, NOON, category="Music", published_at=NOON, **fields)
    return described + observation("statistics", video, NOON, region=region, views=views)


def load(live: Live, group: Group, views: list[int], **fields: object) -> None:
    """Adds a video for each number of views, all with the same descriptive fields."""
    lines = "".join(new_video(group.video(number), each, group.region, **fields) for number, each in enumerate(views))
    seconds_to_commit(live, lines, group.video(len(views) - 1), views[-1])


def seconds_to_read(live: Live, group: Group, number: int, views: int, turn: int) -> float:
    """Times a new reading of one of the group's videos."""
    line = observation("statistics", group.video(number), after_noon(turn), region=group.region, views=views)
    return seconds_to_commit(live, line, group.video(number), views)


def channel_readings(live: Live, group: Group) -> Iterator[float]:
    """A video passes its channel's median views, which moves the median that every outlier is compared with."""
    chance = random.Random(1)
    # About a fifth of the videos are outliers. Video 0 always is one, so `outliers` always shows the median.
    views = [10**11] + [int(chance.lognormvariate(12, 2)) for _ in range(group.size - 1)]
    load(live, group, views, channel=group.name)
    ranked, half = sorted((each, number) for number, each in enumerate(views)), group.size // 2
    for turn in range(1, CHANGES + 1):
        new_views = int(ranked[half + 1][0] * chance.uniform(1.1, 1.5))
        _, number = ranked.pop(chance.randrange(half))
        bisect.insort(ranked, (new_views, number))
        seconds = seconds_to_read(live, group, number, new_views, turn)
        median = (ranked[(group.size - 1) // 2][0] + ranked[half][0]) / 2
        shown = live.rows("select channel_median from outliers where video_id = %s", group.video(0))
        require(shown == [(median,)], "a channel's median")
        yield seconds
    outliers = live.rows("select count(*) from outliers where channel = %s", group.name)
    require(outliers == [(sum(each >= 5 * median for each, _ in ranked),)], "the number of a channel's outliers")


def daily_list_readings(live: Live, group: Group) -> Iterator[float]:
    """The tenth video of a day's list becomes the first, so as many rows change in a long list as in a short one."""
    # All are published at noon and read within the hour, so their speeds are in the order of their views.
    most_views = 500_000
    load(live, group, [most_views - number for number in range(group.size)])
    leader = "select video_id from trending_daily where (day, region, category, rank) = (%s, %s, 'Music', 1)"
    for turn in range(1, CHANGES + 1):
        tenth = -turn % DAILY_TOP
        seconds = seconds_to_read(live, group, tenth, most_views + turn, turn)
        require(live.rows(leader, NOON.date(), group.region) == [(group.video(tenth),)], "the leader of a day's list")
        yield seconds


def new_titles(live: Live, group: Group) -> Iterator[float]:
    """A new video has the group's word in its title."""
    load(live, group, [100] * group.size, title=group.name)
    uses = "select from title_words where (category, word, uses) = ('All', %s, %s)"
    for turn in range(1, CHANGES + 1):
        video = group.video(group.size + turn)
        seconds = seconds_to_commit(live, new_video(video, 100, group.region, title=group.name), video, 100)
        require(bool(live.rows(uses, group.name, group.size + 1)), "the uses of a word")
        # Another title takes the word away again, so that the small group stays small.
        live.seconds_until(observation("videos", video, after_noon(1), title="untitled"), uses, group.name, group.size)
        yield seconds


def removed_links(live: Live, group: Group) -> Iterator[float]:
    """An old link to the group's target is removed. The newest would be too easy to find in a list of in-links."""
    target = group.video(group.size)
    shows = "select from influence where video_id = %s and in_degree = %s"

    def links(number: int, seconds: int, related: list[str]) -> str:
        return observation("links", group.video(number), after_noon(seconds), related=related)

    lines = "".join(links(number, 0, [target]) for number in range(group.size))
    live.seconds_until(new_video(target, 100, group.region) + lines, shows, target, group.size)
    for turn in range(1, CHANGES + 1):
        # The large group's very first ids fill the rankings by winning ties. Removing one would shift all those rows.
        source = (group.size // 20 + turn - 1) % group.size
        seconds = live.seconds_until(links(source, 2 * turn - 1, []), shows, target, group.size - 1)
        # The link comes back as the newest, so that the small group does not run out.
        live.seconds_until(links(source, 2 * turn, [target]), shows, target, group.size)
        yield seconds
