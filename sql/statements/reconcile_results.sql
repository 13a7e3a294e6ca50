-- Makes a result table equal to the temporary table `rebuilt`, writing only the rows that differ.
analyze rebuilt;

delete from results.{table}
where ctid = any (array(
    select old.ctid from results.{table} old left join rebuilt using ({keys}) where rebuilt.ctid is null
));

insert into results.{table}
select rebuilt.* from rebuilt left join results.{table} old using ({keys})
where row(old.*) is distinct from row(rebuilt.*)
on conflict ({keys}) do update set ({values}) = row({excluded});

drop table rebuilt;
