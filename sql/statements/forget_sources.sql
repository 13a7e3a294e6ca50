-- Deletes all that the sources {ids} have stored. The deletion from each table of facts is filled in.
-- Another source that states the same fact has a row of its own.
create temporary table forgotten_sources on commit drop as select unnest(array[{ids}]::bigint[]) as source_id;
analyze forgotten_sources;

create temporary table forgotten on commit drop as
select distinct video_id, region, text_digest from facts.observations where source_id in (table forgotten_sources);
analyze forgotten;

{delete_facts}
delete from facts.added_sources where source_id in (table forgotten_sources);
delete from facts.rejects where source_id in (table forgotten_sources);
delete from facts.source_paths
where source_id in (select coalesce(same_as, id) from facts.sources where id in (table forgotten_sources));
delete from facts.sources where id in (table forgotten_sources);
delete from facts.file_stamps
where path in (select path from facts.file_stamps, unnest(sources) source_id join forgotten_sources using (source_id));

-- A file of messages may have brought some of those facts, so the next replay does not skip it.
update facts.sources set is_complete = false where has_messages;

delete from facts.texts t
where digest in (select text_digest from forgotten)
    and not exists (select from facts.observations o where o.text_digest = t.digest);

-- The lists of these regions change without any change of trend, so their next lists are taken without events.
delete from facts.announced where region in (select region from forgotten);

-- An alert about a video that is gone would keep its title.
delete from facts.alerts a
where video_id in (select video_id from forgotten)
    and not exists (select from facts.observations o where o.video_id = a.video_id);

-- A forecast that is being computed now is from the facts as they were, and must not be stored.
update facts.commits set forgot_in_epoch = epoch + 1;

-- A key that a corrected file brings back has lost its alert, and is no flicker.
delete from facts.rule_keys where not is_present;
update facts.rule_keys set told_by_data = null, told_by_clock = null where told_by_clock is not null;
