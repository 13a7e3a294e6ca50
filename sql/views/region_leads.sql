create or replace view analytics.region_leads as
select month, leads.*
from (select distinct month from results.region_flows order by month desc) months, analytics.leads_between(month, month) leads;

comment on view analytics.region_leads is 'Which region clearly had videos on its chart before which, month by month. `leads_between` takes any period.';
comment on column analytics.region_leads.month is 'The first day of the month in which the videos reached the later chart.';
comment on column analytics.region_leads.from_region is 'The region that leads.';
comment on column analytics.region_leads.to_region is 'The region that follows.';
comment on column analytics.region_leads.videos is 'The videos that the first had on an earlier day.';
comment on column analytics.region_leads.videos_back is 'The videos that the second had on an earlier day.';
comment on column analytics.region_leads.share is 'The first''s share of both, from 0 to 1.';
