# Installs and starts emulators for the check that sources this file, and stops them when it exits.
# They bind to loopback, on free ports, with their telemetry, DNS servers, downloads and use of Docker turned off.

scratch=$(mktemp -d)
groups=()
sockets=()

stop_servers() {
  local status=$? group log
  for group in "${groups[@]}"; do
    kill -KILL -- "-$group" 2>/dev/null || true
    wait "$group" 2>/dev/null || true
  done
  if ((status != 0)); then
    for log in "$scratch"/*.log; do [[ ! -f $log ]] || tail --verbose --lines 40 "$log"; done
  fi
  rm -rf "$scratch" "${sockets[@]}"
}
trap stop_servers EXIT
trap 'exit 130' INT TERM HUP

# No setting of the caller's may lead to a real account.
unset "${!AWS_@}" "${!ISOFLEET_@}"
export AWS_ACCESS_KEY_ID=test AWS_SECRET_ACCESS_KEY=test AWS_REGION=us-east-1 AWS_EC2_METADATA_DISABLED=true
export AWS_CONFIG_FILE=$scratch/none AWS_SHARED_CREDENTIALS_FILE=$scratch/none

# install NAME: the pins in NAME.txt, in a virtual environment that is kept while they stay the same.
install() {
  local venv=.ci/cache/$1 pins=.ci/checks/emulators/$1.txt
  if cmp --silent "$pins" "$venv/pins.txt"; then return; fi
  python3 -m venv --clear --without-pip "$venv"
  python3 -m pip --python "$venv/bin/python" install --no-compile --no-deps --only-binary :all: \
    --requirement "$pins" >"$scratch/pip.log" 2>&1
  cp "$pins" "$venv/pins.txt"
}

free_ports() {
  python3 -c '
import socket, sys
servers = [socket.create_server(("127.0.0.1", 0)) for _ in range(int(sys.argv[1]))]
print(*(server.getsockname()[1] for server in servers))' "$1"
}

# serve NAME URL [VARIABLE=VALUE...] COMMAND...: starts a server, in a process group of its own and with a bare
# environment, and waits until the URL answers.
serve() {
  local name=$1 url=$2 deadline=$((SECONDS + 240))
  shift 2
  mkdir "$scratch/$name"
  setsid env --ignore-environment --chdir "$scratch/$name" PATH="$PATH" HOME="$scratch/$name" TMPDIR="$scratch/$name" \
    DOCKER_HOST="unix://$scratch/none" AWS_EC2_METADATA_DISABLED=true "$@" </dev/null >"$scratch/$name.log" 2>&1 &
  groups+=($!)
  until curl --silent --fail --noproxy '*' --max-time 5 --output /dev/null "$url"; do
    if ! kill -0 "${groups[-1]}" 2>/dev/null || ((SECONDS > deadline)); then
      echo "$name did not start" >&2
      return 1
    fi
    sleep 0.3
  done
}

# Its default server, twisted, binds every interface whatever GATEWAY_LISTEN says.
start_localstack_sqs() {
  local port
  install localstack
  port=$(free_ports 1)
  export AWS_ENDPOINT_URL=http://127.0.0.1:$port
  serve localstack "$AWS_ENDPOINT_URL/_localstack/health" \
    GATEWAY_SERVER=hypercorn SERVICES=sqs EAGER_SERVICE_LOADING=1 SQS_ENDPOINT_STRATEGY=path SQS_DISABLE_CLOUDWATCH_METRICS=1 \
    GATEWAY_LISTEN="127.0.0.1:$port" LOCALSTACK_HOST="127.0.0.1:$port" FILESYSTEM_ROOT="$scratch/localstack" \
    DNS_ADDRESS=0 DISABLE_EVENTS=1 SKIP_SSL_CERT_DOWNLOAD=1 \
    OVERRIDE_IN_DOCKER=0 DOCKER_BRIDGE_IP=127.0.0.1 DOCKER_CMD=false \
    "$PWD/.ci/cache/localstack/bin/python" -m localstack.runtime.main
}

start_seaweedfs() {
  local ports
  install seaweedfs
  read -ra ports <<<"$(free_ports 8)"
  export AWS_ENDPOINT_URL_S3=http://127.0.0.1:${ports[0]}
  sockets=(/tmp/seaweedfs-{"s3-grpc-${ports[1]}","master-grpc-${ports[3]}"}.sock)
  sockets+=(/tmp/seaweedfs-{"volume-grpc-${ports[5]}","filer-grpc-${ports[7]}"}.sock)
  # Each bucket takes volumes of its own, so there are many small ones.
  serve seaweedfs "$AWS_ENDPOINT_URL_S3/healthz" AWS_ACCESS_KEY_ID=test AWS_SECRET_ACCESS_KEY=test \
    "$PWD/.ci/cache/seaweedfs/bin/weed" server -dir=. -ip=127.0.0.1 -ip.bind=127.0.0.1 -master.telemetry=false \
    -master.volumeSizeLimitMB=64 -volume.max=500 -filer.localSocket=filer.sock -s3.localSocket=s3.sock \
    -s3 -s3.autoCreateBucket=false -s3.port.iceberg=0 -s3.port.lance=0 \
    -s3.port="${ports[0]}" -s3.port.grpc="${ports[1]}" -master.port="${ports[2]}" -master.port.grpc="${ports[3]}" \
    -volume.port="${ports[4]}" -volume.port.grpc="${ports[5]}" -filer.port="${ports[6]}" -filer.port.grpc="${ports[7]}"
}

# start_ministack NODE_FOLDER: with AUTH=true it holds roles and users to their policies, which here demand TLS.
start_ministack() {
  local port certificate=$scratch/certificate.pem key=$scratch/key.pem
  install ministack
  openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=emulator -addext subjectAltName=IP:127.0.0.1 \
    -out "$certificate" -keyout "$key" 2>/dev/null
  port=$(free_ports 1)
  export AWS_ENDPOINT_URL=https://127.0.0.1:$port NODE_EXTRA_CA_CERTS=$certificate CURL_CA_BUNDLE=$certificate
  serve ministack "$AWS_ENDPOINT_URL/_ministack/health" PATH="$1:$PATH" \
    BIND_HOST=127.0.0.1 MINISTACK_HOST=127.0.0.1 GATEWAY_PORT="$port" SFTP_ENABLED=0 IOT_MTLS_ENABLED=0 \
    AUTH=true USE_SSL=1 MINISTACK_SSL_CERT="$certificate" MINISTACK_SSL_KEY="$key" \
    LAMBDA_EXECUTOR=local AWS_ENDPOINT_URL="$AWS_ENDPOINT_URL" NODE_EXTRA_CA_CERTS="$certificate" \
    "$PWD/.ci/cache/ministack/bin/python" -m ministack
}
