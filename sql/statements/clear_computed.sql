-- For a commit that forgets a source. These were computed from the facts as they were.
lock computed.snapshots in exclusive mode;
delete from computed.snapshots;
delete from computed.groups;
delete from computed.group_sizes;
delete from computed.hits;
delete from computed.network_shape;
delete from computed.forecast;
delete from computed.view_forecasts;
