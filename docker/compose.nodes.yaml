# Two nodes on PostgreSQL. Put two secrets, each from `openssl rand -hex 32`, into docker/.env:
#   POSTGRES_PASSWORD=…
#   ZASHIKI_SECRET_KEY=…
# Then: docker compose -f docker/compose.nodes.yaml up -d
name: zashiki-nodes

x-node: &node
  build: { context: .., dockerfile: docker/Dockerfile }
  restart: unless-stopped
  init: true
  stop_grace_period: 30s
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  depends_on: { postgres: { condition: service_healthy } }
  environment:
    ZASHIKI_DATABASE_URL: postgres://zashiki:${POSTGRES_PASSWORD:?set it in docker/.env}@postgres/zashiki
    ZASHIKI_SECRET_KEY: ${ZASHIKI_SECRET_KEY:?set it in docker/.env}
    ZASHIKI_STORE_DIR: /var/lib/zashiki-store

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: zashiki
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in docker/.env}
    healthcheck:
      # Over TCP, which the server does not offer while it is still being set up.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=zashiki]
      interval: 5s
      retries: 24
    volumes: ['postgres:/var/lib/postgresql/data']
  # With a fixed host name, a node that restarts need not wait for its own former lease.
  node1:
    <<: *node
    hostname: node1
    ports: ['127.0.0.1:8720:8720']
    volumes: ['home1:/var/lib/zashiki', 'store:/var/lib/zashiki-store', 'backups:/var/backups/zashiki']
  node2:
    <<: *node
    hostname: node2
    ports: ['127.0.0.1:8721:8720']
    volumes: ['home2:/var/lib/zashiki', 'store:/var/lib/zashiki-store', 'backups:/var/backups/zashiki']

volumes:
  postgres:
  store:
  home1:
  home2:
  backups:
