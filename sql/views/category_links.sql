create or replace view analytics.category_links as
select from_category, to_category, links from results.category_links order by links desc, from_category, to_category;

comment on view analytics.category_links is
    'How many links lead from each category to each, among the videos with a reading.';
comment on column analytics.category_links.from_category is 'That of the video that has the link.';
comment on column analytics.category_links.to_category is 'That of the link''s target.';
comment on column analytics.category_links.links is 'Their number.';
