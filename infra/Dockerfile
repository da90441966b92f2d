# One image for all six services. Build it from the root: docker build -f infra/Dockerfile -t sunshift .
ARG NODE_IMAGE=node:20-bookworm-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /src
COPY . .
RUN npm run build

FROM ${NODE_IMAGE}
WORKDIR /app
COPY --from=build /src/package.json /src/LICENSE /src/infra/ready.js ./
COPY --from=build /src/bin bin
COPY --from=build /src/dist dist
COPY --from=build /src/examples examples
ENV SUNSHIFT_HOST=0.0.0.0 SUNSHIFT_HEALTH_PORT=7701 SUNSHIFT_API_PORT=7700
USER node
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["node", "ready.js"]
ENTRYPOINT ["node", "bin/sunshift.js"]
CMD ["--help"]
