// The image's health check. It is not part of the command, which takes many times longer to load.
import { get } from "node:http";

const request = get({ host: "127.0.0.1", port: process.env.SUNSHIFT_HEALTH_PORT, path: "/readyz" }, (response) => {
  process.exitCode = response.statusCode === 200 ? 0 : 1;
  response.pipe(process.stdout);
});
request.on("error", (error) => {
  console.error(error.message);
  process.exitCode = 1;
});
