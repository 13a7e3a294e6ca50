-- A study is a named part of the facts. An empty list or a NULL day is no condition.
create table facts.studies (
    name text collate "C" primary key,
    -- A command asks with `new` or `dropping`. The writer answers with `ready` or `dropped`.
    state text not null default 'new' check (state in ('new', 'ready', 'dropping', 'dropped')),
    sources text[] not null default '{}',
    -- Input has been read with `--study`. It stays true after `forget`, or the study would then widen to all sources.
    has_added_sources boolean not null default false,
    first_day date,
    last_day date,
    regions text[] not null default '{}',
    categories text[] not null default '{}',
    channels text[] not null default '{}',
    words text[] not null default '{}'
);

-- The sources that were read with `--study`. Over Kafka, such a row may come before the source's own.
create table facts.added_sources (
    study text collate "C" references facts.studies on delete cascade,
    source_id bigint,
    primary key (study, source_id)
);
