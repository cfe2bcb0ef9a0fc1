# The bridge with a receiver beside it. docs/one-machine.md says how to start it.
services:
  bridge:
    build: ../../..
    image: epp-webhook-bridge
    restart: unless-stopped
    # Time to finish the work in hand and log out. Docker's own 10 seconds may cut that short.
    stop_grace_period: 150s
    read_only: true
    cap_drop: [ALL]
    environment:
      WEBHOOK_SECRET: ${WEBHOOK_SECRET:?put it in .env}
    secrets: [epp_password]
    volumes:
      - ./config:/etc/epp-bridge:ro
      - data:/var/lib/epp-bridge
    # SQLite sorts in a temporary folder.
    tmpfs: [/tmp]
    # /healthz and /metrics, for this machine alone.
    ports: ["127.0.0.1:9700:9700"]

  # In place of your application. It borrows the image for its Node and its standardwebhooks.
  app:
    build: ../../..
    restart: unless-stopped
    init: true
    entrypoint: [node, /opt/epp-bridge/receiver.mjs]
    healthcheck:
      disable: true
    environment:
      WEBHOOK_SECRET: ${WEBHOOK_SECRET:?put it in .env}
      HOST: 0.0.0.0
      PORT: "8000"
    volumes:
      - ../light-receiver.mjs:/opt/epp-bridge/receiver.mjs:ro

secrets:
  epp_password:
    file: ./epp_password

volumes:
  data:
