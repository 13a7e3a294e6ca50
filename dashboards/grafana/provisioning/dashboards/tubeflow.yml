apiVersion: 1
providers:
  - name: tubeflow
    folder: tubeflow
    type: file
    options:
      path: /etc/grafana/dashboards
