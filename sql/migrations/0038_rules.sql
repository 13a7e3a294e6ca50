-- A user's query on the views, whose new rows raise alerts.
create table facts.rules (
    id bigint generated always as identity primary key,
    name text collate "C" not null unique,
    statement text not null,
    study text,
    quiet_seconds double precision not null,
    time_limit_seconds double precision not null,
    most_alerts integer not null,
    -- The file of --rules has it, and it goes when that no longer does.
    is_from_file boolean not null,
    -- What its looks have come to.
    looks bigint not null default 0,
    looked_at timestamptz not null default now(),
    look_seconds double precision,
    keys integer not null,
    alerts bigint not null default 0,
    state text not null default 'ok' check (state in ('ok', 'failing', 'slow', 'flood')),
    problem text
);

-- The keys that a rule's last look found, and the absent ones whose quiet time is not over. Times are seconds since 1970.
create table facts.rule_keys (
    rule_id bigint references facts.rules on delete cascade,
    key text collate "C",
    is_present boolean not null,
    told_by_data double precision,
    told_by_clock double precision,
    primary key (rule_id, key)
);

-- One row, for the work beside the writer. `facts.commits` would do, but a rule that reads `status` depends on that.
create table facts.progress (
    is_the_row boolean primary key default true check (is_the_row),
    -- The last commit was in the middle of a load, so no rule is looked at.
    is_in_backlog boolean not null default false,
    -- The last writer had --notify, which is owed the alerts with higher ids.
    posts_after bigint
);
insert into facts.progress default values;

-- A rule's alert has the rule's name as its subject, and may be about no video.
alter table facts.alerts
    alter video_id drop not null,
    add delivery text check (delivery in ('due', 'done'));
create index on facts.alerts (id) where delivery = 'due';
