# SQS from LocalStack and S3 from MinIO, on loopback. Nothing is kept after `docker compose down`.
services:
  sqs:
    # Later images need an account's token.
    image: ${ISOFLEET_SQS_IMAGE:-localstack/localstack:4.14.0}
    environment:
      SERVICES: sqs
      SQS_ENDPOINT_STRATEGY: path
      DISABLE_EVENTS: "1"
      DNS_ADDRESS: "0"
      SKIP_SSL_CERT_DOWNLOAD: "1"
    ports:
      - 127.0.0.1:${ISOFLEET_SQS_PORT:-4566}:4566
  s3:
    # A maintained fork of MinIO, whose own images are withdrawn.
    image: ${ISOFLEET_S3_IMAGE:-pgsty/silo:RELEASE.2026-09-16T00-00-00Z}
    command: server /data
    environment:
      MINIO_ROOT_USER: isofleet
      MINIO_ROOT_PASSWORD: isofleet
    ports:
      - 127.0.0.1:${ISOFLEET_S3_PORT:-9000}:9000
