# A remote site: only the probe, which connects to the centre with CURVE. Settings go in .env: see docs/many-sites.md.

services:
  probe:
    image: wiretop
    build: ../..
    command: [probe, --status-port, '127.0.0.1:${WIRETOP_PROBE_STATUS_PORT:-9731}']
    environment:
      WIRETOP_SITE: ${WIRETOP_SITE:?name this site in .env}
      WIRETOP_ZMQ: tcp://${WIRETOP_CENTRE:?set it in .env to the HOST:PORT of the centre}c
      WIRETOP_ZMQ_COLLECTOR_KEY: ${WIRETOP_ZMQ_COLLECTOR_KEY:?set it in .env to the public key of the centre}
      WIRETOP_ZMQ_SECRET_KEY: ${WIRETOP_ZMQ_SECRET_KEY:?make one with wiretop keygen --env}
      WIRETOP_INTERFACE: ${WIRETOP_INTERFACE:-default}
      WIRETOP_PACKET_FILTER: ${WIRETOP_PACKET_FILTER:-}
      WIRETOP_BACKLOG: ${WIRETOP_BACKLOG:-}
    network_mode: host
    # Added capabilities reach only root. The probe opens the interface, then becomes "nobody" and loses all three.
    user: '0:0'
    cap_drop: [ALL]
    cap_add: [NET_RAW, SETUID, SETGID]
    security_opt: ['no-new-privileges:true']
    read_only: true
    tmpfs: [/tmp]
    restart: unless-stopped
    stop_grace_period: 30s
    logging:
      driver: json-file
      options: { max-size: 10m, max-file: '3' }
    healthcheck:
      test: [CMD, wiretop-health, '${WIRETOP_PROBE_STATUS_PORT:-9731}', /readyz]
      interval: 5s
      timeout: 5s
      retries: 6
      start_period: 60s
