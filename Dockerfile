# The bridge on one machine, in a container. docs/one-machine.md says how to run it.
ARG BASE=node:24-slim

FROM ${BASE} AS build
# Older releases of Node 24 have an SQLite that can lose commits. An old copy of the base may be one of them.
RUN node -e "const [a, b] = process.versions.node.split('.'); if (a < 24 || (a == 24 && b < 15)) throw 'Pull a base with Node 24.15 or later.'"
WORKDIR /opt/epp-bridge
COPY package.json package-lock.json .npmrc ./
RUN npm ci --include=dev --ignore-scripts
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts && rm -r dist/bundles && chmod -R a+rX . && chmod a+x dist/cli/main.js

FROM ${BASE}
WORKDIR /opt/epp-bridge
COPY --from=build /opt/epp-bridge/node_modules node_modules
COPY --from=build /opt/epp-bridge/package.json ./
COPY --from=build /opt/epp-bridge/docs docs
COPY --from=build /opt/epp-bridge/dist dist
RUN ln -s /opt/epp-bridge/dist/cli/main.js /usr/local/bin/epp-bridge \
  && install -d -o 1000 -g 1000 -m 700 /var/lib/epp-bridge /etc/epp-bridge

# By number, so that Kubernetes can tell that it is not root.
USER 1000:1000
# Mount the folder with epp-bridge.json and epp-bridge.secrets.json here.
WORKDIR /etc/epp-bridge
VOLUME /var/lib/epp-bridge
EXPOSE 9700
# Not /healthz: no restart mends a registry or a receiver. The first start after an upgrade may take minutes.
HEALTHCHECK --interval=30s --timeout=10s --start-period=10m \
  CMD ["node", "-e", "fetch('http://127.0.0.1:9700/livez').then((answer) => process.exit(answer.ok ? 0 : 1))"]
# No shell stands in between, so SIGTERM reaches the bridge, which finishes the work in hand and logs out.
ENTRYPOINT ["epp-bridge"]
CMD ["run", "--data-dir", "/var/lib/epp-bridge/data", "--listen", "0.0.0.0:9700"]
