create index observations_by_video on facts.observations (video_id);
analyze facts.observations (video_id);
