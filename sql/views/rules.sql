create or replace view analytics.rules as
select
    name, state, problem, keys, alerts, looks, looked_at, round(look_seconds::numeric, 3)::float8 as look_seconds,
    study, quiet_seconds, time_limit_seconds, most_alerts, is_from_file, statement
from facts.rules
order by name;

comment on view analytics.rules is 'Users'' own conditions for alerts, and how each is doing.';
comment on column analytics.rules.name is 'Its name, which is the subject of its alerts.';
comment on column analytics.rules.state is 'ok, failing, slow or flood.';
comment on column analytics.rules.problem is 'Why its state is not ok.';
comment on column analytics.rules.keys is 'The number of keys that its last look found.';
comment on column analytics.rules.alerts is 'The number of alerts that it has raised.';
comment on column analytics.rules.looks is 'How often its query has been run with success since it was added.';
comment on column analytics.rules.looked_at is 'When its query was last run.';
comment on column analytics.rules.look_seconds is 'How long its last look with success took.';
comment on column analytics.rules.study is 'What --study has given.';
comment on column analytics.rules.quiet_seconds is 'What --quiet has given.';
comment on column analytics.rules.time_limit_seconds is 'What --time-limit has given.';
comment on column analytics.rules.most_alerts is 'What --max-alerts has given.';
comment on column analytics.rules.is_from_file is 'The file of --rules has added it.';
comment on column analytics.rules.statement is 'Its query.';
