import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { devNull } from "node:os";
import { buildApp } from "fauxqs";
import { connect, type FleetAddress, provision } from "../functions/services.ts";
import { ENV } from "../functions/settings.ts";

const NAME = "isofleet";
const REGION = "us-east-1";
/** The emulator checks none, but the SDK must not go looking for real ones. */
const CREDENTIALS = { accessKeyId: "local", secretAccessKey: "local" };
const PATIENCE_SECONDS = 5;

interface Emulator {
  address: Required<FleetAddress>;
  server: Server;
  /** The environment in which a command or a worker uses this emulator. */
  settings: Record<string, string>;
  close(): Promise<void>;
}

/** S3 and SQS in this process's memory, on loopback only, with the bucket and the queues made. */
export async function startEmulator(port = 0): Promise<Emulator> {
  const app = buildApp({ logger: false });
  await app.listen({ host: "127.0.0.1", port });
  const endpoint = `http://127.0.0.1:${(app.server.address() as AddressInfo).port}`;
  const address = { bucket: NAME, queue: NAME, connection: { endpoint, region: REGION, credentials: CREDENTIALS } };
  await provision(connect(address, PATIENCE_SECONDS));
  const settings = {
    AWS_ENDPOINT_URL: endpoint,
    // These would win over the line above, if the user has them set.
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_ENDPOINT_URL_SQS: endpoint,
    AWS_REGION: REGION,
    AWS_ACCESS_KEY_ID: CREDENTIALS.accessKeyId,
    AWS_SECRET_ACCESS_KEY: CREDENTIALS.secretAccessKey,
    AWS_EC2_METADATA_DISABLED: "true",
    [ENV.bucket]: NAME,
    [ENV.queue]: NAME,
  };
  return { address, server: app.server, settings, close: () => app.close() };
}

/** This process's environment without the user's own AWS settings, so that nothing local can reach their account. */
export function withoutAws(): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(([name]) => !/^(AWS|ISOFLEET)_/i.test(name));
  return { ...Object.fromEntries(kept), AWS_CONFIG_FILE: devNull, AWS_SHARED_CREDENTIALS_FILE: devNull };
}
