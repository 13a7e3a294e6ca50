-- Makes a result table equal to its temporary copy, writing only the rows that differ.
analyze pg_temp.{table};

delete from results.{table}
where ctid = any (array(
    select old.ctid from results.{table} old left join pg_temp.{table} rebuilt using ({keys}) where rebuilt.ctid is null
));

insert into results.{table}
select rebuilt.* from pg_temp.{table} rebuilt left join results.{table} old using ({keys})
where row(old.*) is distinct from row(rebuilt.*)
on conflict ({keys}) do update set ({values}) = row({excluded});

drop table pg_temp.{table};
