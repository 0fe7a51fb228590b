# Set POSTGRES_PASSWORD, and any other setting, in the environment, or in a file named .env beside this one.
services:
  fuelverdict:
    build: .
    ports: ["127.0.0.1:8000:8000"]
    environment:
      FUELVERDICT_DATABASE_URL: postgresql://fuelverdict@database/fuelverdict
      FUELVERDICT_ADMIN_KEY: ${FUELVERDICT_ADMIN_KEY:-}
      FUELVERDICT_REQUIRE_KEY: ${FUELVERDICT_REQUIRE_KEY:-}
      FUELVERDICT_RATE_LIMIT: ${FUELVERDICT_RATE_LIMIT:-}
      FUELVERDICT_CORS_ORIGINS: ${FUELVERDICT_CORS_ORIGINS:-}
      FUELVERDICT_TRUSTED_PROXIES: ${FUELVERDICT_TRUSTED_PROXIES:-}
      FUELVERDICT_ROOT_PATH: ${FUELVERDICT_ROOT_PATH:-}
      FUELVERDICT_LOG_LEVEL: ${FUELVERDICT_LOG_LEVEL:-}
      FUELVERDICT_KEEP_ALIVE: ${FUELVERDICT_KEEP_ALIVE:-}
      FUELVERDICT_DATABASE_CONNECTIONS: ${FUELVERDICT_DATABASE_CONNECTIONS:-}
      FUELVERDICT_SEND_WEBHOOKS: ${FUELVERDICT_SEND_WEBHOOKS:-}
      FUELVERDICT_WEBHOOK_NETWORKS: ${FUELVERDICT_WEBHOOK_NETWORKS:-}
      FUELVERDICT_WEBHOOK_PROXY: ${FUELVERDICT_WEBHOOK_PROXY:-}
      FUELVERDICT_PUBLIC_URL: ${FUELVERDICT_PUBLIC_URL:-}
      FUELVERDICT_SMTP_URL: ${FUELVERDICT_SMTP_URL:-}
      FUELVERDICT_SMTP_CA_FILE: ${FUELVERDICT_SMTP_CA_FILE:-}
      FUELVERDICT_MAIL_FROM: ${FUELVERDICT_MAIL_FROM:-}
      FUELVERDICT_MAIL_LIMIT: ${FUELVERDICT_MAIL_LIMIT:-}
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    depends_on:
      database:
        condition: service_healthy
    stop_grace_period: 30s
    restart: unless-stopped

  database:
    image: postgres:15
    environment:
      POSTGRES_USER: fuelverdict
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "fuelverdict"]
      interval: 3s
      retries: 20
    restart: unless-stopped

volumes:
  database:
