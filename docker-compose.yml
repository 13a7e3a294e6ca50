# See docs/deployment.md. The three passwords have no default: put them in .env.
name: tubeflow

# Only `grant` builds the image, since builds of one tag side by side can collide.
x-tubeflow: &tubeflow
  image: tubeflow:local
  pull_policy: never

x-database-url: &database-url postgres://tubeflow:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/tubeflow

x-healthz: &healthz
  test: [CMD, curl, --fail, --silent, "http://127.0.0.1:9464/healthz"]
  interval: 10s

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_LISTENERS: CONTAINERS://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: CONTAINERS://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTAINERS:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:19092", --list]
      interval: 15s
      timeout: 15s
      retries: 10

  postgres:
    image: postgres:17.6
    restart: unless-stopped
    command: [postgres, -c, shared_buffers=256MB, -c, max_wal_size=4GB]
    shm_size: 256m
    environment:
      POSTGRES_USER: tubeflow
      POSTGRES_DB: tubeflow
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    ports: ["127.0.0.1:5432:5432"]
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, tubeflow]
      interval: 5s
      retries: 20

  # Makes the role through which Grafana reads, and ends.
  grant:
    <<: *tubeflow
    build: .
    command: [grant]
    environment:
      TUBEFLOW_DATABASE_URL: *database-url
      TUBEFLOW_READER_PASSWORD: ${TUBEFLOW_READER_PASSWORD:?set it in .env}
    depends_on:
      postgres: { condition: service_healthy }

  processor:
    <<: *tubeflow
    restart: unless-stopped
    stop_grace_period: 2m
    command: [process, --serve]
    environment:
      TUBEFLOW_DATABASE_URL: *database-url
      TUBEFLOW_BROKERS: kafka:19092
      TUBEFLOW_LISTEN: 0.0.0.0:8080
      TUBEFLOW_ALERT_ON: ${TUBEFLOW_ALERT_ON:-}
      TUBEFLOW_ALERT_SENSITIVITY: ${TUBEFLOW_ALERT_SENSITIVITY:-1}
      TUBEFLOW_KEEP_EVENTS_DAYS: ${TUBEFLOW_KEEP_EVENTS_DAYS:-}
      TUBEFLOW_RULES: /rules/rules.sql
      TUBEFLOW_NOTIFY: ${TUBEFLOW_NOTIFY:-}
      TUBEFLOW_NOTIFY_FORMAT: ${TUBEFLOW_NOTIFY_FORMAT:-auto}
      TUBEFLOW_METRICS_LISTEN: 0.0.0.0:9464
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["./rules:/rules:ro"]
    healthcheck: *healthz
    depends_on:
      kafka: { condition: service_healthy }
      grant: { condition: service_completed_successfully }

  # Polls when it has a key, and otherwise loads the files that are in the mounted folder or arrive there.
  producer:
    <<: *tubeflow
    restart: unless-stopped
    entrypoint: [sh, -c]
    command:
      - >-
        if [ -n "$$YOUTUBE_API_KEY" ]; then eval exec tubeflow poll "$$POLL_FLAGS";
        else eval exec tubeflow replay --watch /input "$$REPLAY_FLAGS"; fi
    environment:
      TUBEFLOW_BROKERS: kafka:19092
      TUBEFLOW_METRICS_LISTEN: 0.0.0.0:9464
      YOUTUBE_API_KEY: ${YOUTUBE_API_KEY:-}
      POLL_FLAGS: ${POLL_FLAGS:---chart US}
      REPLAY_FLAGS: ${REPLAY_FLAGS:-}
    volumes: ["${INPUT:-./input}:/input:ro", "producer:/var/lib/tubeflow"]
    healthcheck: *healthz
    depends_on:
      kafka: { condition: service_healthy }
      grant: { condition: service_completed_successfully }

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./dashboards/prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:9090/-/ready"]
      interval: 10s

  alertmanager:
    image: prom/alertmanager:v0.28.1
    restart: unless-stopped
    command: [--config.file=/etc/alertmanager/alertmanager.yml, --storage.path=/alertmanager, --cluster.listen-address=]
    ports: ["127.0.0.1:9093:9093"]
    volumes:
      - ./dashboards/prometheus/alertmanager.yml:/etc/alertmanager/alertmanager.yml:ro
      - ./dashboards/prometheus/messages.tmpl:/etc/alertmanager/messages.tmpl:ro
      - alertmanager:/alertmanager
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:9093/-/ready"]
      interval: 10s

  grafana:
    image: grafana/grafana:12.3.0
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in .env}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/overview.json
      TUBEFLOW_READER_PASSWORD: ${TUBEFLOW_READER_PASSWORD:?set it in .env}
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./dashboards/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./dashboards/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:3000/api/health"]
      interval: 10s
    depends_on:
      grant: { condition: service_completed_successfully }

volumes:
  alertmanager:
  grafana:
  kafka:
  postgres:
  producer:
  prometheus:
