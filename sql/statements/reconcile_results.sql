-- Makes a result table equal to its temporary copy, writing only the rows that differ.
analyze {copy};

delete from {table}
where ctid = any (array(
    select old.ctid from {table} old left join {copy} rebuilt using ({keys}) where rebuilt.ctid is null
));

insert into {table}
select rebuilt.* from {copy} rebuilt left join {table} old using ({keys})
where row(old.*) is distinct from row(rebuilt.*)
on conflict ({keys}) do update set ({values}) = row({excluded});

truncate {copy};
