-- Only the released statements in `statements/compat/` read it, so a new kind of fact needs no line here.
create or replace view facts.side_facts as
select source_id, expires_at from facts.chart_positions
union all select source_id, expires_at from facts.declared_languages
union all select source_id, expires_at from facts.channel_readings
union all select source_id, expires_at from facts.stated_formats
union all select source_id, expires_at from facts.absences;
