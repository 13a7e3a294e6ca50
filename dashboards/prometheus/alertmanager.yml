route:
  receiver: people
  # Each of tubeflow's own alerts has an id, and so a message of its own. In a group, it would come again with the next.
  group_by: [alertname, id]
  group_wait: 5s
  group_interval: 1m
  repeat_interval: 4h

templates: [messages.tmpl]

receivers:
  # Without a destination, alerts show only on Alertmanager's own page. Take the # off the examples that you want.
  - name: people
    # webhook_configs:
    #   - url: http://example.com/alerts
    #     send_resolved: false
    # slack_configs:
    #   - api_url: https://hooks.slack.com/services/YOUR/WEBHOOK/PATH
    #     title: '{{ .CommonLabels.alertname }}'
    #     title_link: '{{ .CommonAnnotations.link }}'
    #     text: '{{ template "tubeflow.slack" . }}'
    #     fallback: '{{ template "tubeflow.slack.preview" . }}'
    #     color: '{{ template "tubeflow.slack.color" . }}'
    #     mrkdwn_in: [pretext] # Not the text, where * and _ in a title would be markup.
    #     send_resolved: false
    # discord_configs:
    #   - webhook_url: https://discord.com/api/webhooks/YOUR/WEBHOOK
    #     title: '{{ .CommonLabels.alertname }}'
    #     message: '{{ template "tubeflow.discord" . }}'
    #     send_resolved: false
    # email_configs:
    #   - to: you@example.com
    #     from: tubeflow@example.com
    #     smarthost: smtp.example.com:587
    #     auth_username: tubeflow@example.com
    #     auth_password: YOUR-PASSWORD
    #     headers: { Subject: '{{ .CommonLabels.alertname }} {{ .CommonLabels.subject }}' }
    #     html: ''
    #     text: '{{ template "tubeflow.text" . }}'
    #     send_resolved: false

# A pipeline that is stalled lags too.
inhibit_rules:
  - source_matchers: ['alertname="TubeflowStalled"']
    target_matchers: ['alertname="TubeflowLagging"']
    equal: [instance]
