alter table facts.sources
    -- True from a document's first report until its last. NULL where no load says, as for a poll.
    add column is_partial boolean,
    -- False for a row that was made for facts that came without any report of their source.
    add column is_named boolean not null default true,
    -- It holds Kafka messages, whose facts belong to the sources that they name.
    add column has_messages boolean not null default false;

-- Each place where a replay has found a source. Unknown for streams, and for what an earlier release has loaded.
create table facts.source_paths (
    source_id bigint,
    -- A path may be too long for an index.
    path_digest uuid,
    path text not null,
    primary key (source_id, path_digest)
);

create temporary table fact_counts on commit drop as
select source_id, count(*) as facts
from (select source_id from facts.observations union all select source_id from facts.side_facts) stored
group by source_id;

update facts.sources s set has_messages = true
where is_complete and accepted > 0 and original is null and not exists (select from fact_counts where source_id = s.id);

-- A stream's id is odd. Through Kafka no file was ever complete, so only a database without offsets shows a partial one.
-- A stopped `replay --speed` left a row with nothing accepted, if the file had rejects.
update facts.sources set is_partial = true
where not is_complete and same_as is null and (
    id & 1 = 1
    or not exists (select from facts.offsets) and (content is not null or accepted = 0 and id in (select source_id from fact_counts))
);

-- Otherwise it left no row at all.
insert into facts.sources (id, name, accepted, is_named)
select source_id, 'unnamed/' || lpad(to_hex(source_id), 16, '0'), facts, false from fact_counts
on conflict do nothing;
