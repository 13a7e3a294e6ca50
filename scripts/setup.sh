# shellcheck shell=bash
# Installs what the other scripts lack, and says so. They source this file.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
target=${CARGO_TARGET_DIR:-$root/target}
tools=$target/tools

say() { echo "tubeflow: $*" >&2; }

has() { command -v "$1" >/dev/null; }

# install PACKAGE...: by their Debian names.
install() {
    if ! has apt-get; then
        say "please install what Debian calls: $*"
        exit 1
    fi
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
    say "installing $*"
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" apt-get install -qq --yes --no-install-recommends "$@" >&2
}

need_rust() {
    has cargo || PATH=$HOME/.cargo/bin:$PATH
    has cargo && return
    has curl || install curl ca-certificates
    say "installing Rust with rustup"
    curl --proto '=https' --tlsv1.2 --silent --show-error --fail https://sh.rustup.rs | sh -s -- -y --no-modify-path >&2
}

# librdkafka is built from source, against OpenSSL and zlib.
need_build_tools() {
    need_rust
    if ! { has c++ && has make && has pkg-config && pkg-config --exists openssl zlib; }; then
        install build-essential pkg-config libssl-dev zlib1g-dev
    fi
}

need_postgres() {
    has initdb || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || [ -n "${TUBEFLOW_PG_BIN:-}" ] ||
        install postgresql
}

# Sets TUBEFLOW_KAFKA_LIBS to the folder of a broker's jars.
need_kafka() {
    has openssl || install openssl
    has java || install default-jre-headless
    local pom=$root/scripts/kafka/pom.xml
    export TUBEFLOW_KAFKA_LIBS=$tools/kafka
    cmp --silent "$pom" "$TUBEFLOW_KAFKA_LIBS/pom.xml" && return
    has mvn || install maven
    say "fetching the Kafka broker with Maven"
    rm -rf "$TUBEFLOW_KAFKA_LIBS"
    mvn --quiet --batch-mode --file "$pom" -DoutputDirectory="$TUBEFLOW_KAFKA_LIBS" \
        org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies >&2
    cp "$pom" "$TUBEFLOW_KAFKA_LIBS/"
}

# python_environment FOLDER REQUIREMENTS
python_environment() {
    cmp --silent "$2" "$1/requirements.txt" && return
    python3 -c 'import ensurepip' 2>/dev/null || install python3 python3-venv
    say "installing Python packages into $1"
    python3 -m venv "$1"
    "$1/bin/pip" install --quiet --requirement "$2" >&2
    cp "$2" "$1/requirements.txt"
}

# Puts the Python tools of scripts/requirements.txt on the PATH.
need_python_tools() {
    python_environment "$tools/python" "$root/scripts/requirements.txt"
    PATH=$tools/python/bin:$PATH
}

# Pathway is large and pins many packages, so it is kept apart. Sets PATHWAY_PYTHON.
need_pathway() {
    python_environment "$tools/pathway" "$root/bench/pathway-requirements.txt"
    export PATHWAY_PYTHON=$tools/pathway/bin/python
}

need_browser() {
    { has chromium && has chromedriver; } || install chromium chromium-driver fonts-dejavu-core
}

need_prometheus() {
    { has prometheus && has promtool && has prometheus-alertmanager; } || install prometheus prometheus-alertmanager
}

# Puts tsc and prettier on the PATH.
need_node_tools() {
    local wanted="typescript@5.9.3 prettier@3.6.2" folder=$tools/node
    PATH=$folder/node_modules/.bin:$PATH
    [ "$(cat "$folder/installed" 2>/dev/null)" = "$wanted" ] && return
    has npm || install nodejs npm
    say "installing $wanted into $folder"
    # shellcheck disable=SC2086
    npm install --silent --no-audit --no-fund --prefix "$folder" $wanted >&2
    echo "$wanted" >"$folder/installed"
}

# Installs Grafana's npm packages, and what draws them, into scripts/grafana/node_modules.
need_grafana_packages() {
    local folder=$root/scripts/grafana
    cmp --silent "$folder/package-lock.json" "$folder/node_modules/installed.json" && return
    has npm || install nodejs npm
    say "installing Grafana's packages into $folder/node_modules"
    npm ci --silent --no-audit --no-fund --ignore-scripts --prefer-offline --prefix "$folder" >&2
    cp "$folder/package-lock.json" "$folder/node_modules/installed.json"
}

build() {
    need_build_tools
    cargo build --release --locked --workspace --manifest-path "$root/Cargo.toml"
}
