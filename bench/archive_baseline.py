"""The batch job that an analyst would run on saved charts. DuckDB reads the replies, and writes to a database file.

Run as a program, so that its time and memory are its own: python -m bench.archive_baseline READER FOLDER DATABASE
"""

import json
import sys

import duckdb

# Declaring only what is used spares DuckDB a pass to find the schema, and the thumbnails and localised texts.
ITEM = {
    "id": "varchar",
    "snippet": {
        "publishedAt": "timestamp",
        "channelId": "varchar",
        "channelTitle": "varchar",
        "title": "varchar",
        "description": "varchar",
        "tags": ["varchar"],
        "categoryId": "smallint",
    },
    "statistics": {"viewCount": "bigint", "likeCount": "bigint", "commentCount": "bigint"},
}
# `read_json` is what DuckDB's manual teaches. On thousands of small files, `read_text` is several times as fast.
READERS = {
    "read_json": "read_json($files, columns = {items: $type}, format = 'unstructured', filename = true)",
    "read_text": "(select filename, from_json(content, $type).items as items from read_text($files))",
}
# The items stay in memory, so the files are read once, and a text is written once for each video.
READ = r"""
create table memory.items as
select
    item.id as video_id, region, day, unnest(item.snippet),
    item.statistics."viewCount" as views, item.statistics."likeCount" as likes,
    item.statistics."commentCount" as comments
from (
    select
        unnest(items) as item, regexp_extract(filename, '_([A-Z]{2})_\d{8}\.json$', 1) as region,
        strptime(regexp_extract(filename, '(\d{8})\.json$', 1), '%Y%m%d') as day
    from {reader}
)
"""
ANALYSE = r"""
create table videos as
select * exclude (region) from memory.items
where rowid in (select arg_max(rowid, (day, views)) from memory.items where views is not null group by video_id);

-- Views are worldwide, and a count of 0 after a higher one is a glitch.
create temporary table speeds as
select
    video_id, day, "categoryId" as category,
    coalesce(
        (views - lag(views) over earlier) * 3600 / epoch(day - lag(day) over earlier),
        views * 3600 / greatest(epoch(day - "publishedAt"), 86400)
    ) as views_per_hour
from (
    from (select video_id, day, max(views) as views from memory.items where views is not null group by all)
    qualify views > 0 or max(views) over (partition by video_id order by day) = 0
)
join (select video_id, "publishedAt", "categoryId" from videos) using (video_id)
window earlier as (partition by video_id order by day);

create table readings as
select video_id, region, day, views, likes, comments, category, views_per_hour
from (
    select distinct on (video_id, region, day) video_id, region, day, views, likes, comments
    from memory.items where views is not null order by video_id, region, day, views desc
)
left join speeds using (video_id, day);

create table trending_daily as
select day, region, category, video_id, row_number() over fastest as rank
from (from readings union all select * replace (null as category) from readings)
where views_per_hour > 0
window fastest as (partition by day, region, category order by views_per_hour desc, video_id)
qualify rank <= 10;

create table tags as
select "categoryId" as category, tag, count(*) as videos
from (select "categoryId", unnest(list_distinct([lower(trim(tag)) for tag in tags])) as tag from videos)
group by all;

create table title_words as
select "categoryId" as category, word, count(*) as uses
from (select "categoryId", unnest(regexp_extract_all(lower(title), '[\pL\pM\pN]+')) as word from videos)
group by all;

create table channels as
select "channelId" as channel_id, count(*) as videos, sum(views) as views, median(views) as median_views
from videos group by all;
"""


def main(reader: str, folder: str, file: str) -> None:
    with duckdb.connect() as database:
        database.execute("set preserve_insertion_order = false; set force_compression = 'uncompressed'")
        declared = json.dumps({"items": [ITEM]})
        if reader == "read_json":
            [(declared,)] = database.execute("select typeof(from_json('{}', $1).items)", [declared]).fetchall()
        database.execute(READ.replace("{reader}", READERS[reader]), {"files": f"{folder}/*.json", "type": declared})
        database.execute(f"attach '{file}' as archive; use archive")
        database.execute(ANALYSE)


if __name__ == "__main__":
    main(*sys.argv[1:])
