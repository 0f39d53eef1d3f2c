# wiretop on one host. Settings go in .env: see .env.example and docs/deployment.md.

x-hardened: &hardened
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  logging:
    driver: json-file
    options: { max-size: 10m, max-file: '3' }

x-wiretop: &wiretop
  <<: *hardened
  image: wiretop
  tmpfs: [/tmp]
  # A service has 20 s to flush.
  stop_grace_period: 30s

x-health: &health
  test: [CMD, wiretop-health, '9730', /readyz]
  interval: 5s
  timeout: 5s
  retries: 6
  start_period: 60s

x-settings: &settings
  WIRETOP_REDIS: redis:6379
  WIRETOP_DUMP_FLOWS: ${WIRETOP_DUMP_FLOWS:-true}
  WIRETOP_LOCAL_NETWORKS: ${WIRETOP_LOCAL_NETWORKS:-}

services:
  redis:
    <<: *hardened
    image: redis:7-bookworm
    user: redis
    command: [redis-server, --appendonly, 'yes', --save, '']
    networks: [state]
    volumes: ['redis:/data']
    healthcheck:
      <<: *health
      test: [CMD-SHELL, 'redis-cli ping | grep -q PONG']

  collector:
    <<: *wiretop
    # Built here alone, since two builds of one tag can collide. The other services come after this one.
    build: .
    command: [collector, --status-port, '9730']
    environment:
      <<: *settings
      WIRETOP_INTERFACE: ipc:///run/wiretop/probe.sock
    networks: [default, state]
    volumes: ['sockets:/run/wiretop']
    healthcheck: *health
    depends_on:
      redis: { condition: service_healthy }

  probe:
    <<: *wiretop
    command:
      [probe, --zmq, 'ipc:///run/wiretop/probe.sock', --status-port, '127.0.0.1:${WIRETOP_PROBE_STATUS_PORT:-9731}']
    environment:
      WIRETOP_INTERFACE: ${WIRETOP_INTERFACE:-default}
      WIRETOP_PACKET_FILTER: ${WIRETOP_PACKET_FILTER:-}
      WIRETOP_WORKERS: ${WIRETOP_WORKERS:-}
      WIRETOP_MAX_NUM_FLOWS: ${WIRETOP_MAX_NUM_FLOWS:-}
    network_mode: host
    # Added capabilities reach only root. The probe opens the interface, then becomes "nobody" and loses all three.
    user: '0:0'
    cap_add: [NET_RAW, SETUID, SETGID]
    volumes: ['sockets:/run/wiretop']
    healthcheck:
      <<: *health
      test: [CMD, wiretop-health, '${WIRETOP_PROBE_STATUS_PORT:-9731}', /readyz]
    depends_on: [collector]

  historian:
    <<: *wiretop
    command: [historian, --status-port, '9730']
    environment: *settings
    networks: [state]
    volumes: ['data:/var/lib/wiretop']
    healthcheck: *health
    depends_on: [collector]

  api:
    <<: *wiretop
    command: [api]
    environment:
      <<: *settings
      WIRETOP_ADMIN_PASSWORD: ${WIRETOP_ADMIN_PASSWORD:-}
    networks: [default, state]
    ports: ['${WIRETOP_WEB_PORT:-3000}:3000']
    volumes: ['data:/var/lib/wiretop']
    healthcheck:
      <<: *health
      test: [CMD, wiretop-health, '3000', /readyz]
    depends_on: [collector]

  demo:
    <<: *wiretop
    profiles: [demo]
    command: [probe, --demo, --zmq, 'ipc:///run/wiretop/demo.sock', --status-port, '9730']
    network_mode: none
    volumes: ['sockets:/run/wiretop']
    healthcheck: *health
    # Compose stops it first, so its last flows are taken.
    depends_on: [demo-collector]

  # A collector of its own, so that no empty interface shows when the profile is off.
  demo-collector:
    <<: *wiretop
    profiles: [demo]
    command: [collector, -i, 'ipc:///run/wiretop/demo.sock', --status-port, '9730']
    environment:
      <<: *settings
      WIRETOP_LOCAL_NETWORKS: ''
      # Its addresses are made up, so no name server is asked about them.
      WIRETOP_DNS_MODE: '2'
    networks: [state]
    volumes: ['sockets:/run/wiretop']
    healthcheck: *health
    depends_on:
      collector: { condition: service_healthy }

  netflow:
    <<: *wiretop
    profiles: [netflow]
    command:
      [probe, --zmq, 'ipc:///run/wiretop/netflow.sock', --status-port, '127.0.0.1:${WIRETOP_NETFLOW_STATUS_PORT:-9732}']
    environment:
      WIRETOP_INTERFACE: netflow://${WIRETOP_NETFLOW_LISTEN:-0.0.0.0:2055}
      WIRETOP_ALLOWED_EXPORTERS: ${WIRETOP_ALLOWED_EXPORTERS:-}
      WIRETOP_DEFAULT_SAMPLING_RATE: ${WIRETOP_DEFAULT_SAMPLING_RATE:-}
    # No published port: its address translation outlives a container, so that a router's steady stream would go to
    # the old one, or arrive from Docker's gateway.
    network_mode: host
    volumes: ['sockets:/run/wiretop', 'templates:/var/lib/wiretop']
    healthcheck:
      <<: *health
      test: [CMD, wiretop-health, '${WIRETOP_NETFLOW_STATUS_PORT:-9732}', /readyz]
    depends_on: [netflow-collector]

  netflow-collector:
    <<: *wiretop
    profiles: [netflow]
    command: [collector, -i, 'netflow@ipc:///run/wiretop/netflow.sock', --status-port, '9730']
    environment: *settings
    networks: [default, state]
    volumes: ['sockets:/run/wiretop']
    healthcheck: *health
    depends_on:
      collector: { condition: service_healthy }

networks:
  default:
  # No route leads in or out.
  state:
    internal: true

volumes:
  # Users, preferences and alerts.
  redis:
  # Flow history and time series.
  data:
  # What routers have declared about their exports.
  templates:
  sockets:
