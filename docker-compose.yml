# Copy .env.example to .env, fill it in, then: docker compose up --build --detach
name: windsite

x-windsite: &windsite
  build: .
  init: true
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgresql://windsite:${POSTGRES_PASSWORD:?Set it in .env}@postgres/windsite
    REDIS_URL: redis://redis:6379/0
  volumes:
    - home:/data
    - ${INBOX_FOLDER:-inbox}:/data/inbox
    - ${BACKUP_FOLDER:-backups}:/backups
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

x-probe: &probe
  interval: 30s
  timeout: 15s
  start_period: 60s

services:
  postgres:
    # One Debian release: another may sort text otherwise, which spoils the indexes.
    image: postgres:15-trixie
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: windsite
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, windsite]
      interval: 5s
      start_period: 60s

  # It keeps nothing on disk: the database knows what work is owed.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  migrate:
    <<: *windsite
    restart: "no"
    command: [windsite, migrate, --no-input]
    depends_on:
      postgres: { condition: service_healthy }

  web:
    <<: *windsite
    command: [gunicorn, --config, "python:windsite.gunicorn", --bind, "0.0.0.0:8000"]
    ports:
      - ${LISTEN_ON:-127.0.0.1:8000}:8000
    healthcheck:
      <<: *probe
      test: [CMD, python, -m, windsite.operations.probe, web]

  worker:
    <<: *windsite
    command: [celery, --quiet, --app, windsite, worker]
    stop_grace_period: 1m
    cpu_shares: 128 # of 1024, so that a page comes before a job
    healthcheck:
      <<: *probe
      test: [CMD, python, -m, windsite.operations.probe, worker]

  beat:
    <<: *windsite
    command: [celery, --quiet, --app, windsite, beat]
    healthcheck:
      <<: *probe
      test: [CMD, python, -m, windsite.operations.probe, schedule]

volumes:
  backups:
  home:
  inbox:
  postgres:
