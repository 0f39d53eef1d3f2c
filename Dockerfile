# One image for every service: `docker run wiretop probe ...`.

# Without its scripts: there are no sources yet for `prepare` to build, and editing one should not recompile the modules.
FROM node:22-bookworm-slim AS manifest
WORKDIR /src
COPY package.json package-lock.json ./
RUN npm pkg delete scripts

FROM node:22-bookworm-slim AS modules
RUN apt-get update \
 && apt-get install -y --no-install-recommends g++ libpcap-dev make python3 \
 && rm -rf /var/lib/apt/lists/*
WORKDIR /src
COPY --from=manifest /src ./
# Native modules compile against the image's own Node headers.
RUN JOBS=max npm_config_nodedir=/usr/local npm ci --no-audit --no-fund

FROM modules AS runtime-modules
RUN npm prune --omit=dev --ignore-scripts --no-audit --no-fund \
 && cd node_modules/better-sqlite3 \
 && rm -rf deps src build/Release/obj* build/Release/*.a

FROM modules AS package
COPY . .
# Packing builds, and "files" in package.json says what is kept.
RUN npm pack --silent && mkdir /package && tar -xzf wiretop-*.tgz -C /package --strip-components=1

FROM node:22-bookworm-slim
# redis-server is for running the whole system in one container.
RUN apt-get update \
 && apt-get install -y --no-install-recommends libndpi4.2 libpcap0.8 redis-server \
 && rm -rf /var/lib/apt/lists/* \
 && install -d -o node -g node /var/lib/wiretop \
 && install -d -m 1777 /run/wiretop \
 && ln -s /opt/wiretop/bin/wiretop.js /usr/local/bin/wiretop
WORKDIR /opt/wiretop
COPY --from=runtime-modules /src/node_modules node_modules
COPY --from=package /package .
COPY docker/wiretop-health /usr/local/bin/
ENV NODE_ENV=production WIRETOP_DATA_DIR=/var/lib/wiretop
# The account "node", by number, so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 3000
ENTRYPOINT ["wiretop"]
