-- Gives the study {name} all that the files of `views/` read: result tables of its own, and its part of the facts as views.
-- It may run again. A table is made anew only if a migration has changed its columns.
create schema if not exists {analytics};
create schema if not exists {facts};
create schema if not exists {results};
create schema if not exists {computed};

-- The writer keeps these. The last two stay empty in a study that chooses only by source and day.
create table if not exists {facts}.member_sources (key bigint primary key);
create table if not exists {facts}.member_videos (key text collate "C" primary key);
create table if not exists {facts}.member_channels (key text collate "C" primary key);

do $$
declare
    whole record;
    own text;
begin
    for whole in
        select oid, relname, case relnamespace when 'results'::regnamespace then '{results}' else '{computed}' end as schema
        from pg_class where relkind = 'r' and relnamespace in ('results'::regnamespace, 'computed'::regnamespace)
    loop
        own := format('%I.%I', whole.schema, whole.relname);
        continue when (
            select count(*) = 2 and count(distinct columns) = 1
            from (
                select array_agg((attname, atttypid, attnotnull)::text order by attnum) as columns from pg_attribute
                where attrelid in (whole.oid, to_regclass(own)) and attnum > 0 and not attisdropped
                group by attrelid
            ) tables
        );
        execute format('drop table if exists %s cascade; create table %1$s (like %s including all)', own, whole.oid::regclass);
    end loop;
end
$$;

-- `exists (...) is true` stays a filter, where a bare `exists` would become a join and change the plans of all views.
do $$
declare
    study facts.studies := (select s from facts.studies s where name = '{name}');
    of_reading text[] := '{region, on_chart, views, views_rounded_to, likes, comments, dislikes, rating, ratings}';
    in_sources text := 'exists (select from {facts}.member_sources where key = f.%I) is true';
    in_part text := concat_ws(
        ' and ', format(in_sources, 'source_id'),
        'observed_at >= ' || quote_literal(study.first_day::timestamp at time zone 'UTC'),
        'observed_at < ' || quote_literal((study.last_day + 1)::timestamp at time zone 'UTC')
    );
    in_regions text := 'region = any (' || quote_literal(nullif(study.regions, '{}')) || ')';
    chooses_videos boolean := study.regions || study.categories || study.channels || study.words <> '{}';
    whole record;
begin
    for whole in
        select
            relname, array_agg(attname::text) as columns,
            -- An observation from another region keeps all but its reading.
            string_agg(case
                when relname = 'observations' and attname = any (of_reading) and in_regions is not null
                then format('case when %s then %I end as %2$I', in_regions, attname)
                else quote_ident(attname)
            end, ', ' order by attnum) as cells
        from pg_class c join pg_attribute on attrelid = c.oid and attnum > 0 and not attisdropped
        where relkind = 'r' and relnamespace = 'facts'::regnamespace
        group by relname
    loop
        execute format(
            'create or replace view {facts}.%I as select %s from facts.%1$I f where %3$s', whole.relname, whole.cells,
            case
                when 'fingerprint' = any (whole.columns) then concat_ws(
                    ' and ', in_part, case when whole.relname = 'chart_positions' then in_regions end,
                    case
                        when not chooses_videos then null
                        when 'video_id' = any (whole.columns)
                            then 'exists (select from {facts}.member_videos where key = f.video_id) is true'
                        else 'exists (select from {facts}.member_channels where key = coalesce(channel_id, channel)) is true'
                    end
                )
                when whole.relname = 'sources' then format(in_sources, 'id') || case
                    when chooses_videos or coalesce(study.first_day, study.last_day) is not null
                    then ' and id in (select source_id from {results}.source_sums)' else ''
                end
                else 'true'
            end
        );
    end loop;
    execute format(
        'create or replace view {facts}.sightings as select video_id from facts.observations f where %1$s
        union all select video_id from facts.chart_positions f where %1$s', concat_ws(' and ', in_part, in_regions)
    );
end
$$;
