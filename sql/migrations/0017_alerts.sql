create table facts.alerts (
    id bigint generated always as identity primary key,
    -- Event time: that of the newest reading when the alert was raised.
    at timestamptz not null,
    kind text not null,
    -- These two hold titles and terms, and become NULL at `expires_at` if those were polled.
    subject text,
    summary text,
    expires_at timestamptz,
    region text collate "C" not null,
    category text not null,
    video_id text collate "C" not null,
    -- The address of its page, after the server's own.
    page text not null,
    -- What the story is known by, so that it is told once: digests of its strongest term and of all its terms and their
    -- words, its videos, and its last day.
    main_mark text,
    marks text[] not null,
    videos text[] not null,
    last_day date not null,
    -- The greatest score of its topics, or the most channels of a watched term.
    size double precision not null,
    recorded_at timestamptz not null default now()
);
create index on facts.alerts (last_day);
create index on facts.alerts (recorded_at);
create index on facts.alerts (expires_at) where expires_at is not null;

create view analytics.alerts as
select
    at, kind, coalesce(subject, video_id) as subject, coalesce(summary, 'Its text was polled, and has expired.') as summary,
    region, category, video_id, page, id, recorded_at
from facts.alerts
order by at desc, id;
