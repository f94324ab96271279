# Set POSTGRES_PASSWORD (letters and digits) in a file named .env, then: docker compose up -d
x-dogbone: &dogbone
  build: .
  restart: unless-stopped
  init: true
  environment:
    DATABASE_URL: postgresql://dogbone:${POSTGRES_PASSWORD:?set it in .env}@postgres/dogbone
    REDIS_URL: redis://redis/0
    DOGBONE_URL: ${DOGBONE_URL:-}
    DOGBONE_PROXY: ${DOGBONE_PROXY:-}
    DOGBONE_ALLOWED_HOSTS: ${DOGBONE_ALLOWED_HOSTS:-}
    DOGBONE_SECRET_KEY: ${DOGBONE_SECRET_KEY:-}
    DOGBONE_SMTP_URL: ${DOGBONE_SMTP_URL:-}
    DOGBONE_EMAIL_FROM: ${DOGBONE_EMAIL_FROM:-}
    DOGBONE_OIDC_ISSUER: ${DOGBONE_OIDC_ISSUER:-}
    DOGBONE_OIDC_CLIENT_ID: ${DOGBONE_OIDC_CLIENT_ID:-}
    DOGBONE_OIDC_CLIENT_SECRET: ${DOGBONE_OIDC_CLIENT_SECRET:-}
    DOGBONE_TIME_ZONE: ${DOGBONE_TIME_ZONE:-}
    DOGBONE_JOB_SECONDS: ${DOGBONE_JOB_SECONDS:-}
    DOGBONE_JOB_MEGABYTES: ${DOGBONE_JOB_MEGABYTES:-}
    DOGBONE_JOB_SILENCE: ${DOGBONE_JOB_SILENCE:-}
    DOGBONE_REQUESTS_PER_MINUTE: ${DOGBONE_REQUESTS_PER_MINUTE:-}
    DOGBONE_LOG_LEVEL: ${DOGBONE_LOG_LEVEL:-}
    DOGBONE_DEBUG: ${DOGBONE_DEBUG:-}
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}
  healthcheck:
    test: [CMD, dogbone, status, --here]
    interval: 60s
    timeout: 30s
    start_period: 30s

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: dogbone
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, dogbone]
      interval: 5s
      retries: 20

  # It needs no volume: the database knows every job, and lost messages are sent again.
  redis:
    image: redis:7
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 20

  migrate:
    <<: *dogbone
    command: [dogbone, setup]
    restart: "no"
    volumes: [home:/var/lib/dogbone]
    depends_on:
      postgres: {condition: service_healthy}
    healthcheck: {disable: true}

  web:
    <<: *dogbone
    command: [dogbone, serve, --web-only, --host, 0.0.0.0, --port, "8000"]
    ports: ["${DOGBONE_LISTEN:-127.0.0.1:8000}:8000"]
    volumes: [home:/var/lib/dogbone]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health')"]
      interval: 15s
      start_period: 30s

  # Scale either with, for example: docker compose up -d --scale worker=4
  worker:
    <<: *dogbone
    command: [dogbone, worker, --queue, quick]
    stop_grace_period: 60m # a worker first ends its job, which may take DOGBONE_JOB_SECONDS

  long-worker:
    <<: *dogbone
    command: [dogbone, worker]
    stop_grace_period: 60m
    volumes: [backups:/var/backups/dogbone]

  beat:
    <<: *dogbone
    command: [dogbone, beat]

volumes:
  backups:
  database:
  home:
