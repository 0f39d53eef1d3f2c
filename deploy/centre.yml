# Adds to docker-compose.yml an interface, "sites", to which remote sites connect with CURVE. See docs/many-sites.md.

services:
  sites-collector:
    image: wiretop
    command: [collector, --status-port, '9730']
    environment:
      WIRETOP_REDIS: redis:6379
      WIRETOP_DUMP_FLOWS: ${WIRETOP_DUMP_FLOWS:-true}
      WIRETOP_LOCAL_NETWORKS: ${WIRETOP_LOCAL_NETWORKS:-}
      WIRETOP_INTERFACE: sites@tcp://*:5556c
      WIRETOP_ZMQ_SECRET_KEY: ${WIRETOP_ZMQ_SECRET_KEY:?make one with wiretop keygen --env}
      WIRETOP_ZMQ_ALLOWED_KEYS: ${WIRETOP_SITE_KEYS:?set it in .env to the public keys of the sites, apart by commas}
      WIRETOP_DEDUP: ${WIRETOP_DEDUP:-}
    ports: ['${WIRETOP_SITES_PORT:-5556}:5556']
    networks: [default, state]
    cap_drop: [ALL]
    security_opt: ['no-new-privileges:true']
    read_only: true
    tmpfs: [/tmp]
    restart: unless-stopped
    stop_grace_period: 30s
    logging:
      driver: json-file
      options: { max-size: 10m, max-file: '3' }
    healthcheck:
      test: [CMD, wiretop-health, '9730', /readyz]
      interval: 5s
      timeout: 5s
      retries: 6
      start_period: 60s
    depends_on:
      collector: { condition: service_healthy }
