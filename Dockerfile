FROM rust:1.95-trixie AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked

# Its postgresql-client must be at least as new as the server of docker-compose.yml, or pg_dump refuses to work.
FROM debian:13.1-slim
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates curl libssl3t64 postgresql-client \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 1000 tubeflow \
    && install --directory --owner tubeflow /var/lib/tubeflow
COPY --from=build /source/target/release/tubeflow /usr/local/bin/
USER tubeflow
ENV TUBEFLOW_DATA_DIR=/var/lib/tubeflow
ENTRYPOINT ["tubeflow"]
