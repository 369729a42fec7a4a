# From the repository's root: docker build -f docker/Dockerfile -t zashiki .
FROM node:22-bookworm AS build
WORKDIR /app
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts && sh docker/trim.sh

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json /app/LICENSE /app/docker/healthcheck.js ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/config config
# A new volume takes the owner of the folder that it is mounted on.
RUN for file in $(node -p "Object.values(require('./package.json').bin).join(' ')"); do \
    chmod +x "$file" && ln -s "/app/$file" "/usr/local/bin/$(basename "$file" .js)"; \
  done \
  && install -d -o node -g node -m 0700 /var/lib/zashiki /var/lib/zashiki-store /var/backups/zashiki
ENV ZASHIKI_HOME=/var/lib/zashiki ZASHIKI_HOST=0.0.0.0
USER node
VOLUME /var/lib/zashiki
EXPOSE 8720
HEALTHCHECK --interval=30s --timeout=10s --start-period=5m CMD ["node", "/app/healthcheck.js"]
CMD ["zashiki", "serve"]
