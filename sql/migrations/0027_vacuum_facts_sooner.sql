-- The room of expired rows is used again only after a vacuum. By default that waits until they are a fifth of the table.
alter table facts.observations set (autovacuum_vacuum_scale_factor = 0.01);
alter table facts.channel_readings set (autovacuum_vacuum_scale_factor = 0.01);
alter table facts.chart_positions set (autovacuum_vacuum_scale_factor = 0.01);
alter table facts.declared_languages set (autovacuum_vacuum_scale_factor = 0.01);
alter table facts.stated_formats set (autovacuum_vacuum_scale_factor = 0.01);
