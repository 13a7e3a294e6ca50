-- Each loaded file as it was then. While its stamp is the same and all of these sources are stored, it is not read again.
create table facts.file_stamps (
    -- Both are digests.
    path bigint primary key,
    stamp bigint not null,
    sources bigint[] not null
);

-- The program and the settings of a run that ended with all results computed and announced. Any commit clears it.
alter table facts.commits add column settled_with text;
