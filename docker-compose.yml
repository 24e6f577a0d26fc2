# Needs POSTGRES_PASSWORD, in the environment or in .env. See docs/deploy.md.

x-unbraid: &unbraid
  build: .
  init: true
  restart: unless-stopped
  env_file:
    - path: .env
      required: false
  environment:
    DATABASE_URL: postgres://unbraid@postgres:5432/unbraid
    PGPASSWORD: ${POSTGRES_PASSWORD:?Choose a password for the database}
    REDIS_URL: redis://redis:6379/0
    UNBRAID_URL: ${UNBRAID_URL:-http://localhost:8000}
  volumes:
    - data:/data
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  web:
    <<: *unbraid
    command: [unbraid, serve, --host, 0.0.0.0, --port, "8000", --no-worker]
    ports:
      - ${UNBRAID_LISTEN:-127.0.0.1:8000}:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      start_period: 60s

  worker:
    <<: *unbraid
    command: [unbraid, worker]
    healthcheck:
      test: [CMD, unbraid, manage, status, --check]
      interval: 60s
      start_period: 60s

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: unbraid
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Choose a password for the database}
    command: [postgres, -c, max_connections=300]
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, unbraid]
      interval: 5s
      start_period: 30s

  redis:
    image: redis:7
    restart: unless-stopped
    # Redis only wakes the workers, so it has nothing worth saving.
    command: [redis-server, --port, "6379", --save, ""]
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 5s

volumes:
  data:
  postgres:
