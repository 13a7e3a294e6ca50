route:
  receiver: people
  group_by: [alertname, region, category]
  group_wait: 5s
  group_interval: 1m
  repeat_interval: 4h

receivers:
  # Without a destination, alerts show only on Alertmanager's own page. Add a webhook as below, or mail or chat.
  - name: people
    # webhook_configs:
    #   - url: http://example.com/alerts
    #     send_resolved: false

# A pipeline that is stalled lags too.
inhibit_rules:
  - source_matchers: ['alertname="TubeflowStalled"']
    target_matchers: ['alertname="TubeflowLagging"']
    equal: [instance]
