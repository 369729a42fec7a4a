import { isIP, isIPv4 } from 'node:net';
import { z } from 'zod';
import { UsageError } from '../platform/errors.js';

const whole = (least: number, most: number): z.ZodType<number> => {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.coerce.number({ error }).int({ error }).min(least, { error }).max(most, { error });
};

const portRange = z
  .string()
  .transform((text) => {
    const [, first, last] = /^(\d+)-(\d+)$/.exec(text) ?? [];
    return { first: Number(first), last: Number(last) };
  })
  .refine(
    ({ first, last }) => first >= 1024 && first <= last && last <= 65535,
    'must be a range of ports from 1024 to 65535, such as 50000-50099',
  );

const schema = z.object({
  ZASHIKI_SFTP_PORT: whole(0, 65535).optional(),
  ZASHIKI_FTP_PORT: whole(0, 65535).optional(),
  ZASHIKI_GATEWAY_HOST: z
    .string()
    .refine((host) => isIP(host) !== 0 || /^[a-z0-9.-]+$/i.test(host), 'must be an address or a host name')
    .optional(),
  ZASHIKI_FTP_PLAIN: z.stringbool({ error: 'must be on or off' }).default(false),
  ZASHIKI_FTP_PASSIVE_PORTS: portRange.optional(),
  ZASHIKI_FTP_PUBLIC_ADDRESS: z.string().refine(isIPv4, 'must be an IPv4 address').optional(),
  ZASHIKI_SSH_HOST_KEY: z.string().optional(),
  ZASHIKI_GATEWAY_CONNECTIONS: whole(1, 100_000).default(256),
  ZASHIKI_GATEWAY_CONNECTIONS_PER_ADDRESS: whole(1, 100_000).default(32),
  ZASHIKI_GATEWAY_LOGIN_SECONDS: whole(1, 3600).default(30),
  ZASHIKI_GATEWAY_IDLE_SECONDS: whole(1, 86_400).default(300),
});

export interface GatewaySettings {
  sftpPort?: number;
  ftpPort?: number;
  host: string;
  plainFtp: boolean;
  passivePorts?: { first: number; last: number };
  publicAddress?: string;
  hostKeyFile?: string;
  connections: number;
  connectionsPerAddress: number;
  loginMs: number;
  idleMs: number;
}

export function readGatewaySettings(environment: NodeJS.ProcessEnv, defaultHost: string): GatewaySettings {
  const parsed = schema.safeParse(Object.fromEntries(Object.entries(environment).filter(([, value]) => value)));
  if (!parsed.success)
    throw new UsageError(parsed.error.issues.map((issue) => `${String(issue.path[0])} ${issue.message}.`).join(' '));
  const values = parsed.data;
  return {
    sftpPort: values.ZASHIKI_SFTP_PORT,
    ftpPort: values.ZASHIKI_FTP_PORT,
    host: values.ZASHIKI_GATEWAY_HOST ?? defaultHost,
    plainFtp: values.ZASHIKI_FTP_PLAIN,
    passivePorts: values.ZASHIKI_FTP_PASSIVE_PORTS,
    publicAddress: values.ZASHIKI_FTP_PUBLIC_ADDRESS,
    hostKeyFile: values.ZASHIKI_SSH_HOST_KEY,
    connections: values.ZASHIKI_GATEWAY_CONNECTIONS,
    connectionsPerAddress: values.ZASHIKI_GATEWAY_CONNECTIONS_PER_ADDRESS,
    loginMs: values.ZASHIKI_GATEWAY_LOGIN_SECONDS * 1000,
    idleMs: values.ZASHIKI_GATEWAY_IDLE_SECONDS * 1000,
  };
}
