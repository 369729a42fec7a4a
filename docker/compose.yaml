services:
  zashiki:
    build: { context: .., dockerfile: docker/Dockerfile }
    restart: unless-stopped
    # Set ZASHIKI_HTTPS=on before publishing the API beyond loopback.
    ports: ['127.0.0.1:8720:8720']
    volumes: ['home:/var/lib/zashiki']
volumes:
  home:
