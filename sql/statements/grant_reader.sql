-- The statements that make the role $1, with the password $2, able to read the views and nothing else.
select format('create role %I', $1::text) where not exists (select from pg_roles where rolname = $1)
union all
select format(statement, $1::text, $2::text, current_database())
from unnest(array[
    'alter role %1$I login password %2$L',
    'alter role %1$I set statement_timeout = ''60s''',
    'alter role %1$I set jit = off',
    'grant connect on database %3$I to %1$I',
    'grant usage on schema analytics to %1$I',
    'grant select on all tables in schema analytics to %1$I',
    'grant execute on all functions in schema analytics to %1$I',
    'alter default privileges in schema analytics grant select on tables to %1$I'
]) statement
