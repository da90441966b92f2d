# Three NATS nodes in place of one. Paths are relative to the root, as Compose takes them from the first file:
#   docker compose -f docker-compose.yml -f infra/docker-compose.cluster.yml up -d

x-routes: &routes
  NATS_TOKEN: '"${SUNSHIFT_NATS_TOKEN:?set SUNSHIFT_NATS_TOKEN to a long random secret}"'
  NATS_ROUTE_PASSWORD: '"${SUNSHIFT_NATS_ROUTE_PASSWORD:?set SUNSHIFT_NATS_ROUTE_PASSWORD to a long random secret of letters and digits}"'
  NATS_ROUTE_1: '"nats-route://route:${SUNSHIFT_NATS_ROUTE_PASSWORD}@nats:6222"'
  NATS_ROUTE_2: '"nats-route://route:${SUNSHIFT_NATS_ROUTE_PASSWORD}@nats-2:6222"'
  NATS_ROUTE_3: '"nats-route://route:${SUNSHIFT_NATS_ROUTE_PASSWORD}@nats-3:6222"'

x-node: &node
  image: nats:2.14.0-alpine
  command: [nats-server, --config, /etc/nats/nats-cluster.conf]
  restart: unless-stopped
  logging:
    driver: json-file
    options: { max-size: 10m, max-file: "2" }
  healthcheck:
    test: [CMD, wget, -q, --spider, "http://127.0.0.1:8222/healthz?js-enabled-only=true"]
    interval: 5s
    start_period: 60s

x-client: &client
  environment:
    SUNSHIFT_NATS_URL: nats://nats:4222,nats://nats-2:4222,nats://nats-3:4222
    SUNSHIFT_NATS_REPLICAS: "3"

services:
  nats:
    <<: *node
    environment:
      <<: *routes
      NATS_NODE_NAME: nats-1
    volumes:
      - ./infra/nats.conf:/etc/nats/nats.conf:ro
      - ./infra/nats-cluster.conf:/etc/nats/nats-cluster.conf:ro
      - nats-1:/data

  nats-2:
    <<: *node
    security_opt: ["no-new-privileges:true"]
    environment:
      <<: *routes
      NATS_NODE_NAME: nats-2
    volumes:
      - ./infra/nats.conf:/etc/nats/nats.conf:ro
      - ./infra/nats-cluster.conf:/etc/nats/nats-cluster.conf:ro
      - nats-2:/data

  nats-3:
    <<: *node
    security_opt: ["no-new-privileges:true"]
    environment:
      <<: *routes
      NATS_NODE_NAME: nats-3
    volumes:
      - ./infra/nats.conf:/etc/nats/nats.conf:ro
      - ./infra/nats-cluster.conf:/etc/nats/nats-cluster.conf:ro
      - nats-3:/data

  ingest: *client
  forecaster: *client
  optimiser: *client
  adjuster: *client
  trigger: *client
  gateway: *client

volumes:
  nats-1:
  nats-2:
  nats-3:
