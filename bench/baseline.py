"""The batch job that an analyst would run instead: DuckDB parses and ranks, and igraph computes PageRank.

Run as a program, so that its time and memory are its own. It stores nothing, and prints its answers as JSON.
"""

import json
import sys

import duckdb
import igraph
import numpy as np

LOAD = r"""
create table latest as
select id, arg_max(fields, (day, views)) as fields
from (
    select trim(fields[1]) as id, try_cast(fields[6] as bigint) as views, fields,
        lpad(regexp_extract(filename, '(\d+)/\d+\.txt$', 1), 6, '07') as day
    from (
        select string_split(rtrim(line, chr(13)), chr(9)) as fields, filename
        from read_csv($files, columns = {line: 'varchar'}, delim = chr(1), quote = '', header = false, filename = true,
            auto_detect = false, strict_mode = false)
    )
    where len(fields) >= 9 and regexp_full_match(trim(fields[1]), '[\w-]{11}')
)
group by id
"""
LINKS = r"""
create table links as
select distinct id as source, target
from (select id, trim(unnest(fields[10:])) as target from latest)
where regexp_full_match(target, '[\w-]{11}') and target <> id;

create table nodes as
select id, (row_number() over () - 1)::integer as number from (select source as id from links union select target from links)
"""
IN_DEGREES = "select degree, count(*) from (select count(*) as degree from links group by target) group by 1 order by 1"
TOP = """
select trim(fields[4]) as category, id, fields[6]::bigint as views from latest
qualify row_number() over (partition by category order by views desc, id) <= 100
order by views desc, id
"""
EDGES = "select s.number as s, t.number as t from links join nodes s on s.id = source join nodes t on t.id = target"


def main(folder: str) -> None:
    database = duckdb.connect()
    database.execute(LOAD, {"files": f"{folder}/*/[0-9]*.txt"})
    database.execute(LINKS)
    in_degrees = database.sql(IN_DEGREES).fetchall()
    top = database.sql(TOP).fetchall()
    edges = database.sql(EDGES).fetchnumpy()
    # Of the ways to hand igraph its edges, this is the fastest, by three times over a NumPy array.
    graph = igraph.Graph(edges=zip(edges["s"].tolist(), edges["t"].tolist(), strict=True), directed=True)
    leaders = np.argsort(graph.pagerank(damping=0.85))[-100:].tolist()
    answers = {
        "in_degrees": in_degrees,
        "most_viewed": [video for _, video, _ in top[:100]],
        "leaders": [
            video for (video,) in database.execute("select id from nodes where number in ?", [leaders]).fetchall()
        ],
    }
    json.dump(answers, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1])
