-- A video or a channel that enters or leaves a study takes all its facts along. Without such a study nothing needs these.
create index if not exists declared_languages_by_video on facts.declared_languages (video_id);
create index if not exists stated_formats_by_video on facts.stated_formats (video_id);
create index if not exists absences_by_video on facts.absences (video_id);
create index if not exists channel_readings_by_channel on facts.channel_readings ((coalesce(channel_id, channel) collate "C"));
