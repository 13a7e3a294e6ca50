-- Deletes all that the sources {ids} have stored, side facts apart.
-- Another source that states the same fact has a row of its own.
create temporary table forgotten on commit drop as
select distinct video_id, region, text_digest from facts.observations where source_id in ({ids});

delete from facts.observations where source_id in ({ids});
delete from facts.rejects where source_id in ({ids});
delete from facts.sources where id in ({ids});
delete from facts.file_stamps where sources && array[{ids}]::bigint[];

delete from facts.texts t
where digest in (select text_digest from forgotten)
    and not exists (select from facts.observations o where o.text_digest = t.digest);

-- The lists of these regions change without any change of trend, so their next lists are taken without events.
delete from facts.announced where region in (select region from forgotten);

-- An alert about a video that is gone would keep its title.
delete from facts.alerts a
where video_id in (select video_id from forgotten)
    and not exists (select from facts.observations o where o.video_id = a.video_id);

-- These were computed from the facts as they were, and nothing keeps them current.
delete from computed.groups;
delete from computed.group_sizes;
delete from computed.hits;
delete from computed.forecast;
delete from computed.view_forecasts;
