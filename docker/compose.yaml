# One node on SQLite: docker compose -f docker/compose.yaml up -d
services:
  zashiki:
    build: { context: .., dockerfile: docker/Dockerfile }
    restart: unless-stopped
    # Reaps what jobs leave behind.
    init: true
    stop_grace_period: 30s
    cap_drop: [ALL]
    security_opt: ['no-new-privileges:true']
    # Set ZASHIKI_HTTPS=on before publishing the API beyond loopback.
    ports: ['127.0.0.1:8720:8720']
    volumes: ['home:/var/lib/zashiki', 'backups:/var/backups/zashiki']
volumes:
  home:
  backups:
