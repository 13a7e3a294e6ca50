-- Under a publication of all tables, rows can be updated and deleted only where a replica can identify them. These
-- tables have no primary key.
do $$
declare
    keyless regclass;
begin
    for keyless in
        select oid from pg_class c
        where relkind = 'r' and relnamespace::regnamespace::text in ('facts', 'results', 'computed')
            and not exists (select from pg_index where indrelid = c.oid and indisprimary)
    loop
        execute format('alter table %s replica identity full', keyless);
    end loop;
end
$$;
