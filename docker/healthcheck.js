// Exits with 0 if the host of this container is ready.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const address = readFileSync(join(process.env.ZASHIKI_HOME, 'address'), 'utf8').trim();
const { get } = await import(address.startsWith('https:') ? 'node:https' : 'node:http');
// The certificate names the host as others see it, and this call carries no secret.
get(`${address}/healthz?ready=true`, { rejectUnauthorized: false }, ({ statusCode }) =>
  process.exit(statusCode === 200 ? 0 : 1),
);
