-- The statements that make the role $1, with the password verifier $2, able to read the views and nothing else.
select format('create role %I', $1::text) where not exists (select from pg_roles where rolname = $1)
union all
select format(statement, $1::text, $2::text, current_database())
from unnest(array[
    'alter role %1$I login password %2$L',
    'alter role %1$I set statement_timeout = ''60s''',
    'alter role %1$I set timezone = ''UTC''',
    'alter role %1$I set jit = off',
    'grant connect on database %3$I to %1$I',
    'grant usage on schema analytics to %1$I',
    'grant select on all tables in schema analytics to %1$I',
    'grant execute on all functions in schema analytics to %1$I',
    'alter default privileges in schema analytics grant select on tables to %1$I'
]) statement
union all
-- Before Postgres 15, any role may create tables in `public`. If that has any, another program may rely on it.
select 'revoke create on schema public from public'
from pg_namespace n
where nspname = 'public' and pg_has_role(nspowner, 'usage') and not exists (select from pg_class where relnamespace = n.oid)
