services:
  zashiki:
    build: { context: .., dockerfile: docker/Dockerfile }
    restart: unless-stopped
    # The API is plain HTTP, so it is published on loopback only.
    ports: ['127.0.0.1:8720:8720']
    volumes: ['home:/var/lib/zashiki']
volumes:
  home:
