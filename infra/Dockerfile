# The cluster worker. The context is the package's folder: an installed one, or a checkout after `npm run build`.
#   docker build --file infra/Dockerfile --tag isofleet-worker .
FROM node:24-slim

ENV NODE_ENV=production
WORKDIR /app
# Only a checkout has a lock file.
COPY package*.json ./
RUN npm install --omit=dev --ignore-scripts && npm cache clean --force
COPY dist dist

# The image's `node` user, by number, so that Kubernetes can tell that it is not root.
USER 1000:1000
# No shell stands between, so the worker gets SIGTERM and drains.
ENTRYPOINT ["node", "dist/cli/main.js"]
CMD ["worker"]
