# Chanceboard behind HTTPS. Copy .env.example to .env first; docs/deployment.md has the steps.
name: chanceboard

x-settings: &settings
  DATABASE_URL: postgresql://chanceboard:${POSTGRES_PASSWORD:?Set it in .env}@postgres:5432/chanceboard
  CELERY_BROKER_URL: redis://valkey:6379/0
  SECRET_KEY: ${SECRET_KEY:?Set it in .env}
  PUBLIC_URL: https://${DOMAIN:?Set it in .env}
  CHANCEBOARD_URL: https://${DOMAIN}
  CHANCEBOARD_INSTANCE: ${CHANCEBOARD_INSTANCE:-chanceboard}
  TIME_ZONE: ${TIME_ZONE:-UTC}
  EMAIL_URL: ${EMAIL_URL:-}
  EMAIL_FROM: ${EMAIL_FROM:-chanceboard@${DOMAIN}}

x-lasting: &lasting
  restart: unless-stopped
  logging:
    driver: local

x-often: &often
  interval: 10s
  timeout: 15s
  start_period: 60s

x-image: &image
  build: .
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-app: &app
  <<: [*image, *lasting]
  depends_on:
    migrate: {condition: service_completed_successfully}
    valkey: {condition: service_healthy}
  healthcheck:
    <<: *often
    test: [CMD, python, -m, chanceboard.hosting.operations.probe]

x-web: &web
  <<: *app
  environment:
    <<: *settings
    GRANIAN_WORKERS: ${WEB_PROCESSES:-1}

x-celery: &celery
  <<: *app
  environment:
    <<: *settings
    CHANCEBOARD_PULSE_FILE: /tmp/pulse
    CELERY_SKIP_CHECKS: "1"

services:
  postgres:
    <<: *lasting
    image: postgres:18
    # A failed statement may hold a token or an answer, so none is logged.
    command: postgres -c max_connections=250 -c log_min_error_statement=panic
    environment:
      POSTGRES_USER: chanceboard
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C --locale-provider=builtin --builtin-locale=C.UTF-8
    volumes:
      - database:/var/lib/postgresql
    shm_size: 256mb
    stop_grace_period: 60s
    healthcheck:
      <<: *often
      # By TCP, which the image's first, temporary server does not offer.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=chanceboard]

  valkey:
    <<: *lasting
    image: valkey/valkey:9
    # Messages only repeat what the database holds, so none need outlive a restart.
    command: [valkey-server, --save, "", --appendonly, "no"]
    healthcheck:
      <<: *often
      test: [CMD, valkey-cli, ping]

  migrate:
    <<: *image
    command: chanceboard migrate --backups /backups
    environment: *settings
    volumes:
      - backups:/backups
    depends_on:
      postgres: {condition: service_healthy}
    healthcheck:
      disable: true

  web-1: *web
  web-2: *web

  live-worker:
    <<: *celery
    command: >-
      celery --quiet --app=chanceboard.celery worker --queues=live --hostname=live@%h
      --pool=solo --without-mingle --without-gossip --without-heartbeat

  slow-worker:
    <<: *celery
    command: >-
      celery --quiet --app=chanceboard.celery worker --queues=slow --hostname=slow@%h
      --pool=solo --without-mingle --without-gossip --without-heartbeat

  scheduler:
    <<: *celery
    command: celery --quiet --app=chanceboard.celery beat

  caddy:
    <<: *lasting
    image: caddy:2
    command: caddy run --config /etc/caddy/Caddyfile --adapter caddyfile
    environment:
      DOMAIN: ${DOMAIN}
      WEB_SERVERS: web-1:8000 web-2:8000
      CADDY_OPTIONS: ${CADDY_OPTIONS:-}
      HEALTH_PORT: "2020"
    ports: ["80:80", "443:443", "443:443/udp"]
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
    depends_on:
      web-1: {condition: service_healthy}
      web-2: {condition: service_healthy}
    healthcheck:
      <<: *often
      test: [CMD-SHELL, "wget -q -O /dev/null http://127.0.0.1:$$HEALTH_PORT"]

volumes:
  database:
  backups:
  certificates:
