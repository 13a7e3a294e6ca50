-- Those of the videos $1 that were seen in a study's sources, days and regions.
select id from unnest($1::text[]) id where exists (select from facts.sightings where video_id = id collate "C")
